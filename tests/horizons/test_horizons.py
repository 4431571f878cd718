"""Horizon tracking, on convolved sections whose boundaries are known."""

import numpy as np
import pytest

from tests.analytic import NO_PICKS, ricker
from vtiflow._runtime import collect
from vtiflow.data import Axis, HorizonPicks, Section, Survey, TimeVelocities, Well
from vtiflow.horizons import HorizonSettings, track_horizons
from vtiflow.report import Chapter
from vtiflow.report.time_figures import add_horizons

X = Axis(0.0, 12.5, 360)
x = X.values
FLOOR = 0.3 + 1e-5 * x
REEF = 0.95 - 0.11 * (1 + np.tanh((x - 1500) / 220))


def section(reflectors, duration=2.0, noise=0.004, x_axis=X):
    """``reflectors`` are (times, coefficient) pairs, convolved with an 18 Hz Ricker wavelet."""
    time = Axis.spanning(0.0, duration, 0.004)
    hiss = np.random.default_rng(3).normal(0, noise / 2, (x_axis.size, time.size))
    values = hiss @ ricker(time.values - time.values[:, None], 18)
    for times, coefficient in reflectors:
        values += np.reshape(coefficient, (-1, 1)) * ricker(time.values - np.reshape(times, (-1, 1)), 18)
    return Section(values.astype(np.float32), x_axis, time, "time")


def track(image, picks=(), wells=(), marine=True, **settings):
    along = image.x.values
    survey = Survey(image.x, np.arange(image.x.size), along, 0 * along, marine, 3000.0)
    field = np.full((image.x.size, image.vertical.size), 2000.0)
    velocities = TimeVelocities(image.x, image.vertical, field, 0 * field, NO_PICKS)
    horizons = track_horizons(image, velocities, survey, wells, picks, HorizonSettings(**settings))
    assert np.isfinite(horizons.values).all()
    assert (np.diff(horizons.values, axis=0) >= 0).all()
    assert ((horizons.confidence >= 0) & (horizons.confidence <= 1)).all()
    return horizons


def miss(horizons, times):
    """The 95th percentile of the error of the horizon that fits best."""
    return np.percentile(abs(horizons.values - times), 95, axis=1).min()


def faulted(throw):
    """Boundaries of either sign with weak beds between them; the deeper ones are cut by a leaning fault."""
    deep = [(1.15, -0.09), (1.27, 0.025), (1.38, 0.1), (1.48, -0.02), (1.62, 0.12)]
    cut = [(t + 1e-5 * x + throw * (x > 2600 + 400 * (t - 1.15)), r) for t, r in deep]
    return [(FLOOR, 0.3), (0.52 + 0 * x, 0.02), (REEF, 0.1 + 0.1 * (x / x[-1])), *cut]


@pytest.mark.parametrize("throw", [0.0, 0.025, 0.055, 0.12])
def test_boundaries_are_followed_up_a_flank_and_across_a_fault_on_their_main_lobes(throw):
    reflectors = faulted(throw)
    horizons = track(section(reflectors))
    assert horizons.names[0] == "seabed"
    assert all(miss(horizons, times) < 0.003 for times, r in reflectors if np.max(np.abs(r)) > 0.05)
    every = np.array([times for times, _ in reflectors])
    assert all(np.percentile(abs(every - row), 85, axis=1).min() < 0.006 for row in horizons.values)


def test_a_wedge_pinches_out_on_its_neighbour():
    top = 0.8 + 0 * x
    base = top + np.maximum(0.3 - 1e-4 * x, 0)
    horizons = track(section([(FLOOR, 0.3), (top, 0.2), (base, 0.1 * (base > top)), (1.5 + 0 * x, 0.2)]))
    assert len(horizons.names) == 4
    assert miss(horizons, base) < 0.02
    assert (horizons.values[1] == horizons.values[2])[x > 3400].all()
    assert not horizons.confidence[2, x > 3400].any()


def test_sixteen_boundaries_are_all_found_unless_fewer_are_asked_for():
    reflectors = [(0.3 + 0.21 * k + 0.004 * k * np.sin(x / 900), (0.1, 0.16, -0.1)[k % 3]) for k in range(16)]
    image = section(reflectors, 4.0)
    horizons = track(image)
    assert len(horizons.names) == 16
    assert max(miss(horizons, times) for times, _ in reflectors) < 0.002
    few = track(image, max_horizons=5)
    assert len(few.names) == 5
    assert miss(few, reflectors[0][0]) < 0.002


