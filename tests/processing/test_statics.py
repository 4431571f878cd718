"""Field, refraction and residual statics, on land lines whose near surface is known."""

import re
from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from tests.analytic import NO_PICKS
from vtiflow._pipeline.config.time_processing import TimeProcessingSettings
from vtiflow._runtime import collect
from vtiflow.data import Speeds, Well
from vtiflow.processing import apply_recipe, plan_cleaning
from vtiflow.processing.statics import (
    analyse_refractions,
    find_residual_statics,
    pick_first_breaks,
)
from vtiflow.processing.statics.refraction import fit_branches, reversed_profile, thicknesses
from vtiflow.processing.statics.refraction_statics import plan_refraction_statics
from vtiflow.processing.steps import Statics
from vtiflow.processing.steps.linear_noise import LinearNoise
from vtiflow.processing.trial import Trial
from vtiflow.processing.velocity_analysis import pick_velocities
from vtiflow.signal import peak_position
from vtiflow.wells import time_to_sea_level, timed_from_floating_datum

DEFAULTS = TimeProcessingSettings()
RICKER_ONSET = 0.75
"""In periods before its peak: where the flank of a Ricker wavelet's first lobe points."""
EVENTS = [(0.45, 2000), (0.58, 2100), (0.8, 2300), (0.93, 2400), (1.15, 2550)]


def least_times(x, depths, velocities, sources):
    """[source, node]: first arrivals at the surface by Fermat's principle, on a graph of interface points."""
    levels, size, edges = [0 * x, *depths], len(x), []
    for k, level in enumerate(levels):
        along = np.arange(size - 1) + k * size
        edges.append((along, along + 1, np.hypot(np.diff(x), np.diff(level)) / velocities[k]))
        for lean in range(-50, 51) if k else ():
            below = np.arange(max(0, -lean), min(size, size - lean))
            length = np.hypot(x[below + lean] - x[below], level[below] - levels[k - 1][below + lean])
            edges.append((below + k * size, below + lean + (k - 1) * size, length / velocities[k - 1]))
    first, second, time = map(np.concatenate, zip(*edges, strict=True))
    graph = coo_array((time, (first, second)), shape=(size * len(levels),) * 2).tocsr()
    return dijkstra(graph, directed=False, indices=np.searchsorted(x, sources))[:, :size]


def test_flat_layers_come_from_intercepts_and_crossovers():
    x, velocities = np.arange(0, 1200, 2.0), [600, 1700, 3000]
    times = least_times(x, [15 + 0 * x, 75 + 0 * x], velocities, [0])[0]
    branches = fit_branches(x[5::5], times[5::5], 0.001)
    assert branches.velocity == pytest.approx(velocities, rel=0.005)
    assert thicknesses(branches.velocity, branches.intercept[1:] / 2) == pytest.approx([15, 60], rel=0.01)
    assert branches.crossovers[0] / 2 * np.sqrt(1100 / 2300) == pytest.approx(15, rel=0.01)


def test_dipping_layers_come_from_reversed_shots():
    x, velocities, dips = np.arange(-100, 1101, 2.0), [700, 1800, 3400], np.radians([1.5, -4])
    depths = [15 + x * np.tan(dips[0]), 160 + x * np.tan(dips[1])]
    forward, reverse = least_times(x, depths, velocities, [0, 1000])[:, 50:551]
    distance = np.arange(10, 1001, 10.0)
    found = reversed_profile(*(fit_branches(distance, t[5::5], 0.001, 3) for t in (forward, reverse[::-1])))
    assert found.velocity == pytest.approx(velocities, rel=0.01)
    assert np.degrees(found.dip) == pytest.approx([1.5, -4], abs=0.2)
    assert found.thickness.cumsum(axis=1) == pytest.approx(np.array(depths)[:, [50, 550]].T, rel=0.02)


@pytest.fixture(scope="module")
def weathered(empty_line, arrival, noise):
    """Weathering of uneven thickness over rock and a dipping refractor, with reflections delayed by it."""
    line = empty_line(np.arange(0, 1201, 40), np.arange(-700, 701, 10), 1.3, marine=False, peak=35)
    headers, x, velocities = line.headers, np.arange(-800, 2001, 2.0), [650, 1800, 3200]
    depths = [20 + 5 * np.sin(x / 130) + 3 * np.sin(x / 57), 95 + 0.025 * x]
    first = least_times(x, depths, velocities, np.unique(headers.source_x))
    first = first[headers.shot, np.searchsorted(x, headers.receiver_x)]
    delay = sum(np.interp(at, x, depths[0]) for at in (headers.source_x, headers.receiver_x)) * (
        1 / 650 - 1 / 1800
    )
    distance = np.abs(headers.offset)
    traces = arrival(line, first) + 5 * arrival(line, 0.12 + distance / 400, peak=14) + noise(line, 0.04)
    traces += sum(0.7 * arrival(line, np.hypot(t0, distance / v) + delay) for t0, v in EVENTS)
    return replace(line, traces=traces), x, np.array(depths), velocities, first, delay


