"""The first arrival of a single trace: where its energy rises, which way it first moves, and its onset."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import maximum_filter1d

from vtiflow._runtime import Array, MadeRows, in_threads
from vtiflow.data import BLOCK_TRACES, Axis, Band, Line
from vtiflow.processing.noise.bursts import remove_spikes
from vtiflow.processing.noise.hum import remove_hum
from vtiflow.signal import apply_response, interpolate, peak_position, ramp, row_quantile

FASTEST_ARRIVAL = 9000.0
"""In m/s. Nothing arrives sooner than this would."""
LAGS = Axis(-2.5, 1 / 24, 97)
"""In periods: the window in which an arrival is studied, about the time at which it is expected."""
_QUIET = LAGS.values < -1.0
"""The part of that window which shows the noise."""
_EARLY = (LAGS.values >= -0.5) & (LAGS.values <= 1.0)
"""The part in which the first lobe may peak."""
_MATCHED = np.abs(LAGS.values - 0.25) <= 1.0
"""The part in which two traces are compared: the quiet just before the arrival, and its first cycle."""
_LEAST_RISE = 5.0
"""Below this ratio of the energy ahead to that behind, nothing has arrived."""
_PRECURSOR, _SOON = 3e-4, 4
"""What has this share of the energy that follows within so many periods is a precursor, not the arrival: the
sound of the blow, P waves on a shear line, or a filter's ringing."""
_LEAST_LOBE, _NEXT_LOBE = 0.1, round(0.6 / LAGS.step)
"""A first lobe has this share of the greatest amplitude within so many lags, which reach the next lobe."""
_RINGING = 0.03
"""The share of an arrival's peak at which filters and interpolation may ring ahead of it."""
_OVER_NOISE = 3.0
"""It also stands this many times above the rms of the noise before it."""
_CLEAR = 15.0
"""An arrival this many times its noise shows even a weak first lobe, so its first motion is sure."""


class Detector(NamedTuple):
    """How a first arrival is told from what comes before it."""

    low_cut: float
    """The corner of a causal Butterworth filter, as a share of the dominant frequency."""
    poles: int
    certain_rise: float
    """The ratio of the energy ahead to that behind at which the search for an arrival ends."""
    fastest: float = FASTEST_ARRIVAL
    """In m/s. The search starts at the time that this velocity gives for the trace's offset."""


BROAD = Detector(0.3, 1, 30.0)
"""Keeps the shape of the first lobe, and passes over whatever is faint."""
KEEN = Detector(0.9, 4, 8.0)
"""Finds a weak head wave under low-frequency noise, such as the ground roll that correlation with a sweep
spreads ahead of the first arrival."""


@dataclass(frozen=True)
class FirstMotions:
    """What each trace shows by itself."""

    rise: Array
    """Seconds at which its energy first rises steeply; NaN if it nowhere does."""
    sign: Array
    """Of its first lobe; zero where noise could hide that lobe."""


def mended(line: Line) -> Line:
    """A raw ``line`` whose traces lose their spikes and hum as they are read."""
    traces = MadeRows(line.traces.shape, lambda rows: remove_hum(remove_spikes(line.traces[rows])[0])[0])
    return replace(line, traces=traces)


def quietened(traces: Array, time: Axis, band: Band, detector: Detector = BROAD) -> Array:
    """The ``traces`` of a ``mended`` line without bias and noise above the ``band``.

    The low cut is causal and the high cut is gentle, since any other filter would ring ahead of an onset.
    """
    angles = np.pi * ((np.arange(detector.poles)[:, None] + 0.5) / detector.poles + 0.5)
    poles = detector.low_cut * band.peak * np.exp(1j * angles)
    return apply_response(
        traces - row_quantile(traces, 0.5),
        time.step,
        lambda f: ramp(f, 2.5 * band.high, band.high) * np.prod(1j * f / (1j * f - poles), axis=0),
    )


