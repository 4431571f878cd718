"""A value that no rock has is evidence against the data."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from vtiflow._runtime import collect
from vtiflow.data import Axis
from vtiflow.tomography.appraisal import Appraisal, LayerEstimate
from vtiflow.tomography.outcome import sideslip
from vtiflow.tomography.plausibility import against_the_rocks, against_the_water_depth

MODEL = SimpleNamespace(z=Axis(0, 10, 101), water=True, bounds=lambda x: np.outer([0, 200], x**0))


def layers(delta=(0.01, 0.06, 0.02), eta=(0, 0.1, 0.05), vnmo=(1800, 2100, 2400)):
    """The sea, and three layers of rock with tops at 200, 400 and 700 m."""

    def estimate(sea, values, error):
        return LayerEstimate(np.array([sea, *values]), np.r_[0, [error] * 3], ("fixed", *["measured"] * 3))

    return Appraisal(
        ("surface", "seabed", "shale", "sand"), 0, 1000, estimate(1500, vnmo, 15),
        estimate(0, (0, 0, 0), 0.1),
        estimate(0, eta, 0.01), estimate(0, delta, 0.015), estimate(0, (200, 400, 700), 1),
    )  # fmt: skip


def judged(appraisal, has_ties=True):
    with collect() as notes:
        return *against_the_rocks(appraisal, MODEL, has_ties), notes.doubts


@pytest.mark.parametrize("delta", [(0.01, 0.06, 0.02), (-0.08, 0.25, 0.0), (0.15, 0.15, 0.15)])
def test_the_delta_of_real_rocks_stands(delta):
    appraisal, error, doubts = judged(layers(delta))
    assert appraisal.delta.status[1:] == ("measured",) * 3
    assert not doubts and not error.any()


@pytest.mark.parametrize(
    "delta", [(0.45, 0.1, 0.1), (-0.25, 0, 0), (0.25, 0.25, 0.25), (-0.09, -0.09, -0.09)]
)
def test_a_well_that_needs_the_delta_of_no_rock_is_named_and_its_whole_stretch_is_in_doubt(delta):
    appraisal, error, (reason,) = judged(layers(delta))
    assert reason.startswith("The well does not fit")
    assert appraisal.delta.status[1] == "unresolved"
    assert appraisal.vnmo.status[1] == "measured"
    assert error[-1] == pytest.approx(np.abs(np.sqrt(1 + 2 * np.array(delta)) - 1) @ [200, 300, 300])


def test_a_delta_that_the_user_holds_or_gives_is_not_doubted():
    odd = layers((0.45, 0.1, 0.1))
    assert not judged(odd, has_ties=False)[2]
    assert not judged(replace(odd, delta=replace(odd.delta, status=("fixed",) * 4)))[2]


@pytest.mark.parametrize(
    ("name", "values"), [("eta", (0, 0.6, 0)), ("eta", (0, -0.15, 0)), ("vnmo", (5900, 8200, 7000))]
)
def test_another_value_past_its_range_is_not_called_measured(name, values):
    appraisal, _, (reason,) = judged(layers(**{name: values}))
    assert getattr(appraisal, name).status[1:] == ("measured", "unresolved", "measured")
    assert "in shale," in reason


@pytest.mark.parametrize(("given", "error"), [(204, 0), (230, 30), (170, 30)])
def test_the_sea_floor_is_held_against_the_water_depth(given, error):
    survey = SimpleNamespace(x=Axis(0, 500, 3), water_depth=np.full(3, given))
    check = SimpleNamespace(full_fold_x=np.array([250.0, 750]), period=0.05)
    with collect() as notes:
        assert against_the_water_depth(layers(), MODEL, survey, check) == error
    assert len(notes.doubts) == bool(error)


@pytest.mark.parametrize(("epsilon", "dip_deg", "metres"), [(0.1, 30, 87), (0.0, 30, 0), (0.1, 0, 0)])
def test_a_tilted_axis_matters_only_under_dipping_beds_that_are_anisotropic(epsilon, dip_deg, metres):
    x, z, slope = Axis(0, 1, 5), Axis(0, 1, 1200), np.tan(np.radians(dip_deg))
    earth = SimpleNamespace(z=z, epsilon=epsilon, delta=epsilon)
    model = SimpleNamespace(
        x=x, earth=lambda x: earth, bounds=lambda x: np.add.outer([0, 1000, 1200], slope * x)
    )
    assert sideslip(model) == pytest.approx(metres, abs=1)
