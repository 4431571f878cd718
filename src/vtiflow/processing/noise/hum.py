"""Hum from power lines, and channels that ring at one frequency."""

import numpy as np
from scipy import fft

from vtiflow._runtime import Array, batches, kernel
from vtiflow.signal import peak_position, row_quantile, smooth

_MOST_LINES = 8
"""The most sinusoids that are removed from one trace."""
_PADDING = 4
"""Traces are padded to this multiple of their length, to locate a spectral line between their frequencies."""
_NEIGHBOURS = 24
"""The number of independent frequencies whose median power is the background of a spectral line."""
_PROMINENCE = 35.0
"""The least power of a line over that background. Reflections and random noise reach it on one trace in a
thousand."""
_FEWEST_CYCLES = 8
"""A sinusoid with fewer cycles than this in the trace is not taken for hum."""
_WINDOWS = 16
"""A trace's loudness is measured in a window of its length divided by this."""
_TRACES_AT_ONCE = 128
"""The padded spectra of so few traces stay in the processor's cache."""
_RUN = 64
"""A sinusoid is worked out for so many samples, which are then turned on by as many at a time."""


def remove_hum(traces: Array) -> tuple[Array, Array]:
    """The traces without their steady sinusoids, and which traces had any.

    Each sinusoid is fitted where the trace is quiet and subtracted from all of it.
    Unlike a notch filter, this leaves the reflections' spectrum whole.
    """
    traces, humming = np.array(traces, np.float32, order="C"), np.zeros(len(traces), bool)
    if traces.shape[1] >= 4 * _NEIGHBOURS:
        for run in batches(len(traces), _TRACES_AT_ONCE):
            humming[run] = _subtract_lines(traces[run])
    return traces, humming


def _subtract_lines(traces: Array) -> Array:
    """Take the sinusoids out of the ``traces`` in place, the strongest first. Returns which had any."""
    rows, humming = np.arange(len(traces)), np.zeros(len(traces), bool)
    for _ in range(_MOST_LINES):
        part = traces[rows]
        part /= np.abs(part).max(axis=1, keepdims=True) + 1e-30
        power = np.maximum(smooth(np.square(part), traces.shape[1] / _WINDOWS), 0)
        weight = (part != 0) / (power + (row_quantile(power, 0.3) + 1e-10))
        cycles, prominence = _strongest_line(part * weight)
        found = prominence > _PROMINENCE
        if not len(rows := rows[found]):
            break
        humming[rows] = True
        equations = np.zeros((len(rows), 4, 5))
        _normal_equations(traces, rows, weight[found], cycles[found], equations)
        normal = equations[..., :4] + np.diag([1e-6, 1e-6, 1e-3, 1e-3])
        _subtract(traces, rows, cycles[found], np.linalg.solve(normal, equations[..., 4:]))
    return humming


def _strongest_line(traces: Array) -> tuple[Array, Array]:
    """Each trace's most prominent frequency, in cycles a sample, and its power over the background."""
    size, width = fft.next_fast_len(_PADDING * traces.shape[1], real=True), _PADDING * _NEIGHBOURS
    amplitude = np.abs(fft.rfft(traces, size))
    blocks = amplitude[:, : amplitude.shape[1] // width * width].reshape(len(traces), -1, width) ** 2
    # The louder side is the background, or the flank of a steep spectrum would pass for a line.
    level = np.pad(row_quantile(blocks[..., ::_PADDING], 0.5)[..., 0], ((0, 0), (1, 1)), mode="edge")
    level = np.maximum(np.maximum(level[:, :-2], level[:, 2:]), level[:, 1:-1])
    level += 1e-4 * level.max(axis=1, keepdims=True) + 1e-30
    ratio = np.divide(blocks, level[..., None], out=blocks).reshape(len(traces), -1)
    ratio[:, : _PADDING * _FEWEST_CYCLES] = 0
    best = np.clip(ratio.argmax(axis=1), 1, None)
    around = np.minimum(best[:, None] + np.arange(-1, 2), amplitude.shape[1] - 1)
    return (best - 1 + peak_position(np.take_along_axis(amplitude, around, 1))) / size, ratio.max(axis=1)


@kernel(fastmath=False)
def _fill_basis(cycles: float, basis: Array) -> None:
    """A cosine and a sine, and each times a ramp, which allows for some drift in amplitude and phase."""
    cosine, sine, length, turn = basis[0], basis[1], basis.shape[1], 2 * np.pi * cycles
    for k in range(_RUN):
        cosine[k], sine[k] = np.cos(turn * k), np.sin(turn * k)
    along, across = np.cos(turn * _RUN), np.sin(turn * _RUN)
    for k in range(length - _RUN):
        cosine[k + _RUN] = along * cosine[k] - across * sine[k]
        sine[k + _RUN] = across * cosine[k] + along * sine[k]
    for k in range(length):
        slope = k * (2 / length) - 1
        basis[2, k], basis[3, k] = slope * cosine[k], slope * sine[k]


@kernel()
def _normal_equations(traces: Array, rows: Array, weight: Array, cycles: Array, equations: Array) -> None:
    """For each of the ``rows``, those of the weighted fit of the basis, with the right side last."""
    series = np.empty((5, traces.shape[1]))
    for n in range(len(rows)):
        _fill_basis(cycles[n], series)
        total = 0.0
        for k in range(traces.shape[1]):
            series[4, k], total = traces[rows[n], k], total + weight[n, k]
        for i in range(4):
            for j in range(i, 5):
                product = 0.0
                for k in range(traces.shape[1]):
                    product += weight[n, k] * series[i, k] * series[j, k]
                equations[n, i, j] = product / total
            for j in range(i):
                equations[n, i, j] = equations[n, j, i]


@kernel()
def _subtract(traces: Array, rows: Array, cycles: Array, fit: Array) -> None:
    """Take ``fit[row, 4, 1]`` times the basis from the live samples of the ``rows``."""
    basis = np.empty((4, traces.shape[1]))
    for n in range(len(rows)):
        _fill_basis(cycles[n], basis)
        trace, a, b, c, d = traces[rows[n]], fit[n, 0, 0], fit[n, 1, 0], fit[n, 2, 0], fit[n, 3, 0]
        for k in range(len(trace)):
            trace[k] -= (a * basis[0, k] + b * basis[1, k] + c * basis[2, k] + d * basis[3, k]) * (
                trace[k] != 0
            )