def test_refractors_and_their_statics_come_from_picked_first_breaks(weathered):
    line, x, depths, velocities, first, delay = weathered
    plain = plan_cleaning(line, DEFAULTS, DEFAULTS)
    picks, period = pick_first_breaks(line, plain.band), 1 / plain.band.peak
    assert np.nanquantile(np.abs(picks - first + RICKER_ONSET / 35), 0.95) < 0.002
    model = analyse_refractions(line, picks, period, plain.speeds, None)
    inside = (model.x >= 0) & (model.x <= 1200)
    true = np.array([np.interp(model.x[inside], x, depth) for depth in depths])
    error = model.thickness.cumsum(axis=0)[:, inside] / true - 1
    proposed = plan_refraction_statics(line, plain, model, None).step(Statics).seconds
    left = (proposed + delay)[(line.headers.receiver_x >= 0) & (line.headers.receiver_x <= 1200)]
    print(f"{model.velocity} m/s; depths off by {np.abs(error).max(axis=1)}; statics by {left.std():.4f} s")
    assert model.velocity == pytest.approx(velocities, rel=0.03)
    assert np.abs(error).max() < 0.05
    assert np.sqrt(np.mean(left**2)) < 0.002


def test_a_trial_stack_keeps_good_refraction_statics_and_refuses_bad_ones(weathered, monkeypatch):
    monkeypatch.setattr("vtiflow.processing.trial._TRIAL_TRACES", 2500)
    line, *_, delay = weathered
    plain = plan_cleaning(line, DEFAULTS, DEFAULTS).with_step(LinearNoise, fk_velocity=1000.0)
    good, bad = (plain.with_step(Statics, seconds=seconds) for seconds in (-delay, delay - delay.mean()))
    trial = Trial(line, plain)
    with collect() as notes:
        is_borne = trial.bears("bad", bad)
    assert not is_borne, notes.figures
    assert trial.recipe.step(Statics).seconds is None
    assert trial.bears("good", good)
    assert np.array_equal(trial.recipe.step(Statics).seconds, -delay)


def test_elevations_shot_depths_and_uphole_times_bring_a_reflector_to_the_datum(empty_line, arrival):
    line = empty_line(np.arange(0, 801, 40), np.arange(-200, 201, 20), 1.0, marine=False, peak=30)
    source, receiver = line.headers.source_x, line.headers.receiver_x

    def surface(x):
        return 300 + 15 * np.sin(x / 150)

    def up_from(level, x):
        """Vertical time to the surface, through rock of 2000 m/s and weathering of 600 m/s."""
        weathering = 10 + x / 200
        return (surface(x) - weathering - level) / 2000 + weathering / 600

    depth = np.full(len(line), 25.0)
    uphole = up_from(surface(source) - depth, source)
    headers = replace(
        line.headers, source_elevation=surface(source), receiver_elevation=surface(receiver),
        source_depth=depth, uphole_time=uphole,
    )  # fmt: skip
    times = up_from(-400, source) - uphole + up_from(-400, receiver)
    line = replace(line, headers=headers, traces=arrival(line, times))
    settings = TimeProcessingSettings(replacement_velocity_m_s=2000)
    recipe = plan_cleaning(line, settings, settings)
    assert recipe.datum == 315
    between = (receiver >= 0) & (receiver <= 800)
    assert (times + recipe.step(Statics).seconds)[between] == pytest.approx(
        (recipe.datum + 400) / 1000, abs=1e-5
    )
    clean = apply_recipe(line, recipe, None)
    assert clean.survey.datum == recipe.datum
    floating = recipe.datum - clean.survey.surface_at(line.headers.midpoint)
    assert floating == pytest.approx(surface(line.headers.midpoint), abs=3)
    assert np.abs(clean.traces.argmax(axis=1) * 0.004 - (floating + 400) / 1000)[between].max() <= 0.0021


@pytest.mark.parametrize("x", [235.0, 705.0], ids=["above the datum", "below it"])
def test_on_level_ground_check_shots_lose_the_weathering_as_the_traces_do(empty_line, arrival, x):
    line = empty_line(np.arange(0, 801, 40), np.arange(-200, 201, 20), 1.0, marine=False, peak=30)
    even, delay = np.ones(len(line)), 20 * (1 / 600 - 1 / 2000)

    def surface(x):
        return 300 + 3 * np.sin(x / 150)

    source, receiver = surface(line.headers.source_x), surface(line.headers.receiver_x)
    headers = replace(
        line.headers, source_elevation=source, receiver_elevation=receiver,
        source_depth=20 * even, uphole_time=20 / 600 * even,
    )  # fmt: skip
    line = replace(line, headers=headers, traces=arrival(line, (source + receiver + 780) / 2000 + delay))
    settings = TimeProcessingSettings(replacement_velocity_m_s=2000)
    clean = apply_recipe(line, plan_cleaning(line, settings, settings), None)
    assert clean.survey.datum == pytest.approx(300, abs=1)
    depth = np.array([0.0, 400.0])
    well = Well("well", x, depth, (depth + surface(x)) / 2000 + delay, checkshot_start=(-surface(x), 0.0))
    (timed,) = timed_from_floating_datum([well], clean.survey)
    at_reflector = 2 * (well.checkshot_time[1] + time_to_sea_level(timed, clean.survey.datum, 2000))
    trace = clean.traces[clean.rows(int(clean.survey.x.nearest(x)))].mean(0)
    assert at_reflector == pytest.approx(0.004 * peak_position(trace), abs=0.001)