def first_motions(
    line: Line, band: Band, rows: Array | None = None, detector: Detector = BROAD
) -> FirstMotions:
    """The first motions of some ``rows`` of a ``mended`` line, by default all, for a signal ``band``."""

    def measure(part: Array) -> Array:
        traces = quietened(line.traces[part], line.time, band, detector)
        window = max(round(0.5 / band.peak / line.time.step), 2)
        earliest = np.abs(line.headers.offset[part]) / detector.fastest / line.time.step
        rise = _energy_rise(traces, window, detector.certain_rise, earliest) * line.time.step
        windows = windows_at(traces, line.time, np.nan_to_num(rise), 1 / band.peak)
        is_clear = np.isfinite(rise) & (noise_of(windows) < 1 / _CLEAR)
        lobe = np.argmax(_stands_out(np.abs(windows), noise_of(windows)), axis=1)
        return np.array([rise, np.sign(windows[np.arange(len(part)), lobe]) * is_clear])

    rows = np.arange(len(line)) if rows is None else rows
    parts = np.array_split(rows, -(-len(rows) // BLOCK_TRACES))
    return FirstMotions(*np.concatenate(list(in_threads(measure, parts)), axis=1))


def windows_at(traces: Array, time: Axis, expected: Array, period: float) -> Array:
    """``[trace, lag]`` on ``LAGS`` about the ``expected`` seconds, scaled so that each arrival peaks at 1."""
    windows = interpolate(traces, time, expected[:, None] + period * LAGS.values)
    windows = windows - windows[:, _QUIET].mean(axis=1, keepdims=True)
    peak = np.maximum(np.abs(windows[:, _EARLY | _QUIET]).max(axis=1), _RINGING * np.abs(windows).max(axis=1))
    return np.asarray(windows / (peak[:, None] + 1e-30))


def noise_of(windows: Array) -> Array:
    """The rms of what comes before the arrival in each window."""
    return np.asarray(windows[:, _QUIET].std(axis=1))


def best_moves(windows: Array, pilots: Array, reach: float) -> tuple[Array, Array]:
    """The periods, up to ``reach``, by which each window lags its pilot, and their correlation then."""
    steps, matched = round(reach / LAGS.step), np.flatnonzero(_MATCHED)
    trials = sliding_window_view(windows, len(matched), axis=1)[
        :, matched[0] - steps : matched[0] + steps + 1
    ]
    pilots = pilots[:, matched]
    norms = np.linalg.norm(trials, axis=2) * np.linalg.norm(pilots, axis=1, keepdims=True)
    likeness = np.einsum("tml,tl->tm", trials, pilots) / (norms + 1e-30)
    return LAGS.step * (peak_position(likeness) - steps), likeness.max(axis=1)


def onset_lags(windows: Array, own_noise: Array) -> Array:
    """The lag in periods at which each window's first positive lobe begins; NaN if it has none.

    That is where the line through a quarter and three quarters of the lobe's height meets zero. Unlike a
    threshold, it does not come later as the noise grows. The windows may have been mixed with their
    neighbours, and ``own_noise`` is what each had before that.
    """
    each, index = np.arange(len(windows)), np.arange(LAGS.size)
    is_peak = (windows >= np.roll(windows, 1, axis=1)) & (windows > np.roll(windows, -1, axis=1))
    # Lining up noisy traces lines up some of their noise too, so a mean of them must show a larger lobe.
    is_peak &= _stands_out(windows, noise_of(windows)) & (
        windows > np.minimum(10 * own_noise, _LEAST_LOBE)[:, None]
    )
    peak = is_peak.argmax(axis=1)

    def crossing(share: float) -> Array:
        level = share * windows[each, peak]
        last = np.max(index * ((windows < level[:, None]) & (index < peak[:, None])), axis=1)
        below, above = windows[each, last], windows[each, last + 1]
        return np.asarray(last + np.clip((level - below) / np.maximum(above - below, 1e-9), 0, 1))

    place = 1.5 * crossing(0.25) - 0.5 * crossing(0.75)
    return np.where(is_peak.any(axis=1), LAGS.start + LAGS.step * place, np.nan)


def _stands_out(values: Array, noise: Array) -> Array:
    following = maximum_filter1d(np.abs(values), 2 * _NEXT_LOBE + 1, axis=1, mode="nearest")
    least = np.maximum(_LEAST_LOBE * following, np.maximum(_OVER_NOISE * noise, _RINGING)[:, None])
    return np.asarray((values > least) & _EARLY)


def _energy_rise(traces: Array, window: int, certain: float, earliest: Array) -> Array:
    """The sample at which the ratio of the energy ahead to the energy behind first peaks high.

    Each trace is searched from its ``earliest`` sample on.
    """
    total = np.pad(np.cumsum(np.square(traces, dtype=float), axis=1), ((0, 0), (1, 0)))
    sample = np.arange(traces.shape[1])
    ahead = (total[:, np.minimum(sample + window, len(sample))] - total[:, :-1]) / window
    # Before any samples lie behind, the trace's quietest stretch stands in for them.
    quiet = row_quantile(ahead, 0.05) + 1e-5 * ahead.max(axis=1, keepdims=True)
    quiet = quiet + _PRECURSOR * maximum_filter1d(ahead, 2 * _SOON * window + 1, origin=-_SOON * window)
    ratio = ahead / ((total[:, :-1] + 2 * window * quiet) / (sample + window) + quiet + 1e-300)
    ratio[sample < earliest[:, None]] = 0
    height = np.minimum(0.7 * ratio.max(axis=1, keepdims=True), certain)
    first = np.argmax(ratio >= height, axis=1)
    near = np.minimum(first[:, None] + np.arange(2 * window), len(sample) - 1)
    rise = first + np.take_along_axis(ratio, near, axis=1).argmax(axis=1)
    return np.where(ratio.max(axis=1) > _LEAST_RISE, rise, np.nan)
