"""The compiled loops of the Kirchhoff sum.

Traces come in small groups of like midpoint and offset. For each group and image column the tables are
read once, for the time, slope and curvature of either leg, the weight and the anti-alias filter. Each trace
then costs one parabola and one look-up a sample. Against aliasing, that look-up is made in one of several
low-passed copies of the trace, chosen by the slope of the summation curve, as in Gray (1992).

Sixteen samples of a column are worked on at once, so a column must hold a multiple of sixteen.
"""

import math
from typing import Any

import numpy as np

from vtiflow._runtime import Array, kernel
from vtiflow._runtime.lanes import (
    LANES,
    larger,
    look_up,
    prefetch,
    read,
    repeated,
    smaller,
    write,
    write_indices,
)

TAPER = 0.2
"""The outer part of the aperture, and of the cone's width, over which the weight falls to zero."""
_f = np.float32
# These allocate nothing, so their slices need no reference counts. Unless they are inlined, the process that
# compiles them calls other machine code than those that load the cache, and rounds differently.
_inner = kernel(_nrt=False, forceinline=True)
_FRACTION = 4096.0
"""A group's ends are rounded to this part of a node, so that they are exact whichever node comes first."""


@_inner
def _low_passed_copies(trace: Array, lag: int, copies: Array) -> None:
    """Copy k is copy k − 1 through the flat filter (−1, 4, 10, 4, −1)/16, with taps (k + 1)·lag apart."""
    size = len(trace)
    for i in range(size):
        copies[0, i] = trace[i]
    for k in range(1, len(copies)):
        gap = (k + 1) * lag
        before, out = copies[k - 1], copies[k, 2 * gap :]
        a, b, c, d, e = before, before[gap:], before[2 * gap :], before[3 * gap :], before[4 * gap :]
        for i in range(size - 4 * gap):
            out[i] = _f(0.625) * c[i] + _f(0.25) * (b[i] + d[i]) - _f(0.0625) * (a[i] + e[i])


@_inner
def _leg(tables: Array, at: int, pitch: int, u: np.float32) -> tuple[Any, Any, Any]:
    """One leg's time, and its slope and half curvature along the datum, from a cubic through four T².

    The leg ends the share ``u`` of the way from the node at the flat index ``at`` to the next, ``pitch`` on.
    """
    a, b = read(tables, at - pitch), read(tables, at)
    c, d = read(tables, at + pitch), read(tables, at + 2 * pitch)
    second = _f(0.5) * (a + c) - b
    third = _f(1 / 6) * (d - a) + _f(0.5) * (b - c)
    first = c - b - second - third
    time = math.sqrt(larger(b + u * (first + u * (second + u * third)), _f(1e-6)))
    half_inverse = _f(0.5) / time
    slope = (first + u * (_f(2) * second + _f(3) * u * third)) * half_inverse
    return time, slope, (second + _f(3) * u * third - slope * slope) * half_inverse


@_inner
def _mean_end(ends: Array, first: int, members: int, side: int) -> float:
    """The mean place of a group's left ends, or on ``side`` 1 of its right ends."""
    further = 0.0
    for k in range(members):
        further += ends[first + k, side] - ends[first, side]
    return ends[first, side] + np.rint(further / members * _FRACTION) / _FRACTION


@_inner
def _held(values: Any, most: np.float32) -> Any:
    return smaller(larger(values, _f(0)), most)


@_inner
def _rise(ramp: Any) -> Any:
    """0 up to a ``ramp`` of 0, rising smoothly to 1 at 1."""
    held = _held(ramp, _f(1))
    return held * held * (_f(3) - _f(2) * held)


@_inner
def _weight(time: Any, z: Any, left: np.float32, right: np.float32, cone: np.float32) -> Any:
    """√(∂²T/∂m²) for straight legs, which is obliquity times spreading, tapered toward the ``cone``."""
    a, b = _f(1) / (left * left + _f(1e-3) + z * z), _f(1) / (right * right + _f(1e-3) + z * z)
    taper = _rise((_f(1) - cone / (z + _f(1e-3))) * _f(1 / TAPER))
    return z * math.sqrt(_f(0.5) * time * (a * a + b * b)) * taper


@_inner
def _ray_angle(angles: Array, at: int, pitch: int, u: np.float32) -> Any:
    before = read(angles, at)
    return before + u * (read(angles, at + pitch) - before)