def test_deep_charges_give_the_weathering_its_thickness_and_no_false_refractor(empty_line):
    line = empty_line(np.arange(0, 2001, 100), np.arange(-1187.5, 1200, 25), 1.0, marine=False, peak=24)
    even, distance = np.ones(len(line)), np.abs(line.headers.offset)
    line = replace(line, headers=replace(line.headers, source_depth=24 * even, uphole_time=24 / 1300 * even))
    head = distance / 2800 + (2 * 40 - 24) * np.sqrt(1300.0**-2 - 2800.0**-2)
    picks = np.minimum(np.hypot(distance, 24) / 1300, head)
    model = analyse_refractions(line, picks, 1 / 24, Speeds(2800, 2000, 6000), None)
    assert model.velocity == pytest.approx([1300, 2800], rel=0.01)
    assert np.median(model.tomogram.model.base) == pytest.approx(40, abs=2)
    assert model.tomogram.refractor == pytest.approx(2800, rel=0.02)


@pytest.fixture(scope="module")
def with_statics(empty_line, arrival, noise):
    """Makes a noisy line over a fold, with random statics of up to so many seconds at each station."""

    def make(largest, seed):
        line = empty_line(np.arange(0, 1601, 40), np.arange(-600, 601, 20), 1.3, marine=False, peak=25)
        headers, random = line.headers, np.random.default_rng(seed)
        station = np.unique(headers.receiver_x, return_inverse=True)[1]
        delay = sum(
            random.uniform(-largest, largest, index.max() + 1)[index] for index in (headers.shot, station)
        )
        fold = 0.015 * np.sin(headers.midpoint / 300)
        traces = sum(arrival(line, np.hypot(t0 + fold, headers.offset / v) + delay) for t0, v in EVENTS)
        return replace(line, traces=traces + noise(line, 0.3)), delay

    return make


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in (1, 2, 3))])
def test_statics_of_20_ms_come_back_within_2_ms(with_statics, seed):
    line, delay = with_statics(0.02, seed)
    error = find_residual_statics(line, pick_velocities(line, DEFAULTS, NO_PICKS), DEFAULTS).trace + delay
    # Reflections cannot tell a cubic along the line from structure and moveout.
    ends = (line.headers.source_x / 1000, line.headers.receiver_x / 1000)
    unresolvable = np.array([ends[0] ** power + ends[1] ** power for power in range(4)]).T
    error -= unresolvable @ np.linalg.lstsq(unresolvable, error)[0]
    print(f"{1e3 * delay.std():.1f} ms rms put in, {1e3 * error.std():.1f} ms left")
    assert error.std() < 0.002 < 0.015 < delay.std()


@pytest.mark.slow
def test_a_line_without_statics_is_left_alone(with_statics):
    line, _ = with_statics(0.0, 0)
    assert not find_residual_statics(line, pick_velocities(line, DEFAULTS, NO_PICKS), DEFAULTS).trace.any()


@pytest.mark.slow
def test_statics_neither_level_a_fold_nor_make_up_for_wrong_velocities(with_statics):
    line, delay = with_statics(0.008, 4)
    right = pick_velocities(line, DEFAULTS, NO_PICKS)
    error = find_residual_statics(line, replace(right, vnmo=1.06 * right.vnmo), DEFAULTS).trace + delay
    headers = line.headers
    shapes = np.c_[np.sin(headers.midpoint / 300), (headers.offset / 600) ** 2, np.ones(len(line))]
    structure, moveout, _ = np.linalg.lstsq(shapes, error)[0]
    print(f"{1e3 * structure:.1f} ms of the 15 ms fold, and {1e3 * moveout:.1f} ms of far-offset moveout")
    assert abs(structure) < 0.003
    assert abs(moveout) < 0.001


@pytest.mark.slow
def test_picks_on_a_later_arrival_along_part_of_the_line_are_named(weathered):
    line, *_, first, _ = weathered
    headers, period, speeds = line.headers, 1 / 35, plan_cleaning(line, DEFAULTS, DEFAULTS).speeds
    is_late = (headers.midpoint > 800) & (np.abs(headers.offset) > 0.3 * line.survey.max_offset)
    with collect() as right:
        analyse_refractions(line, first, period, speeds, None)
    with collect() as wrong:
        analyse_refractions(line, first + 3 * period * is_late, period, speeds, None)
    assert not right.warnings
    (warning,) = wrong.warnings
    named = [int(cdp) for cdp in re.match(r"At CDPs (\d+) to (\d+),", warning).groups()]
    assert named == pytest.approx([float(line.survey.cdp_at(800)), line.survey.cdp[-1]], abs=20)
