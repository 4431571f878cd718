"""Noise that is far louder than its surroundings: spikes, swell and ground-roll bursts."""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise

import numpy as np
from scipy import fft

from vtiflow._runtime import Array, kernel
from vtiflow.data import Axis, Band
from vtiflow.signal import padded_size, ramp, row_quantile, running_maximum, smooth

_SPIKE_WINDOW = 10
"""The number of samples on each side of a suspected spike that are used to test it."""
_WIDEST_SPIKE = 3
"""The most consecutive samples that count as one spike."""
_SWELL_NEIGHBOURS = 32
"""The number of traces of like offset with which a trace is compared for swell noise."""
_MOST_LEEWAY = 3.6
"""The most moveout, in dominant periods, that is allowed for between a trace and its neighbours."""
_SUSPECT_ROUGHNESS = 10
"""A sample is tested as a spike if its fourth difference is this many times the trace's median."""
_ROUGHNESS_LEFT = 0.01
"""Removing a true spike leaves less than this share of the energy of the fourth difference."""
_SWELL_THRESHOLD = 2.0
"""Swell is attenuated above this multiple of the neighbours' amplitude. A lower one removes more noise, and
risks more signal."""
_GROUND_ROLL_THRESHOLD = 1.2
"""The same for ground roll. It is lower, and the step is kept only where it improves a trial stack."""
_DIFFERENCE = np.diff(np.eye(2 * _SPIKE_WINDOW + 1), 4, axis=0)
"""From the samples of a window to their fourth differences."""


@kernel()
def _roughness(padded: Array, rough: Array) -> None:
    """The size of each sample's fourth difference."""
    for row in range(len(rough)):
        a, out = padded[row, _SPIKE_WINDOW - 2 :], rough[row]
        b, c, d, e = a[1:], a[2:], a[3:], a[4:]
        for i in range(len(out)):
            out[i] = abs(a[i] + e[i] - 4 * (b[i] + d[i]) + 6 * c[i])


@kernel()
def _mark_suspects(rough: Array, usual: Array, suspect: Array) -> None:
    """Mark the samples that are far rougher than their trace, and the roughest within half a window.

    Bridging a spike leaves the ends of its window as rough as they were, which rules out nearly all wavelets.
    """
    size, reach, window = rough.shape[1], _SPIKE_WINDOW // 2, _SPIKE_WINDOW - 2
    for row in range(len(rough)):
        own, least = rough[row], _SUSPECT_ROUGHNESS * usual[row, 0]
        for i in range(size):
            if own[i] <= least or own[i] < own[max(i - 1, 0)] or own[i] < own[min(i + 1, size - 1)]:
                continue
            is_peak, ends, whole = True, 0.0, 0.0
            for k in range(max(i - window, 0), min(i + window + 1, size)):
                energy = np.float64(own[k]) ** 2
                is_peak &= abs(k - i) > reach or own[i] >= own[k]
                ends, whole = ends + energy * (abs(k - i) > _WIDEST_SPIKE + 1), whole + energy
            is_cut = i < window or i >= size - window
            suspect[row, i] = is_peak and (is_cut or ends < 2 * _ROUGHNESS_LEFT * whole)


def _suspects(padded: Array) -> tuple[Array, Array]:
    """The rows and samples that may be spikes."""
    rough = np.empty((len(padded), padded.shape[1] - 2 * _SPIKE_WINDOW), padded.dtype)
    suspect = np.zeros(rough.shape, bool)
    _roughness(padded, rough)
    _mark_suspects(rough, row_quantile(rough[:, ::4], 0.5), suspect)
    return np.divmod(np.flatnonzero(suspect), rough.shape[1])


@cache
def _bridge(first: int, width: int) -> Array:
    """From a window's fourth differences to the excess of the ``width`` samples from its ``first``."""
    return np.linalg.pinv(_DIFFERENCE[:, first : first + width]).T


def remove_spikes(traces: Array) -> tuple[Array, int]:
    """The traces with their spikes bridged, and how many there were.

    A spike is a run of up to three samples whose replacement by the smoothest curve through their
    neighbours takes away 99% of the local energy of the fourth difference. No wavelet does that.
    """
    padded = np.pad(traces, ((0, 0), (_SPIKE_WINDOW, _SPIKE_WINDOW)))
    row, sample = _suspects(padded)
    columns = sample[:, None] + np.arange(2 * _SPIKE_WINDOW + 1)
    windows = padded[row[:, None], columns].astype(float)
    roughness = windows @ _DIFFERENCE.T
    # The cut edge of a trace or a mute is rough too, so there a spike must also tower over the whole trace.
    at_edge, floor = np.any(windows == 0, axis=1), np.zeros(len(row))
    cut, which = np.unique(row[at_edge], return_inverse=True)
    floor[at_edge] = 5 * traces[cut].std(axis=1)[which]
    least, spikes = _ROUGHNESS_LEFT * np.sum(roughness**2, axis=1), np.zeros_like(windows)
    for width in range(1, _WIDEST_SPIKE + 1):
        for first in range(_SPIKE_WINDOW - width + 1, _SPIKE_WINDOW + 1):
            gap = slice(first, first + width)
            excess = roughness @ _bridge(first, width)
            left = np.sum((roughness - excess @ _DIFFERENCE[:, gap].T) ** 2, axis=1) * 3 ** (width - 1)
            around = np.maximum(np.abs(np.delete(windows, gap, axis=1)).max(axis=1), floor)
            better = (left < least) & (np.abs(excess).max(axis=1) > around)
            least[better], spikes[better] = left[better], 0
            spikes[better, gap] = excess[better]
    found, place = np.nonzero(spikes)
    padded[row[found], columns[found, place]] -= spikes[found, place]
    return padded[:, _SPIKE_WINDOW:-_SPIKE_WINDOW], len(np.unique(found))