@kernel()
def spread(
    traces: Array,
    ends: Array,
    groups: Array,
    filters: tuple[int, int, float],
    tables: Array,
    angles: Array,
    mirror: Array,
    columns: Array,
    depth: Array,
    limits: tuple[float, float],
    image: Array,
) -> None:
    """Add traces to ``image[column, sample]``.

    Times count trace samples; distances count table nodes from the first.

    traces: filtered, weighted and finely sampled, with zeros at the end.
    ends: ``[trace, 2]``, the left and right of each trace's source and receiver.
    groups: the first trace of each group, then the number of traces.
    filters: how many anti-alias copies, their lag, and the copy number for each unit of operator slope.
    tables: ``[node, column, sample]``, the one-way time squared.
    angles, mirror: the rays' angles, laid out as the tables; and ``[2, column, sample]``, the angle of the
        reflectors' normal and the inverse width of the notch about it. Empty for a reflection image.
    columns, depth: where each image sample lies.
    limits: the aperture, and the tangent of the cone's half angle.
    """
    (count, lag, per_slope), (aperture, tangent) = filters, limits
    length, samples, pitch, largest = traces.shape[1], image.shape[1], image.size, 0
    for group in range(len(groups) - 1):
        largest = max(largest, groups[group + 1] - groups[group])
    copies, apart = np.zeros((largest, count, length), _f), np.zeros((largest, 2), _f)
    index = np.zeros((largest, LANES), np.uint32)
    for group in range(len(groups) - 1):
        first, members = groups[group], groups[group + 1] - groups[group]
        left, right = _mean_end(ends, first, members, 0), _mean_end(ends, first, members, 1)
        for k in range(members):
            _low_passed_copies(traces[first + k], lag, copies[k])
            apart[k, 0], apart[k, 1] = ends[first + k, 0] - left, ends[first + k, 1] - right
        u, v = _f(left - int(left)), _f(right - int(right))
        for column in range(len(columns)):
            x = columns[column]
            away = abs(x - (left + right) / 2)
            if away >= aperture:
                continue
            top, bottom = 0, samples
            while top + LANES < samples and depth[column, top + LANES] * tangent <= away:
                top += LANES
            near_left, near_right = tables[int(left + 0.5), column], tables[int(right + 0.5), column]
            while bottom > top:
                level = bottom - LANES
                if np.sqrt(near_left[level]) + np.sqrt(near_right[level]) < length:
                    break
                bottom = level
            taper, cone = _rise(repeated(_f((1 - away / aperture) / TAPER))), _f(away / tangent)
            for here in range(column * samples + top, column * samples + bottom, LANES):
                at_left, at_right = int(left) * pitch + here, int(right) * pitch + here
                for node in range(-1, 3):  # the tables outgrow the caches, so the next column is sent for
                    prefetch(tables, at_left + node * pitch + samples)
                    prefetch(tables, at_right + node * pitch + samples)
                down, left_slope, left_bend = _leg(tables, at_left, pitch, u)
                up, right_slope, right_bend = _leg(tables, at_right, pitch, v)
                weight = taper * _weight(down + up, read(depth, here), _f(x - left), _f(x - right), cone)
                if len(angles):  # anti-stationary phase: nothing where the rays' bisector is the normal
                    both = _ray_angle(angles, at_left, pitch, u) + _ray_angle(angles, at_right, pitch, v)
                    off_normal = abs(_f(0.5) * both - read(mirror, here))
                    weight = weight * _rise(off_normal * read(mirror, pitch + here) - _f(0.5))
                copy = abs(left_slope + right_slope) * _f(per_slope) - _f(0.5)
                start = math.trunc(_held(copy, _f(count - 1))) * _f(length)
                time = down + up + _f(0.5)
                for k in range(members):
                    a, b = apart[k, 0], apart[k, 1]
                    own = time + a * (left_slope + a * left_bend) + b * (right_slope + b * right_bend)
                    write_indices(index, k * LANES, start, _held(own, _f(length - 1)))
                total = look_up(copies, 0, index, 0)
                for k in range(1, members):
                    total = total + look_up(copies, k * count * length, index, k * LANES)
                write(image, here, read(image, here) + weight * total)
