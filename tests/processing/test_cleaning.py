"""Cleaning takes the noise and leaves the reflections where they were."""

from dataclasses import replace

import numpy as np
import pytest

from vtiflow._pipeline.config.time_processing import TimeProcessingSettings
from vtiflow._runtime import InputError
from vtiflow.data import Line, Speeds
from vtiflow.processing import (
    Recipe,
    apply_recipe,
    balance_amplitudes,
    clean_in_one_pass,
    plan_cleaning,
)
from vtiflow.processing.flow import built_in
from vtiflow.processing.gain import gain_power
from vtiflow.processing.noise import find_bad_traces, plan_linear_noise
from vtiflow.processing.noise.bursts import remove_spikes
from vtiflow.processing.noise.direct_wave import subtract_direct_wave
from vtiflow.processing.steps import Statics
from vtiflow.processing.steps.linear_noise import LinearNoise
from vtiflow.processing.wavelet import design_deconvolution, design_zero_phase
from vtiflow.signal import interpolate, peak_position

DEFAULTS = TimeProcessingSettings()


def size(values):
    return float(np.linalg.norm(values))


def bare(line, velocity=1800.0):
    """A recipe that only filters."""
    return Recipe("land", line.survey.band, Speeds(velocity, 1300, 5000), 0.0, np.ones(len(line), bool))


def lag_of(line, traces, times):
    lags = np.linspace(-0.01, 0.01, 21)
    return lags[0] + 0.001 * peak_position(interpolate(traces, line.time, times[:, None] + lags))


@pytest.fixture(scope="module")
def sea(empty_line, arrival, noise):
    """A raw marine line, its reflections, and the times of the one that crosses the direct wave."""
    line = empty_line(np.arange(8) * 50, np.arange(100, 3100, 25), 2.6, marine=True)
    offset = line.headers.offset
    times = np.hypot(1.2, offset / 2400)
    signal = arrival(line, times) + arrival(line, np.hypot(1.9, offset / 2700))
    raw = signal + noise(line, 0.005) + arrival(line, offset / 1480) * (150 / np.sqrt(offset))[:, None]
    raw[5::23] += 2 * np.sin(2 * np.pi * 2.2 * line.time.values + 1) * np.hanning(line.time.size)
    raw[3::50, 222] += 300
    return replace(line, traces=raw.astype(np.float32)), signal, times


def test_marine_cleaning_leaves_the_reflections_even_ahead_of_the_direct_wave(sea):
    raw, signal, times = sea
    recipe = plan_cleaning(raw, DEFAULTS, DEFAULTS)
    clean = apply_recipe(raw, recipe, None).traces
    assert recipe.speeds.surface == 1480
    assert size(clean - signal) < 0.15 * size(signal) < 0.03 * size(raw.traces - signal)
    lag, behind = np.abs(lag_of(raw, clean, times)), times - raw.headers.offset / 1480
    assert (behind < -0.15).sum() > 50
    assert lag[np.abs(behind) > 0.15].max() < 2e-4
    assert np.median(lag[np.abs(behind) < 0.1]) < 1e-3


@pytest.mark.parametrize("depth", [110, 140, 180])
def test_the_direct_wave_is_subtracted_without_the_sea_floor_just_behind_it(empty_line, arrival, depth):
    line = empty_line(np.zeros(1), np.arange(150, 1500, 25), 1.4, marine=True)
    offset, peak = line.headers.offset, line.survey.band.peak
    path = np.hypot(offset, 2 * depth)
    floor = arrival(line, path / 1500) * np.sqrt(300 / path)[:, None]
    raw = np.float32(floor + arrival(line, offset / 1500) * (100 / offset)[:, None])
    known, unknown = (
        size((subtract_direct_wave(raw, line.time, offset, 1500, peak, water) - floor)[:4]) / size(floor[:4])
        for water in (np.full(len(line), depth + 3.0), None)
    )
    assert known < min(0.2, unknown / 3)


