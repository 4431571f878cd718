"""What a noisy or crooked land line needs: pilots, useful offsets, cross dip and resampling."""

from dataclasses import replace

import numpy as np
import pytest

from tests.analytic import NO_PICKS
from vtiflow.data import USUAL_STRETCH, Axis, Speeds, TimeVelocities
from vtiflow.processing.cross_dip import find_cross_dip
from vtiflow.processing.flow import History
from vtiflow.processing.pilots import compare_likeness, likeness_to_pilots
from vtiflow.processing.preparation import resampled
from vtiflow.processing.steps.inside_mute import InsideMute
from vtiflow.processing.useful_offsets import plan_offsets

VELOCITY, TIMES = 2000.0, (0.35, 0.5, 0.65, 0.8)


@pytest.fixture(scope="module")
def line(empty_line):
    line = empty_line(np.arange(0, 1201, 50), np.arange(-1200, 1201, 25), 1.2, marine=False, peak=30)
    return replace(line, survey=replace(line.survey, speeds=Speeds(VELOCITY, 1400, 4000)))


@pytest.fixture(scope="module")
def velocities(line):
    vnmo = np.full((1, line.time.size), VELOCITY)
    return TimeVelocities(line.survey.x[:1], line.time, vnmo, 0 * vnmo, NO_PICKS)


def reflections(line, arrival, later=0.0):
    return sum(arrival(line, np.hypot(t0 + later, line.headers.offset / VELOCITY)) for t0 in TIMES)


def test_noise_that_every_shot_repeats_is_not_like_its_pilot(line, velocities, arrival, noise):
    ground_roll = sum(arrival(line, t + np.abs(line.headers.offset) / 500) for t in np.arange(0, 1, 0.07))
    without, with_reflections = (
        likeness_to_pilots(replace(line, traces=ground_roll + noise(line, 0.1) + added), velocities)
        for added in (0, reflections(line, arrival))
    )
    assert np.average(without.correlation, weights=without.live) < 0.01
    assert compare_likeness(line, without, with_reflections).is_better


def test_near_offsets_that_hold_only_noise_are_muted_and_far_ones_stacked(line, velocities, arrival, noise):
    distance = np.abs(line.headers.offset)
    traces = reflections(line, arrival) + noise(line, 2.0) * np.where(distance < 400, 30, 1)[:, None]
    noisy = replace(line, traces=(traces / traces.std(axis=1, keepdims=True)).astype(np.float32))
    recipe = plan_offsets(noisy, History.begin(noisy).recipe, velocities, True)
    start = recipe.step(InsideMute).mute.at(np.zeros(2), np.array([200.0, 600.0]), beyond=9.0)
    assert start[0] < TIMES[0]
    assert start[1] > TIMES[-1]
    assert recipe.max_stretch > USUAL_STRETCH


@pytest.mark.parametrize("signal", [0, 1])
def test_a_clean_line_and_pure_noise_keep_the_usual_offsets(line, velocities, arrival, noise, signal):
    even = replace(line, traces=signal * reflections(line, arrival) + noise(line, 0.2))
    recipe = plan_offsets(even, History.begin(even).recipe, velocities, True)
    assert recipe.step(InsideMute).mute is None
    assert recipe.max_stretch == USUAL_STRETCH


@pytest.mark.parametrize("dip_deg", [0, 15])
def test_dip_across_a_crooked_line_is_found_where_there_is_one(line, velocities, arrival, noise, dip_deg):
    aside = sum(50 * np.sin(at / 90) for at in (line.headers.source_x, line.headers.receiver_x))
    slowness = 2 * np.sin(np.radians(dip_deg)) / VELOCITY
    traces = reflections(line, arrival, slowness * aside) + noise(line, 0.3)
    crooked = replace(line, traces=traces, headers=replace(line.headers, aside=aside))
    found = find_cross_dip(crooked, velocities)
    if not dip_deg:
        assert found is None
        return
    middle = found.slowness[line.survey.x.nearest(np.arange(300.0, 900, 50))]
    assert middle[:, found.time.nearest(np.array(TIMES[1:3]))] == pytest.approx(slowness, rel=0.15)


def test_only_what_is_sampled_far_too_finely_is_resampled(line, arrival, noise):
    fine = replace(line, headers=line.headers[:200], time=Axis(0, 0.001, 1201))
    fine = replace(fine, traces=reflections(fine, arrival))
    fine = replace(fine, traces=fine.traces + noise(fine, 1e-3))
    coarse = resampled(fine, None)
    assert coarse.time == Axis(0, 0.004, 301)
    assert coarse.traces == pytest.approx(reflections(coarse, arrival), abs=0.01)
    assert resampled(coarse, None) is coarse
    weak_and_high = replace(fine, traces=fine.traces + 0.05 * arrival(fine, np.full(200, 0.1), peak=180))
    assert resampled(weak_and_high, None) is weak_and_high
