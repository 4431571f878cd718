"""The confidence on a ray-traced line, with its true earth and with faults put in."""

import re
from dataclasses import replace

import numpy as np
import pytest

from tests.analytic import ricker
from tests.quality.flat_beds import BAND, TOPS, at, judge, judged, noise_like, weigh
from vtiflow.data import Axis, Band, Earth
from vtiflow.quality import (
    agreement as _agreement,
    joined,
    partial_stacks,
)
from vtiflow.quality.agreement import measure_agreement, moveout_left
from vtiflow.quality.layer_check import check_layers
from vtiflow.quality.odd_and_even import halves
from vtiflow.quality.time_zero import peak_delay, wavelet_delay
from vtiflow.signal import shift


def test_the_true_earth_is_vouched_for_at_every_reflector_but_not_at_the_ends(line, earth):
    confidence, notes, evidence = judge(line, earth)
    assert not notes.warnings
    assert (confidence.x, confidence.vertical) == (earth.x, earth.z)
    assert at(confidence, earth.x.values.mean(), np.array(TOPS[1:])).min() > 0.6
    assert at(confidence, 0, np.array(TOPS[1:])).max() < 0.5
    assert moveout_left(evidence.agreement, evidence.judged)[0] < 2


def test_noise_as_strong_as_the_reflections_does_not_shake_it(line, earth):
    noisy = replace(
        line, traces=line.traces[:] + 0.3 * np.abs(line.traces[:]).max(1).mean() * noise_like(line)
    )
    assert not judge(noisy, earth)[1].warnings


def test_the_shift_between_offsets_measures_an_error_in_velocity(line, earth):
    evidence = weigh(line, joined(partial_stacks(line, replace(earth, vp0=1.015 * earth.vp0))))
    assert np.median(evidence.agreement.shift[evidence.judged]) > 0
    assert np.median(evidence.velocity_error[evidence.judged]) == pytest.approx(0.015, rel=0.3)


def test_only_the_side_with_a_wrong_velocity_is_doubted(line, earth):
    middle = earth.x.values.mean()
    fast = 1 + 0.08 * np.clip((earth.x.values - middle) / 300, 0, 1)
    confidence, notes, _ = judge(line, replace(earth, vp0=earth.vp0 * fast[:, None].astype(np.float32)))
    assert at(confidence, middle - 500, 680) > 0.5 > at(confidence, middle + 600, 700)
    assert "near and far offsets disagree" in notes.doubts[0]
    start, end = map(float, re.search(r"(\S+) to (\S+) km along", notes.doubts[0]).groups())
    assert middle - 500 < 1000 * start < 1000 * end
    assert not notes.failures


def test_reflections_under_louder_noise_that_repeats_are_doubtful_but_no_failure(line, stacks):
    good = weigh(line, stacks)
    found = replace(good.agreement, semblance=good.agreement.semblance / 3, chance=good.agreement.chance / 3)
    notes = judged(replace(good, agreement=found), line).notes
    assert "surface waves" in notes.doubts[0]
    assert not notes.failures


def test_pure_noise_fails(line, earth):
    confidence, notes, _ = judge(replace(line, traces=noise_like(line)), earth)
    assert "The image is noise" in notes.failures[0]
    assert not confidence.values.any()


def test_reversed_channels_fail_with_the_cause(line, earth):
    traces = line.traces[:].copy()
    for shot in np.unique(line.headers.shot):
        rows = np.flatnonzero(line.headers.shot == shot)
        traces[rows] = traces[rows[::-1]]
    assert "channels in reverse order" in judge(replace(line, traces=traces), earth)[1].failures[0]


def test_ringing_that_is_flat_and_repeats_is_no_reflection(line, stacks):
    ringing = np.broadcast_to(np.sin(2 * np.pi * 20 * stacks.time.values), stacks.values.shape)
    evidence = weigh(line, replace(stacks, values=ringing.astype(np.float32)))
    assert np.median(evidence.agreement.semblance) > 0.9
    assert evidence.flat.max() < 0.5


