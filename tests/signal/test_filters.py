"""The interpolator, the filters and the band estimate, against closed forms."""

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from tests.analytic import ricker
from vtiflow.data import Axis, Band
from vtiflow.signal import (
    autocorrelation,
    balance,
    band_pass,
    convolve_causal,
    envelope,
    estimate_band,
    interpolate,
    minimum_phase,
    oversample,
    peak_position,
    prediction_error_filter,
    reject_slow,
    row_quantile,
    running_maximum,
    shift,
    slow_event_strength,
    smooth,
)

TIME = Axis(0, 0.004, 501)


def pulse(delay, peak=20.0):
    return ricker(TIME.values - np.asarray(delay)[..., None], peak)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.floats(0, 75), st.floats(0, 6.3))
def test_interpolation_meets_its_stated_error(frequency, phase):
    places = np.linspace(0.1, 1.9, 777)
    found = interpolate(np.cos(2 * np.pi * frequency * TIME.values + phase), TIME, places)
    assert np.abs(found - np.cos(2 * np.pi * frequency * places + phase)).max() < 0.005


def test_interpolation_keeps_samples_and_gives_zero_outside():
    trace = np.random.default_rng(0).normal(size=TIME.size).astype(np.float32)
    assert np.array_equal(oversample(trace, TIME, 4)[0][::4], trace)
    assert not interpolate(trace, TIME, np.array([-0.01, 2.01, np.nan])).any()


@pytest.mark.parametrize(("traces", "places"), [((3, 1), (4,)), ((), (2, 3)), ((2, 3), ()), ((2, 3), (2, 1))])
def test_traces_and_positions_broadcast_together(traces, places):
    random = np.random.default_rng(0)
    delays, wanted = random.uniform(0.9, 1.1, traces), random.uniform(0.9, 1.1, (*places, 5))
    expected = ricker(wanted - delays[..., None], 20.0)
    np.testing.assert_allclose(interpolate(pulse(delays), TIME, wanted), expected, atol=0.005)


def test_a_shift_delays_each_trace_and_can_keep_mutes():
    delays = np.array([0.0013, -0.0207])
    assert np.abs(shift(pulse([1, 1]), TIME, delays) - pulse(1 + delays)).max() < 0.005
    step = np.tile(TIME.values > 1, (2, 1))
    assert not shift(step, TIME, delays, keep_mutes=True)[:, TIME.values < 0.975].any()


def test_the_peak_of_a_parabola_is_exact():
    assert peak_position(-((np.arange(9) - np.array([[3.3], [20]])) ** 2)) == pytest.approx([3.3, 8])


def test_the_band_pass_keeps_the_wavelet_and_rejects_the_rest():
    hum = np.hanning(TIME.size) * (np.sin(2 * np.pi * 90 * TIME.values) + np.sin(2 * np.pi * TIME.values))
    assert np.abs(band_pass(pulse(1.0) + hum, TIME.step, Band(5, 20, 55)) - pulse(1.0)).max() < 0.03


def test_envelope_and_balance_follow_the_modulation():
    level = np.exp(-TIME.values)
    wave = level * np.sin(2 * np.pi * 25 * TIME.values)
    assert envelope(wave)[50:-50] == pytest.approx(level[50:-50], rel=0.03)
    assert envelope(balance(wave, 40))[50:-50] == pytest.approx(np.sqrt(2), rel=0.1)


@pytest.mark.parametrize("peak", [10.0, 35.0])
def test_the_band_is_that_of_the_wavelet_in_spite_of_noise_and_swell(peak):
    random = np.random.default_rng(1)
    traces = pulse(random.uniform(0.4, 1.9, (100, 6)), peak).sum(axis=1) + 0.01 * random.normal(
        size=(100, 501)
    )
    traces[::15] += 10 * np.sin(2 * np.pi * 2 * TIME.values)
    band = estimate_band(traces, TIME)
    assert band.peak == pytest.approx(peak, rel=0.15)
    assert band.low < 0.45 * peak
    assert 2 * peak < band.high < 3 * peak


def test_fk_rejects_slow_events_and_keeps_fast_ones_across_a_gap():
    offset = np.delete(np.arange(0, 600, 5.0), 40)
    fast, slow = pulse(0.8 + offset / 4000), 3 * pulse(0.2 + offset / 450, 10)
    left = reject_slow(fast + slow, TIME.step, offset, 5.0, 1000) - fast
    assert np.linalg.norm(left[10:-10]) < 0.1 * np.linalg.norm(slow)
    strengths = [slow_event_strength(traces, TIME.step, offset, 5.0, 1000) for traces in (fast + slow, fast)]
    assert strengths[0] > 5 > 0.2 > strengths[1]


def test_prediction_undoes_a_reverberation():
    ringing = np.zeros((1, 400))
    ringing[0, ::30] = (-0.5) ** np.arange(14)
    operator = prediction_error_filter(autocorrelation(ringing, 60), 20, 40)
    assert operator[30] == pytest.approx(0.5, abs=0.01)
    assert np.abs(convolve_causal(ringing, operator)[0, 1:]).max() < 0.01


def test_minimum_phase_is_that_of_a_minimum_phase_wavelet():
    wavelet = np.pad(np.convolve([1, -0.6], [1, 0.8, 0.4]), (0, 100))
    frequency, phase = minimum_phase(autocorrelation(wavelet[None], 40), 1.0)
    assert phase == pytest.approx(np.angle(np.fft.rfft(wavelet, 2 * len(frequency) - 2)), abs=0.01)


@pytest.mark.parametrize("width", [0.5, 3, 12.7, 200])
def test_smoothing_is_two_running_means_even_if_wider_than_the_trace(width):
    values, size = np.random.default_rng(0).normal(size=(40, 3)).T, 2 * int(width / 2) + 1
    twice = uniform_filter1d(uniform_filter1d(values, size, mode="constant"), size, mode="constant")
    assert smooth(values, width) == pytest.approx(twice, abs=1e-12)


@pytest.mark.parametrize("size", [1, 2, 7, 24])
def test_quick_quantiles_and_running_maxima_are_the_usual_ones(size):
    values = np.random.default_rng(0).random((size, size))
    for share in (0, 0.3, 0.5, 1):
        assert row_quantile(values, share) == pytest.approx(np.quantile(values, share, 1, keepdims=True))
    for reach in (0, 1, 5):
        assert np.array_equal(running_maximum(values, reach), maximum_filter1d(values, 2 * reach + 1, 0))
