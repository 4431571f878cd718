"""Interpolation with an eight-point sinc, which is good to 0.5% up to 60% of the Nyquist frequency."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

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


@intrinsic
def _dot(_: Any, weights: Any, first_weight: Any, samples: Any, first_sample: Any) -> Any:
    """The sum of ``_TAPS`` products, from two flat indices on. numba would leave so short a loop scalar."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def taps(array: int) -> Any:
            data = context.make_array(signature.args[array])(context, builder, arguments[array]).data
            vector = ir.VectorType(ir.FloatType(), _TAPS).as_pointer()
            return builder.load(builder.bitcast(builder.gep(data, [arguments[array + 1]]), vector), align=4)

        terms, lane = builder.fmul(taps(0), taps(2)), ir.IntType(32)
        while half := terms.type.count // 2:
            halves = (ir.VectorType(lane, half)(list(range(start, start + half))) for start in (0, half))
            terms = builder.fadd(*(builder.shuffle_vector(terms, terms, lanes) for lanes in halves))
        return builder.extract_element(terms, lane(0))

    return types.float32(weights, types.int64, samples, types.int64), generate


@kernel(fastmath=False)
def _sample(
    traces: Array,
    positions: Array,
    pairs: Array,
    start: float,
    step: float,
    weights: Array,
    keep_mutes: bool,
    out: Array,
) -> None:
    """Row n of ``out`` is the trace ``pairs[0, n]``, read at the row ``pairs[1, n]`` of ``positions``."""
    length, size = traces.shape[1], positions.shape[1]
    padded = np.zeros(length + _TAPS, np.float32)
    first, phase, nearest = np.empty(size, np.int32), np.empty(size, np.int32), np.empty(size, np.uint32)
    for row in range(len(out)):
        trace, wanted, middle, made = (
            traces[pairs[0, row]],
            positions[pairs[1, row]],
            padded[_TAPS // 2 :],
            out[row],
        )
        for k in range(length):
            middle[k] = trace[k]
        if row == 0 or pairs[1, row] != pairs[1, row - 1]:
            for k in range(size):
                place = (wanted[k] - start) / step
                inside = (place >= -1e-6) & (place <= length - 1 + 1e-6)
                place = place if inside else 0.0
                before = np.int32(place)
                first[k], nearest[k] = before + 1 if inside else 0, np.int32(place + 0.5)
                phase[k] = _TAPS * np.int32((place - before) * _PHASES + 0.5)
        for k in range(size):
            is_live = first[k] and not (keep_mutes and middle[nearest[k]] == 0)
            made[k] = _dot(weights, phase[k], padded, first[k]) if is_live else np.float32(0)


def interpolate(traces: Array, axis: Axis, positions: Array, *, keep_mutes: bool = False) -> Array:
    """Read ``traces[..., sample]``, sampled on ``axis``, at ``positions[..., k]`` in its unit; float32.

    The leading dimensions broadcast. A position that is NaN or off the axis gives zero. With ``keep_mutes``,
    so does a position whose nearest sample is zero.
    """
    traces = np.require(traces, np.float32, ("C", "W"))
    places = np.require(np.atleast_1d(positions), float, ("C", "W"))
    if traces.shape[-1] != axis.size:
        raise ValueError(f"traces of {traces.shape[-1]} samples do not lie on {axis}")
    rows = np.broadcast_shapes(traces.shape[:-1], places.shape[:-1])
    out, pairs = np.empty((*rows, places.shape[-1]), np.float32), np.empty((2, *rows), np.int64)
    if out.size:
        for k, each in enumerate((traces, places)):
            pairs[k] = np.arange(each.size // each.shape[-1]).reshape(each.shape[:-1])
        traces, places, flat = (each.reshape(-1, each.shape[-1]) for each in (traces, places, out))
        _sample(traces, places, pairs.reshape(2, -1), axis.start, axis.step, _WEIGHTS, keep_mutes, flat)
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
    size = values.shape[-1]
    best, flat = values.argmax(-1), values.reshape(-1)
    start = size * np.arange(best.size).reshape(best.shape)
    left, top, right = (
        flat[start + at] for at in (np.maximum(best - 1, 0), best, np.minimum(best + 1, size - 1))
    )
    bend = left - 2 * top + right
    inside = (best > 0) & (best < size - 1) & (bend < 0)
    return np.asarray(best + np.where(inside, (left - right) / (2 * np.where(inside, bend, 1)), 0))
