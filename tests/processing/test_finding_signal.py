"""Reflections are found under hum, surface waves and the air wave, at any size of line."""

from dataclasses import replace

import numpy as np
import pytest

from vtiflow._runtime import collect
from vtiflow.data import Axis
from vtiflow.processing import (
    CleaningSettings,
    DatumSettings,
    LinearNoiseSettings,
    apply_recipe,
    plan_cleaning,
)
from vtiflow.processing.noise import plan_linear_noise
from vtiflow.processing.noise.hum import remove_hum
from vtiflow.processing.statics import pick_first_breaks
from vtiflow.processing.steps.air_wave import AirWave

EVENTS = [(0.35, 1900), (0.5, 2000), (0.66, 2150), (0.8, 2300), (1.0, 2450)]


@pytest.fixture(scope="module")
def land(empty_line, arrival, noise):
    line = empty_line(np.arange(20) * 30, np.arange(-700, 701, 20), 1.3, marine=False, peak=32)
    traces = sum(arrival(line, np.hypot(t0, line.headers.offset / v)) for t0, v in EVENTS)
    return replace(line, traces=traces + noise(line, 0.1))


def plus(line, extra):
    return replace(line, traces=(line.traces + extra).astype(np.float32))


def planned(line):
    with collect() as notes:
        return plan_cleaning(line, CleaningSettings(), DatumSettings()), notes


def scaled(line, length, duration):
    x, headers = line.survey.x, line.headers
    return replace(
        line,
        time=Axis(0, line.time.step * duration, line.time.size),
        headers=replace(headers, source_x=headers.source_x * length, receiver_x=headers.receiver_x * length),
        survey=replace(
            line.survey,
            x=Axis(x.start * length, x.step * length, x.size),
            max_offset=line.survey.max_offset * length,
            band=None,
        ),
    )


@pytest.mark.parametrize(("length", "velocity"), [(1, 1), (1 / 50, 1 / 8)])
def test_the_band_and_the_scan_are_those_of_the_reflections_under_louder_ground_roll(
    land, arrival, length, velocity
):
    distance = np.abs(land.headers.offset)
    roll = sum(15 * arrival(land, 0.1 + distance / speed, peak=7) for speed in (450, 600, 800))
    recipe, notes = planned(scaled(plus(land, roll), length, length / velocity))
    band = np.array([recipe.band.low, recipe.band.peak, recipe.band.high]) * length / velocity
    assert 10 < band[0] < 25 < band[1] < 45 < band[2]
    assert 1000 < recipe.speeds.slowest / velocity < 1900 < 2450 < recipe.speeds.fastest / velocity < 6000
    assert not notes.doubts


def test_records_of_noise_are_doubted(land, noise):
    assert "reflection is coherent" in planned(replace(land, traces=noise(land, 1.0)))[1].doubts[0]


def test_hum_is_subtracted_and_quiet_traces_are_left_as_they_are(land):
    traces, time = land.traces[:60], land.time.values
    random = np.random.default_rng(0)
    hum = sum(
        size * np.sin(2 * np.pi * f * time + random.uniform(0, 7, (60, 1)))
        for f, size in ((50, 3), (16.7, 1))
    )
    hum[::2] = 0
    quiet, humming = remove_hum(traces + hum)
    assert humming.tolist() == [False, True] * 30
    assert np.array_equal(quiet[::2], traces[::2])
    assert np.linalg.norm(quiet - traces) < 0.02 * np.linalg.norm(hum)


def test_an_aliased_air_wave_is_subtracted(land, arrival):
    air = 5 * arrival(land, np.abs(land.headers.offset) / 338)
    raw = plus(land, air)
    before = planned(raw)[0]
    recipe = plan_linear_noise(raw, before, LinearNoiseSettings())
    assert recipe.step(AirWave).velocity == pytest.approx(338, abs=1)
    wanted = apply_recipe(land, before, None).traces
    left, at_first = (
        np.linalg.norm(apply_recipe(raw, each, None).traces - wanted) for each in (recipe, before)
    )
    assert left < 0.25 * at_first


def test_a_faint_precursor_is_not_the_first_arrival(land, arrival, noise):
    times = 0.15 + np.abs(land.headers.offset) / 1800
    traces = arrival(land, times) + 0.012 * arrival(land, times - 0.08) + noise(land, 1e-4)
    picks = pick_first_breaks(replace(land, traces=traces), land.survey.band)
    # A Ricker wavelet sets in three quarters of a period before its peak.
    assert (times - picks) * land.survey.band.peak == pytest.approx(0.75, abs=0.1)


def test_channels_in_reverse_order_fail_with_the_cause(empty_line, arrival, noise):
    line = empty_line(np.arange(6) * 50, np.arange(100, 1600, 25), 1.6, marine=True)
    forwards, backwards = (
        replace(line, traces=arrival(line, offset / 1500) + noise(line, 0.005))
        for offset in (line.headers.offset, 1675 - line.headers.offset)
    )
    assert not planned(forwards)[1].failures
    assert "reverse order" in planned(backwards)[1].failures[0]
