"""Noise that is far louder than its surroundings: spikes, swell and ground-roll bursts."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy import fft
from scipy.ndimage import maximum_filter1d

from vtiflow._runtime import Array, kernel
from vtiflow.data import Axis, Band
from vtiflow.signal import padded_size, ramp, smooth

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


@kernel()
def _roughness(padded: Array, rough: Array) -> None:
    """The size of each sample's fourth difference."""
    for row in range(len(rough)):
        a, out = padded[row, _SPIKE_WINDOW - 2 :], rough[row]
        b, c, d, e = a[1:], a[2:], a[3:], a[4:]
        for i in range(len(out)):
            out[i] = abs(a[i] + e[i] - 4 * (b[i] + d[i]) + 6 * c[i])


def _suspects(padded: Array) -> tuple[Array, Array]:
    """The rows and samples that are far rougher than their trace, and the roughest within half a window."""
    size, reach = padded.shape[1] - 2 * _SPIKE_WINDOW, _SPIKE_WINDOW // 2
    rough = np.empty((len(padded), size), padded.dtype)
    _roughness(padded, rough)
    row, sample = np.divmod(np.flatnonzero(rough > _SUSPECT_ROUGHNESS * _row_medians(rough[:, ::4])), size)
    for step in (*range(1, reach + 1), *range(-reach, 0)):
        peak = rough[row, sample] >= rough[row, np.clip(sample + step, 0, size - 1)]
        row, sample = row[peak], sample[peak]
    return row, sample


def _row_medians(values: Array) -> Array:
    """As ``[row, 1]``. numpy sorts with vector instructions, several times as fast as it finds a median."""
    ranked, size = np.sort(values), values.shape[1]
    return np.asarray(ranked[:, (size - 1) // 2 : size // 2 + 1].mean(axis=1, keepdims=True))


def remove_spikes(traces: Array) -> tuple[Array, int]:
    """The traces with their spikes bridged, and how many there were.

    A spike is a run of up to three samples whose replacement by the smoothest curve through their
    neighbours takes away 99% of the local energy of the fourth difference. No wavelet does that.
    """
    padded = np.pad(traces, ((0, 0), (_SPIKE_WINDOW, _SPIKE_WINDOW)))
    row, sample = _suspects(padded)
    columns = sample[:, None] + np.arange(2 * _SPIKE_WINDOW + 1)
    windows = padded[row[:, None], columns].astype(float)
    difference = np.diff(np.eye(2 * _SPIKE_WINDOW + 1), 4, axis=0)
    roughness = windows @ difference.T
    # The cut edge of a trace or a mute is rough too, so there a spike must also tower over the whole trace.
    at_edge, floor = np.any(windows == 0, axis=1), np.zeros(len(row))
    cut, which = np.unique(row[at_edge], return_inverse=True)
    floor[at_edge] = 5 * traces[cut].std(axis=1)[which]
    least, spikes = _ROUGHNESS_LEFT * np.sum(roughness**2, axis=1), np.zeros_like(windows)
    for width in range(1, _WIDEST_SPIKE + 1):
        for first in range(_SPIKE_WINDOW - width + 1, _SPIKE_WINDOW + 1):
            gap = slice(first, first + width)
            excess = roughness @ np.linalg.pinv(difference[:, gap]).T
            left = np.sum((roughness - excess @ difference[:, gap].T) ** 2, axis=1) * 3 ** (width - 1)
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
        live = traces[:, np.minimum(np.arange(coarse) * size // coarse, time.size - 1)] != 0
        for rows in neighbourhoods:
            leeway = (
                min(np.ptp(distance[rows]) / (2 * velocity), _MOST_LEEWAY / peak)
                * coarse
                / (size * time.step)
            )
            loudest = maximum_filter1d(level[rows], 2 * round(leeway) + 1)
            ranked = np.sort(np.where(live[rows], loudest, np.inf), axis=0)
            usual[rows] = ranked[live[rows].sum(axis=0) // 2, np.arange(coarse)]
        ratio = level / (usual + 1e-3 * level.mean() + 1e-30)
        # A trace that is noisy most of the time is noisy under the loud reflections too.
        ratio = np.maximum(ratio, _row_medians(ratio))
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
