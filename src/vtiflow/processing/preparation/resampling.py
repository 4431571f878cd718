"""Resampling of records that were sampled far more finely than their band needs."""

from dataclasses import replace

import numpy as np
from scipy import fft
from scipy.ndimage import uniform_filter1d

from vtiflow._runtime import Array, PathLike, record, remark
from vtiflow.data import Axis, Line
from vtiflow.processing.noise.bursts import remove_spikes
from vtiflow.processing.passes import sample_rows
from vtiflow.signal import apply_response, ramp

_SILENT = 1e-4
"""Of the peak power, once each window of each trace is as loud as any other. What is weaker is nothing."""
_ABOVE_FLOOR = 2.0
"""Nor does one that is not this many times as strong as the white noise of the top octave."""
_WINDOWS, _FREQUENCIES = 8, 64
"""The spectrum is measured in so many windows of time, at about so many frequencies."""
_FAR_TOO_FINE = 0.3
"""A line is resampled only if all that it holds lies under this share of Nyquist's frequency."""
_PASSED = 0.85
"""The share of the new Nyquist frequency up to which the anti-alias filter changes nothing."""


def highest_frequency(traces: Array) -> float:
    """The share of Nyquist's frequency above which ``traces`` hold white noise at most, at every time."""
    length = traces.shape[1] // _WINDOWS
    if length < _FREQUENCIES:
        return 1.0
    faded = traces * ramp(np.arange(traces.shape[1]), 0, length / 8).astype(float)  # no cut edge
    padded = np.pad(faded, ((0, 0), (length // 2, 0)))
    windows = np.lib.stride_tricks.sliding_window_view(padded, length, axis=1)[:, :: length // 2]
    power = np.abs(fft.rfft(windows * np.blackman(length))) ** 2
    power = np.mean(power / (np.sum(windows**2, axis=-1, keepdims=True) + 1e-300), axis=0)
    power = uniform_filter1d(power, max(length // (2 * _FREQUENCIES), 1))
    floor = np.median(power[:, power.shape[1] // 2 :], axis=1, keepdims=True)
    held = np.any(power > np.maximum(_SILENT * power.max(), _ABOVE_FLOOR * floor), axis=0)
    return float((np.flatnonzero(held)[-1] + 1) / len(held)) if held.any() else 1.0


def resampled(line: Line, path: PathLike | None) -> Line:
    """The ``line`` at the coarsest interval that loses nothing, stored at ``path``; or else as it is.

    The interval grows by a power of two. Spikes are bridged first, since the filter would spread them.
    """
    highest = highest_frequency(remove_spikes(line.traces[sample_rows(line)])[0])
    if highest > _FAR_TOO_FINE:
        return line
    factor = 2 ** int(np.log2(_PASSED / highest))
    time = Axis(0.0, factor * line.time.step, (line.time.size - 1) // factor + 1)

    def coarser(rows: slice) -> Array:
        traces = line.traces[rows]
        smooth = apply_response(remove_spikes(traces)[0], 1.0, lambda f: ramp(2 * factor * f, 1, _PASSED))
        return np.asarray((smooth * np.logical_or.accumulate(traces != 0, axis=1))[:, ::factor])

    remark(
        f"The records hold nothing above {highest / 2 / line.time.step:.0f} Hz, so they were resampled from "
        f"{1e3 * line.time.step:g} to {1e3 * time.step:g} ms. prepare.resample=false keeps their interval."
    )
    record(resampled_interval_ms=1e3 * time.step)
    return replace(line, time=time).write(path, ((rows, coarser(rows)) for rows in line.blocks()))