def test_cleaning_is_the_same_on_disk_and_on_two_threads(sea, tmp_path, monkeypatch):
    monkeypatch.setattr("vtiflow.processing.passes.BLOCK_TRACES", 200)
    monkeypatch.setenv("VTIFLOW_THREADS", "1")
    alone = clean_in_one_pass(sea[0])
    monkeypatch.setenv("VTIFLOW_THREADS", "2")
    clean_in_one_pass(sea[0], tmp_path / "clean.npy")
    stored = Line.open(tmp_path / "clean.npy")
    assert np.array_equal(stored.traces[:], alone.traces)
    assert stored.survey.band.peak == pytest.approx(20, rel=0.15)


def test_spikes_of_up_to_three_samples_go_and_nothing_else(sea):
    signal = sea[1][:40] + 0.01 * np.random.default_rng(2).standard_normal(sea[1][:40].shape, np.float32)
    assert remove_spikes(signal)[1] == 0
    spiky = signal.copy()
    spiky[0, 0] = spiky[1, -1] = spiky[2, 300] = 50
    spiky[3, 100:103] = [40, -70, 25]
    mended, count = remove_spikes(spiky)
    assert count == 4
    assert np.abs(mended - signal).max() < 0.1


def test_a_band_beyond_nyquist_is_refused(sea):
    with pytest.raises(InputError, match="band_high_hz"):
        plan_cleaning(sea[0], TimeProcessingSettings(band_high_hz=200), DEFAULTS)


def test_the_gain_undoes_a_power_of_time_and_ignores_an_empty_tail(sea, noise):
    line = sea[0]
    time = line.time.values
    traces = noise(line, 1.0) * (np.maximum(time, 0.1) ** -1.5 * (time > 0.4) * (time < 2) + 0.003)
    assert gain_power(traces, line.time, line.headers.offset) == pytest.approx(1.5, abs=0.15)


def test_bad_traces_are_dropped_and_good_ones_kept(sea, noise):
    raw = sea[0]
    recipe = plan_cleaning(raw, DEFAULTS, DEFAULTS)
    assert find_bad_traces(raw, recipe).kept.all()
    traces = raw.traces.copy()
    traces[100] *= 0.01
    traces[301] = noise(raw, 20)[0]
    traces[502] = 0.7 * np.sin(2 * np.pi * 33 * raw.time.values)
    raw = replace(raw, traces=traces)
    recipe = find_bad_traces(raw, recipe)
    assert np.flatnonzero(~recipe.kept).tolist() == [100, 301, 502]
    assert len(apply_recipe(raw, recipe, None)) == len(raw) - 3
    assert built_in("trace_edits")().describe(recipe) == "3 killed"


@pytest.fixture(scope="module")
def land(empty_line, arrival, noise):
    line = empty_line(np.arange(12) * 40, np.arange(-500, 501, 10), 1.6, marine=False, peak=25)
    events = [(0.4, 1900), (0.62, 2050), (0.9, 2300), (1.05, 2400), (1.3, 2600)]
    traces = sum(arrival(line, np.hypot(t0, line.headers.offset / v)) for t0, v in events)
    return replace(line, traces=traces + noise(line, 0.02))


def test_ground_roll_is_removed(land, arrival):
    roll = 6 * arrival(land, 0.05 + np.abs(land.headers.offset) / 420, peak=10)
    raw = replace(land, traces=land.traces + roll)
    recipe = plan_linear_noise(raw, bare(raw), DEFAULTS)
    assert size(apply_recipe(raw, recipe, None).traces - land.traces) < 0.15 * size(roll)


def test_a_line_without_slow_noise_gets_no_fk_filter_even_with_statics(land):
    statics = np.random.default_rng(3).uniform(-0.02, 0.02, len(land))
    recipe = plan_linear_noise(land, bare(land).with_step(Statics, seconds=statics), DEFAULTS)
    assert recipe.step(LinearNoise).fk_velocity is None
    assert not recipe.step(LinearNoise).ground_roll