def test_a_sea_surface_multiple_is_not_a_boundary():
    deep = 1.1 - 2e-5 * x
    horizons = track(section([(FLOOR, 0.3), (2 * FLOOR, -0.08), (deep, 0.2), (deep + FLOOR, -0.07)]))
    assert len(horizons.names) == 2


def test_faint_echoes_far_below_the_deepest_strong_reflector_are_not_boundaries():
    echoes = [(t + 1e-5 * x, 0.018) for t in (1.45, 1.9, 2.3)]
    horizons = track(section([(FLOOR, 0.3), (0.6 + 0 * x, 0.2), (1.0 + 0 * x, 0.2), *echoes], 2.6))
    assert horizons.values[:, 0] == pytest.approx([0.3, 0.6, 1.0], abs=0.002)


def test_a_loud_sea_floor_does_not_make_echoes_of_the_beds_below_it():
    horizons = track(section([(FLOOR, 0.4), (0.75 + 0 * x, 0.05), (1.2 + 0 * x, -0.04)]))
    assert horizons.values[:, 0] == pytest.approx([0.3, 0.75, 1.2], abs=0.002)


def test_rough_picks_with_a_gap_snap_to_one_lobe_and_reach_the_ends():
    reflectors = faulted(0.055)
    times = reflectors[3][0]
    chosen = np.array([k for k in range(40, 320, 16) if abs(x[k] - 2600) > 250])
    rough = times[chosen] + 0.008 + np.random.default_rng(1).normal(0, 0.003, len(chosen))
    image, picks = section(reflectors), [HorizonPicks("base", x[chosen], rough)]
    snapped = track(image, picks)
    assert snapped.names == ("base",)
    assert miss(snapped, times) < 0.002
    assert track(image, picks, snap_horizons=False).values[0, chosen] == pytest.approx(rough)


def test_delivered_horizons_come_back_unchanged_and_an_edit_is_kept():
    image = section(faulted(0.055))
    first = track(image)
    picks = [HorizonPicks(name, x, row.copy()) for name, row in zip(first.names, first.values, strict=True)]
    assert abs(track(image, picks).values - first.values).max() < 0.004
    picks[0].time[100:140] += 0.1
    edited = track(image, picks)
    assert edited.values[0, 110:130] == pytest.approx(picks[0].time[110:130], abs=0.002)
    assert not edited.confidence[0, 110:130].any()


def test_picks_on_no_reflection_are_kept_with_a_warning(tmp_path):
    image, picks = (
        section([(FLOOR, 0.3)], noise=0.0),
        [HorizonPicks("guess", x[[50, 300]], np.array([1.0, 1.1]))],
    )
    with collect() as notes:
        horizons = track(image, picks)
    assert horizons.values[0, [50, 175, 300]] == pytest.approx([1.0, 1.05, 1.1])
    assert "guess" in notes.warnings[0]
    chapter = Chapter("Horizons", str(tmp_path), dpi=30)
    add_horizons(chapter, image, horizons, picks, ())
    assert chapter.tables[0].rows[0][2:4] == ("none", "0")


@pytest.mark.parametrize("with_checkshots", [True, False])
def test_horizons_take_the_names_of_the_tops_that_they_tie(with_checkshots):
    # Without check shots, the drilled depths are 4% shallower than the seismic velocity implies.
    depth = np.arange(100.0, 1700.0, 100.0) if with_checkshots else np.empty(0)
    tops = {"lime": 960 * REEF[40], "unseen": 650.0, "granite": 960 * 1.625}
    with collect() as notes:
        horizons = track(section(faulted(0.0)), wells=[Well("A-1", 500.0, depth, depth / 960 / 2, tops)])
    at_well = dict(zip(horizons.names, horizons.values[:, 40], strict=True))
    assert [at_well["lime"], at_well["granite"]] == pytest.approx([REEF[40], 1.625], abs=0.003)
    assert "unseen" in notes.warnings[0]


@pytest.mark.parametrize(("traces", "noise"), [(1, 0.1), (3, 0.1), (40, 0.1), (40, 0.0)])
def test_an_image_of_nothing_still_gives_a_horizon_but_little_confidence(traces, noise):
    horizons = track(section([], noise=noise, x_axis=Axis(0.0, 25.0, traces)), marine=False)
    assert len(horizons.names) >= 1
    assert horizons.confidence.mean() < 0.4