def attenuate_bursts(
    traces: Array,
    time: Axis,
    offset: Array,
    edges: Sequence[float],
    neighbours: int,
    threshold: float,
    peak: float,
    velocity: float,
) -> Array:
    """Scale whatever exceeds ``threshold`` times the median of its live neighbours down to that median.

    Amplitudes are compared at each time, in the frequency bands between ``edges``, in hertz. A trace's
    neighbours are ``neighbours`` traces of like ``offset``. Each of them contributes its loudest level within
    the moveout between them, so that a strong reflection is not taken for a burst. The scaling is real and
    varies slowly, so it changes no phase. ``peak`` is the dominant frequency in hertz, and a reflection is
    taken to cross the traces at twice the surface ``velocity``, in m/s.
    """
    distance = np.abs(offset)
    neighbourhoods = np.array_split(np.argsort(distance, kind="stable"), max(len(offset) // neighbours, 1))
    size = padded_size(time.size)
    frequency = fft.rfftfreq(size, time.step)
    spectra = fft.rfft(traces, size)
    noise, noisy = np.zeros_like(spectra), np.zeros(len(traces), bool)
    for low, high in pairwise(edges):
        window = ramp(frequency, 1.2 * high, 0.8 * high) * (
            ramp(frequency, 0.8 * low, 1.2 * low) if low else 1
        )
        kept = int(np.flatnonzero(window).max(initial=0)) + 1
        coarse = int(fft.next_fast_len(2 * kept))
        analytic = fft.ifft(spectra[:, :kept] * window[:kept], coarse)
        width = 2 / (high - low) * coarse / (size * time.step)
        level = np.sqrt(np.maximum(smooth(np.abs(analytic) ** 2, width), 0))
        usual = np.empty_like(level)
        live = (traces != 0).take(np.minimum(np.arange(coarse) * size // coarse, time.size - 1), axis=1)
        for rows in neighbourhoods:
            leeway = (
                min(np.ptp(distance[rows]) / (2 * velocity), _MOST_LEEWAY / peak)
                * coarse
                / (size * time.step)
            )
            loudest = running_maximum(level[rows].T, round(leeway))
            is_live = live[rows]
            loudest[~is_live.T] = np.inf
            loudest.sort()
            usual[rows] = loudest[np.arange(coarse), is_live.sum(axis=0) // 2]
        ratio = level / (usual + 1e-3 * level.mean() + 1e-30)
        # A trace that is noisy most of the time is noisy under the loud reflections too.
        ratio = np.maximum(ratio, row_quantile(ratio, 0.5))
        share = ramp(ratio, threshold, 1.5 * threshold) * (1 - 1 / np.maximum(ratio, 1))
        loud = share.any(axis=1)
        noise[loud, :kept] += fft.fft(analytic[loud] * share[loud])[:, :kept]
        noisy |= loud
    quiet = traces.astype(np.float32)
    quiet[noisy] -= fft.irfft(noise[noisy], size)[:, : time.size]
    return quiet


def remove_swell(traces: Array, time: Axis, offset: Array, peak: float, velocity: float) -> Array:
    """Attenuate bursts below 0.6 of the dominant frequency, judged against traces of like offset."""
    return attenuate_bursts(
        traces, time, offset, (0, 0.3 * peak, 0.6 * peak), _SWELL_NEIGHBOURS, _SWELL_THRESHOLD, peak, velocity
    )


def remove_ground_roll(traces: Array, time: Axis, offset: Array, band: Band, velocity: float) -> Array:
    """Attenuate, octave by octave, whatever is far louder than the rest of one record at that time."""
    edges = (0, *(band.peak * 2.0 ** np.arange(-1, 1.1, 1)), max(1.5 * band.high, 3 * band.peak))
    quiet = attenuate_bursts(
        traces, time, offset, edges, len(traces), _GROUND_ROLL_THRESHOLD, band.peak, velocity
    )
    return np.asarray(quiet * (traces != 0))