def test_a_line_fifty_times_smaller_and_eight_times_slower_gets_the_same_confidence(line, earth):
    def scaled(axis, factor):
        return Axis(axis.start * factor, axis.step * factor, axis.size)

    length, duration = 1 / 50, 8 / 50
    ends = {name: getattr(line.headers, name) * length for name in ("source_x", "receiver_x")}
    band = Band(*(hertz / duration for hertz in (BAND.low, BAND.peak, BAND.high)))
    survey = replace(line.survey, x=scaled(line.survey.x, length), band=band)
    small = replace(
        line, time=scaled(line.time, duration), headers=replace(line.headers, **ends), survey=survey
    )
    slow = Earth(scaled(earth.x, length), scaled(earth.z, length), earth.vp0 / 8, earth.epsilon, earth.delta)
    (large, *_), (little, notes, _) = judge(line, earth), judge(small, slow)
    assert not notes.warnings
    assert np.mean((large.values >= 0.5) == (little.values >= 0.5)) > 0.95


def test_chunks_and_tiles_change_nothing(line, earth, stacks, monkeypatch):
    whole = measure_agreement(stacks)
    monkeypatch.setattr(_agreement, "_COLUMNS_AT_ONCE", 20)
    pieced = measure_agreement(joined(part for n in range(3) for part in partial_stacks(line, earth, n, 3)))
    assert pieced.x == whole.x
    np.testing.assert_allclose(pieced.semblance, whole.semblance, atol=0.02)


def test_the_halves_share_no_shot(line):
    odd, even = halves(line)
    assert len(odd) + len(even) == len(line)
    assert not set(odd.headers.shot) & set(even.headers.shot)
    assert np.array_equal(even.traces[:3], line.traces[:][line.headers.shot % 2 == 1][:3])


def with_direct_wave(line, late):
    """The line at sea, with a direct wave, and with everything ``late`` seconds late."""
    lag = line.time.values - np.abs(line.headers.offset)[:, None] / 1490
    traces = line.traces[:] + 3 * np.abs(line.traces[:]).max() * ricker(lag, 18)
    delays = np.full(len(line), late)
    return replace(line, traces=shift(traces, line.time, delays), survey=replace(line.survey, marine=True))


@pytest.mark.parametrize(("recorded", "cleaning"), [(0, 0), (0.035, 0.012), (0.035, -0.035)])
def test_the_direct_wave_gives_the_delay_that_cleaning_leaves(line, recorded, cleaning):
    raw, clean = with_direct_wave(line, recorded), with_direct_wave(line, recorded + cleaning)
    assert wavelet_delay(raw, clean) == pytest.approx(recorded + cleaning, abs=0.003)


def test_a_shallow_reflection_is_not_taken_for_a_missing_direct_wave(line):
    arrival = np.hypot(line.headers.offset, 2 * 80)[:, None] / 1500
    muted = replace(with_direct_wave(line, 0), traces=ricker(line.time.values - arrival, 18))
    assert np.isnan(wavelet_delay(muted, muted))


@pytest.mark.parametrize(("polarity", "periods"), [(1, 0), (-1, 0.5)])
def test_the_sea_floor_shows_a_reversed_polarity(stacks, polarity, periods):
    sample, period = stacks.sample(), 0.05
    turned = replace(sample, values=polarity * sample.values)
    delay = peak_delay(np.nan, turned, np.full(sample.x.size, 0.3), period)
    assert delay / period == pytest.approx(periods, abs=0.05)


@pytest.mark.parametrize(("share", "is_vouched"), [(0.1, True), (0.9, False)])
def test_nothing_is_vouched_for_where_the_image_is_mostly_multiples(
    line, stacks, folded_model, share, is_vouched
):
    model = replace(folded_model, depth=np.outer([150, 300, 520], np.ones(folded_model.x.size)), water=True)
    evidence = weigh(line, stacks)
    evidence = replace(evidence, multiples=share * (evidence.agreement.depth > 600))
    column, times = evidence.agreement.x.size // 2, evidence.agreement.time
    above, below = judged(evidence, line).confidence[column, times.nearest(np.array([0.5, 0.88]))]
    assert above >= 0.5
    assert (below >= 0.5) == is_vouched == (check_layers(model, evidence).unconfirmed[-1] < 0.5)