def test_shot_and_receiver_strengths_are_divided_out_and_offset_behaviour_kept(land):
    headers, random = land.headers, np.random.default_rng(4)
    station = np.unique(headers.receiver_x, return_inverse=True)[1]
    strength = np.exp(random.normal(0, 0.5, 12)[headers.shot] + random.normal(0, 0.5, 200)[station])
    fading = np.exp(-np.abs(headers.offset) / 300)
    raw = replace(land, traces=(land.traces * (strength * fading)[:, None]).astype(np.float32))
    left = np.log(balance_amplitudes(raw, bare(raw)).step(built_in("amplitudes")).scalars * strength)
    assert left.std() < 0.12
    assert np.log(balance_amplitudes(land, bare(land)).step(built_in("amplitudes")).scalars).std() < 0.01


@pytest.fixture(scope="module")
def reflectivity(land):
    random = np.random.default_rng(6)
    return random.normal(size=land.traces.shape) * (random.random(land.traces.shape) < 0.1)


def convolved(line, reflectivity, wavelet):
    traces = np.array([np.convolve(trace, wavelet)[: line.time.size] for trace in reflectivity])
    return replace(line, traces=traces.astype(np.float32))


def likeness(a, b):
    return float(np.vdot(a, b) / size(a) / size(b))


MINIMUM_PHASE = 0.75 ** np.arange(30) * np.sin(2 * np.pi * 25 * 0.004 * np.arange(1, 31))


def test_predictive_deconvolution_removes_a_reverberation(land, reflectivity):
    ringing = np.zeros(300)
    ringing[::35] = (-0.6) ** np.arange(9)
    raw = convolved(land, reflectivity, np.convolve(MINIMUM_PHASE, ringing))
    wanted = apply_recipe(convolved(land, reflectivity, MINIMUM_PHASE), bare(land), None).traces
    recipe = design_deconvolution(raw, bare(raw), TimeProcessingSettings(deconvolution="predictive"))
    assert (
        likeness(apply_recipe(raw, recipe, None).traces, wanted) > 0.97 > 0.85 > likeness(raw.traces, wanted)
    )


def test_spiking_deconvolution_gives_the_band_limited_reflectivity(land, reflectivity):
    raw = convolved(land, reflectivity, MINIMUM_PHASE)
    wanted = apply_recipe(convolved(land, reflectivity, [1.0]), bare(land), None).traces
    recipe = design_deconvolution(raw, bare(raw), TimeProcessingSettings(deconvolution="spiking"))
    assert likeness(apply_recipe(raw, recipe, None).traces, wanted) > 0.97


def test_a_minimum_phase_wavelet_becomes_symmetric_about_its_onset(land, reflectivity):
    recipe = design_zero_phase(convolved(land, reflectivity, MINIMUM_PHASE), bare(land))
    spike = np.ones((len(land), 1)) * (np.arange(land.time.size) == 200) + 1e-9
    wavelet = apply_recipe(convolved(land, spike, MINIMUM_PHASE), recipe, None).traces[0, 180:221]
    assert wavelet.argmax() == 20
    assert likeness(wavelet, wavelet[::-1]) > 0.97


@pytest.mark.parametrize(
    "name", ["trace_edits", "designature", "statics", "linear_noise", "amplitudes", "deconvolution"]
)
def test_a_step_that_is_switched_off_plans_nothing(land, name):
    off = dict.fromkeys(
        ("bad_trace_removal", "refraction_statics", "fk_filter", "amplitude_balancing"), False
    )
    off |= {"reversed_station_turning": False, "surface_consistent_deconvolution": False, "wavelet": "none"}
    step, recipe = built_in(name), bare(land)
    assert step.plan(land, recipe, step.settings(**step.chosen(TimeProcessingSettings(**off))), {}) is recipe
