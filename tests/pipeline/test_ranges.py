"""A setting that is far out of range for the line is refused by name."""

from types import SimpleNamespace

import pytest

from vtiflow._pipeline.config import Case, check_against_line, parse_assignment, settings_to_check
from vtiflow._pipeline.config.keys import dotted_keys
from vtiflow._pipeline.config.ranges import _KINDS
from vtiflow._runtime import InputError
from vtiflow.data import Axis

LINE = SimpleNamespace(survey=SimpleNamespace(x=Axis(0, 25, 100), max_offset=1500), time=Axis(0, 0.004, 326))


def check(assignment):
    check_against_line(settings_to_check(Case.model_validate(parse_assignment(assignment))), LINE)


def test_every_key_is_a_setting_and_the_defaults_need_no_check():
    assert set(_KINDS) <= set(dotted_keys(Case))
    assert not settings_to_check(Case())


@pytest.mark.parametrize(
    ("key", "good", "bad"),
    [
        ("migration.aperture_m", 2000, (2, 1e9)),
        ("migration.max_stretch_percent", 20, (0.3,)),
        ("migration.rtm_max_frequency_hz", 40, (0.04, 40000)),
        ("interval_velocity.max_depth_m", 3000, (1e5,)),
        ("interval_velocity.node_spacing_m", 250, (0.25, 1e12)),
        ("time_processing.deconvolution_gap_ms", 24, (0.024, 2000)),
        ("diffraction.smoothing_m", 100, (0.1, 1e5)),
    ],
)
def test_a_value_in_another_unit_is_refused(key, good, bad):
    check(f"{key}={good}")
    for value in bad:
        with pytest.raises(InputError, match=f"'{key}' cannot be"):
            check(f"{key}={value:f}")
