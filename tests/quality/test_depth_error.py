"""The stated error of depth against the error that was put in, and the verdict that follows from it."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.ndimage import gaussian_filter1d

from tests.quality.flat_beds import TOPS, judged, weigh
from vtiflow._runtime import Notes, collect
from vtiflow.data import Axis, Horizons, Section
from vtiflow.migration import ImageSettings, image_reflections
from vtiflow.quality import (
    horizon_table,
    in_depth,
    joined,
    judge_image,
    judge_rtm,
    knows_delta,
    partial_stacks,
    time_errors,
    with_depth_errors,
)
from vtiflow.wells import Tie


@pytest.fixture(scope="module")
def evidence(line, stacks):
    return weigh(line, stacks, delay=0.0)


def on_beds(values, evidence, beds=TOPS[1:]):
    """In the middle of the line."""
    column = evidence.agreement.x.size // 2
    return np.interp(beds, evidence.agreement.depth[column], values[column])


def share_of_depth(earth, share):
    return Section(np.tile(share * earth.z.values, (earth.x.size, 1)), earth.x, earth.z, "depth")


def tie(correlation, shift):
    return Tie(Axis(0, 1, 1), *np.zeros((3, 1)), correlation, shift, 1000 * shift, 0.0)


def test_the_true_earth_has_errors_of_a_few_metres(line, evidence):
    found = judged(evidence, line)
    assert 0 < on_beds(found.errors.total, evidence).min() < on_beds(found.errors.total, evidence).max() < 6
    assert found.notes.figures["depth_error_percent"] < 0.7


@pytest.mark.parametrize("share", [-0.03, 0.015])
def test_the_error_covers_what_a_wrong_velocity_does_and_is_not_far_larger(line, earth, share):
    wrong = weigh(line, joined(partial_stacks(line, replace(earth, vp0=(1 + share) * earth.vp0))), 0.0)
    beds = np.array(TOPS[1:])
    stated = on_beds(judged(wrong, line).errors.total, wrong, (1 + share) * beds)
    assert np.all((abs(share) * beds < 2 * stated) & (stated < 2 * abs(share) * beds))


@pytest.mark.parametrize(("share", "is_sound", "is_trusted"), [(0.003, 1, 1), (0.02, 0, 1), (0.1, 0, 0)])
def test_the_verdict_and_the_confidence_follow_the_error(line, earth, evidence, share, is_sound, is_trusted):
    found = judged(evidence, line, share_of_depth(earth, share))
    assert (not found.notes.doubts) == is_sound
    assert np.all((on_beds(found.confidence, evidence) >= 0.5) == is_trusted)
    for reason in found.notes.doubts:
        percent = float(re.match(r"Depths are uncertain by ±\d+ m \((\S+)%\)", reason)[1])
        assert percent == pytest.approx(100 * share, rel=0.15)
        assert "add a well" in reason


@pytest.mark.parametrize(
    ("checks", "metres", "advice"),
    [
        ({"ties": [tie(0.9, 0.018)]}, 19, "misses the well"),
        ({"misties": [(np.array([300.0, 900.0]), np.array([-25.0, -25.0]))]}, 25, "misses the well"),
        ({"wavelet": 0.02}, 21, "time of the wavelet"),
        ({"statics": 0.02}, 21, "weathering"),
    ],
)
def test_the_largest_cause_is_named_with_its_metres(line, evidence, checks, metres, advice):
    found = judged(evidence, line, **checks)
    assert on_beds(found.errors.total, evidence, [520]) == pytest.approx(metres, rel=0.1)
    assert advice in found.notes.doubts[0]


def test_a_sure_tie_overrules_the_fear_of_a_late_wavelet_and_a_poor_one_says_nothing(line, evidence):
    assert not judged(evidence, line, wavelet=0.02, ties=[tie(0.9, 0.0)]).notes.doubts
    assert not judged(evidence, line, ties=[tie(0.3, 0.03)]).notes.doubts


def test_the_scatter_of_check_shots_is_not_an_error_of_the_image(line, evidence):
    misties = np.linspace(200, 1000, 40), 10.0 * (-1) ** np.arange(40)
    assert judged(evidence, line, misties=[misties]).errors.causes["mistie"].max() < 1


def test_with_no_well_delta_and_time_zero_are_stated_but_cost_no_confidence(line, evidence):
    tied, free = judged(evidence, line), judged(replace(evidence, delay=np.nan), line, knows_delta=False)
    assert np.array_equal(tied.confidence, free.confidence)
    assert not free.notes.doubts
    assert on_beds(free.errors.total, evidence, [930]) == pytest.approx(0.06 * 930, rel=0.1)


def test_a_shift_of_the_datum_is_stated_until_a_tie_measures_it(line, evidence):
    free, tied = (judged(evidence, line, datum=0.02, ties=ties) for ties in ([], [tie(0.9, 0.0)]))
    assert on_beds(free.errors.total, evidence, [520]) == pytest.approx(21, rel=0.1)
    assert on_beds(tied.errors.total, evidence, [520]) < 5
    assert not free.notes.doubts


def test_a_refuted_model_is_not_answered_with_advice_to_add_a_well(line, earth, evidence):
    errors = judged(evidence, line, share_of_depth(earth, 0.1)).errors
    with collect() as notes:
        judge_image(evidence, errors, line.survey, is_refuted=True)
    assert "failed a check" in notes.doubts[0] and "add a well" not in notes.doubts[0]


def test_a_muted_near_range_does_not_cost_the_confidence(line, earth):
    traces = line.traces[:] * (np.abs(line.headers.offset) > 300)[:, None]
    muted = weigh(line, joined(partial_stacks(replace(line, traces=traces), earth)), 0.0)
    assert on_beds(muted.agreement.semblance, muted, TOPS[2:]).min() > 0.7
    assert on_beds(judged(muted, line).confidence, muted, TOPS[2:]).min() > 0.5


def test_water_has_no_delta(line, evidence):
    at_sea = replace(evidence, sea_floor=evidence.sea_floor + 0.3)
    delta = judged(at_sea, line, knows_delta=False).errors.uncalibrated["delta"]
    assert on_beds(delta, evidence, [200, 930]) == pytest.approx([0, 0.06 * 630], abs=1)


def test_the_steps_errors_of_time_are_collected():
    said = [Notes(figures={"statics_error_ms": 4.0}), Notes(figures={"wavelet_time_error_ms": 30.0})]
    assert time_errors(said) == {"wavelet": 0.03, "statics": 0.004, "datum": 0}


def test_an_error_goes_on_growing_past_the_record_where_the_confidence_is_zero(earth, evidence):
    found, deep = evidence.agreement, Axis(0, 20, 120)
    deeper = replace(earth, z=deep, vp0=np.full((earth.x.size, deep.size), 2000.0))
    times = np.broadcast_to(found.time.values, found.depth.shape)
    error, confidence = (in_depth(times, found, deeper, grows).columns().values[0] for grows in (True, False))
    assert error[-1] == pytest.approx(deep.end / 1000, rel=0.07)
    assert confidence[-1] == 0


def test_the_tables_take_their_errors_from_the_section(line, earth):
    depth = np.array([np.full(earth.x.size, 300.0), np.linspace(500, 900, earth.x.size)])
    horizons = Horizons(("A", "B"), earth.x, depth, "depth", np.ones(depth.shape))
    error = share_of_depth(earth, 0.04)
    table = pd.DataFrame(horizon_table(horizons, error, line.survey))
    assert list(table) == ["horizon", "cdp", "x_m", "y_m", "depth_m", "depth_error_m"]
    np.testing.assert_allclose(table.depth_error_m, 0.04 * table.depth_m, atol=0.01)
    first, last = line.survey.cdp[[0, earth.x.size // 2]]
    layers = pd.DataFrame({"layer": ["surface", "A", "B"], "top_depth_m": [0, 300, 600]}).assign(
        top_depth_error_m=0,
        top_depth_status=["fixed", "uncalibrated", "measured"],
        first_cdp=first,
        last_cdp=last,
    )
    stated = with_depth_errors(layers, horizons, error, line.survey)
    assert list(stated.top_depth_error_m) == pytest.approx([0, 12, 24], abs=0.1)
    assert list(stated.top_depth_status) == ["fixed", "uncalibrated", "unresolved"]
    assert not knows_delta(layers, layers[:0])


@pytest.fixture(scope="module")
def image(line, earth):
    return image_reflections(line, earth, ImageSettings())["psdm"].columns()


@pytest.mark.parametrize(
    ("change", "is_doubted"),
    [
        (lambda values: 40 * gaussian_filter1d(values, 3, axis=1), False),
        (lambda values: -values, True),
        (lambda values: np.roll(values, 4, axis=1), True),
        (lambda values: np.full_like(values, np.inf), True),
    ],
    ids=["lower band", "reversed", "20 m deep", "unstable"],
)
def test_an_rtm_image_must_show_the_same_reflectors(line, evidence, image, change, is_doubted):
    with collect() as notes:
        judge_rtm(
            replace(image, values=change(image.values)), image, evidence, judged(evidence, line).confidence
        )
    assert any("psdm_rtm.sgy" in reason for reason in notes.doubts) == is_doubted


def test_a_patch_of_noise_that_passes_by_chance_vouches_for_nothing(evidence):
    found, middle = evidence.agreement, evidence.agreement.x.size // 2
    is_deep = found.time.values > found.time.end / 2
    semblance = np.where(is_deep, 0.0, found.semblance)
    semblance[middle : middle + 2, -4:-2] = 0.9
    noisy = replace(found, semblance=semblance, within=semblance, chance=0 * semblance)
    signal = replace(evidence, agreement=noisy).signal
    assert signal[middle, ~is_deep].max() > 0.5 > signal[middle, is_deep].max()
