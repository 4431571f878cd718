"""Interpolation with an eight-point sinc, which is good to 0.5% up to 60% of the Nyquist frequency."""

import numpy as np

from vtiflow._runtime import Array, Rows, batches, kernel
from vtiflow.data import Axis

_TAPS = 8
"""The number of samples from which each value is interpolated."""
_PHASES = 2048
"""The number of fractional positions between two samples for which weights are tabulated."""
_PASS_BAND = 0.61
"""The weights are designed for frequencies up to this share of the Nyquist frequency."""
_ROWS_AT_ONCE = 512
"""The number of traces that ``interpolate_rows`` holds in memory."""


def _design_weights() -> Array:
    """Weights ``[fractional position, tap]`` with the least squared error over the pass band."""
    taps = np.arange(_TAPS) - (_TAPS // 2 - 1)
    fraction = np.arange(_PHASES + 1) / _PHASES
    normal = np.sinc(_PASS_BAND * (taps[:, None] - taps))
    weights = np.linalg.solve(normal, np.sinc(_PASS_BAND * (taps[:, None] - fraction)))
    return np.ascontiguousarray(weights.T.round(9), np.float32)


_WEIGHTS = _design_weights()


@kernel()
def _sample(padded: Array, places: Array, weights: Array, keep_mutes: bool, out: Array) -> None:
    last = padded.shape[1] - _TAPS - 1
    for row in range(out.shape[0]):
        trace, wanted = padded[row], places[row % places.shape[0]]
        for k in range(out.shape[1]):
            place = wanted[k]
            if not (-1e-6 <= place <= last + 1e-6):
                continue
            before = int(place)
            if keep_mutes and trace[np.uintp(int(place + 0.5) + _TAPS // 2)] == 0:
                continue
            # Unsigned indices need no test for a negative one, so the taps make one vector.
            phase, first = np.uintp(int((place - before) * _PHASES + 0.5)), np.uintp(before + 1)
            total = np.float32(0)
            for tap in range(_TAPS):
                total += weights[phase, tap] * trace[first + np.uintp(tap)]
            out[row, k] = total


def interpolate(traces: Array, axis: Axis, positions: Array, *, keep_mutes: bool = False) -> Array:
    """Read ``traces[..., sample]``, sampled on ``axis``, at ``positions[..., k]`` in its unit; float32.

    The leading dimensions broadcast. A position that is NaN or off the axis gives zero. With ``keep_mutes``,
    so does a position whose nearest sample is zero.
    """
    places = np.subtract(np.atleast_1d(positions), axis.start, dtype=float)
    places /= axis.step
    rows = np.broadcast_shapes(traces.shape[:-1], places.shape[:-1])
    if places.ndim > 1:
        places = np.broadcast_to(places, (*rows, places.shape[-1]))
    padded = np.zeros((*rows, axis.size + _TAPS), np.float32)
    padded[..., _TAPS // 2 : -_TAPS // 2] = traces
    out = np.zeros((*rows, places.shape[-1]), np.float32)
    if out.size:
        size = out.shape[-1]
        flat = np.require(places.reshape(-1, size), requirements=("C", "W"))
        _sample(padded.reshape(-1, padded.shape[-1]), flat, _WEIGHTS, keep_mutes, out.reshape(-1, size))
    return out


def interpolate_rows(traces: Rows, rows: Array, axis: Axis, positions: Array) -> Array:
    """``interpolate`` of ``traces[rows]`` at ``positions[row, k]``, with few traces in memory at a time."""
    runs = batches(len(rows), _ROWS_AT_ONCE)
    return np.concatenate([interpolate(traces[rows[run]], axis, positions[run]) for run in runs])


def shift(traces: Array, axis: Axis, delays: Array, *, keep_mutes: bool = False) -> Array:
    """Apply static shifts: each of ``traces``, sampled on ``axis``, is moved later by one of ``delays``.

    The delays are in the axis' unit. With ``keep_mutes``, muted samples stay zero.
    """
    return interpolate(traces, axis, axis.values - np.asarray(delays)[..., None], keep_mutes=keep_mutes)


def oversample(traces: Array, axis: Axis, factor: int, *, keep_mutes: bool = False) -> tuple[Array, Axis]:
    """``traces`` resampled from ``axis`` to an axis ``factor`` times finer, and that finer axis."""
    fine = Axis(axis.start, axis.step / factor, (axis.size - 1) * factor + 1)
    return interpolate(traces, axis, fine.values, keep_mutes=keep_mutes), fine


def peak_position(values: Array) -> Array:
    """The fractional index of the largest of ``values`` along the last axis.

    It is the top of the parabola through the largest sample and its two neighbours.
    """
    best = values.argmax(-1)[..., None]
    size = values.shape[-1]
    left, top, right = (np.take_along_axis(values, np.clip(best + k, 0, size - 1), -1) for k in (-1, 0, 1))
    bend = left - 2 * top + right
    inside = (best > 0) & (best < size - 1) & (bend < 0)
    return np.asarray(best + np.where(inside, (left - right) / (2 * np.where(inside, bend, 1)), 0))[..., 0]
