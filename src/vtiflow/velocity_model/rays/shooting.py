"""Shoot rays through a layered model: normal rays down, reflections up to given offsets, and fans."""

import math
from typing import NamedTuple

import numpy as np

from vtiflow._runtime import Array, kernel
from vtiflow.velocity_model.depth_model import Facets, ReflectionRays
from vtiflow.velocity_model.rays.paths import RayMedium, grazing, start_ray, top_of, trace

MOST_TRIES, MOST_MISSES = 9, 2
"""The search for one offset ends after this many rays. After this many misses in a row, no longer one is
tried.
"""


class Window(NamedTuple):
    """The nodes that a group of rays can touch, and so the columns of their derivatives."""

    first_node: int
    columns: int


NO_DERIVATIVES = Window(0, 0)


class LayeredRays(NamedTuple):
    """The ``RayTracer`` of a layered model. It also gives the derivatives that the inversion needs."""

    medium: RayMedium

    def map_migrate(self, x: Array, time: Array, slope: Array, deepest: Array) -> Facets:
        found = np.empty((4, len(x)))
        x, time, slope = _floats(x, time, slope)
        _descend(self.medium, x, time, slope, deepest.astype(np.int64), found, np.empty(0))
        return Facets(found[0], found[1], found[2], found[3].astype(np.int64))

    def reflect(self, facets: Facets, offsets: Array, angles: Array | None = None) -> ReflectionRays:
        return self.with_derivatives(facets, offsets, NO_DERIVATIVES, angles)[0]

    def with_derivatives(
        self, facets: Facets, offsets: Array, window: Window, angles: Array | None = None
    ) -> tuple[ReflectionRays, Array]:
        """As ``reflect``, and the times' derivatives as ``[facet, offset, parameter in the window]``."""
        found = np.full((len(ReflectionRays._fields), *offsets.shape), np.nan)
        if angles is not None:
            found[-1] = angles
        rows, layer = np.zeros((*offsets.shape, window.columns)), facets.layer.astype(np.int64)
        x, z, slope, offsets = _floats(facets.x, facets.z, facets.slope, offsets)
        _reflect(self.medium, x, z, slope, layer, offsets, found, rows, window.first_node)
        return ReflectionRays(*found), rows

    def radiate(
        self, x: float, z: float, layer: int, angles: Array, window: Window = NO_DERIVATIVES
    ) -> tuple[Array, Array]:
        """Trace a fan of rays up from the point (x, z), in metres, at ``angles`` in radians.

        The first result has five rows: where each ray surfaces, its time, its slowness along the surface,
        and its px and pz at the point. The second has the times' derivatives, as
        ``[ray, parameter in the window]``.
        """
        found, rows = np.empty((5, len(angles))), np.zeros((len(angles), window.columns))
        _radiate(self.medium, float(x), float(z), int(layer), angles, found, rows, window.first_node)
        return found, rows


def _floats(*arrays: Array) -> tuple[Array, ...]:
    return tuple(np.array(values, float, order="C") for values in arrays)


@kernel(_nrt=False, fastmath=False)
def _descend(
    m: RayMedium, x: Array, time: Array, slope: Array, deepest: Array, found: Array, nothing: Array
) -> None:
    top = len(nothing)  # a literal zero would compile the tracer a second time
    for n in range(len(x)):
        depth, dip = top_of(m, top, x[n])
        px, pz = start_ray(m, top, x[n], depth, dip, -slope[n] / 2 / math.sqrt(1 + dip * dip), 1.0)
        at, z, px, pz, spent, layer = trace(
            m, (x[n], depth, px, pz), top, deepest[n], time[n] / 2, nothing, top
        )
        arrived = spent >= time[n] / 2 - 1e-9 and pz > 0
        found[0, n], found[1, n] = (at, z) if arrived else (x[n], math.nan)
        found[2, n], found[3, n] = -px / pz if arrived else 0.0, layer


@kernel(_nrt=False, fastmath=False)
def _rise(
    m: RayMedium, x: float, z: float, slope: float, layer: int, along: float, row: Array, first_node: int
) -> tuple[float, float, float, float, float]:
    px, pz = start_ray(m, layer, x, z, slope, along, -1.0)
    end, _, across, down, time, top = trace(m, (x, z, px, pz), layer, len(m.fields) - 1, 1e3, row, first_node)
    return end, time, across + down * top_of(m, 0 * top, end)[1], px, pz


@kernel(_nrt=False, fastmath=False)
def _radiate(
    m: RayMedium, x: float, z: float, layer: int, angles: Array, found: Array, rows: Array, first_node: int
) -> None:
    limit = grazing(m, layer, x, z, 0.0)
    for n in range(len(angles)):
        ray = _rise(m, x, z, 0.0, layer, limit * math.sin(angles[n]), rows[n], first_node)
        for k in range(5):
            found[k, n] = ray[k]


@kernel(_nrt=False, fastmath=False)
def _reflect(
    m: RayMedium,
    x: Array,
    z: Array,
    slope: Array,
    layer: Array,
    offsets: Array,
    found: Array,
    rows: Array,
    first_node: int,
) -> None:
    for f in range(len(x)):
        height = z[f] - top_of(m, 0 * layer[f], x[f])[0]
        if not height > 0:
            continue
        limit = grazing(m, layer[f], x[f], z[f], slope[f])
        angle, reach, rate, misses = 0.0, 0.0, 1.7 * height, 0  # the last good pair, and d(offset)/d(angle)
        for n in range(offsets.shape[1]):
            wanted, row = offsets[f, n], rows[f, n]
            guess, found[6, f, n] = found[6, f, n], math.nan
            if not wanted >= 0 or misses >= MOST_MISSES:
                continue
            low, high = angle if reach <= wanted else 0.0, math.pi / 2
            misses += 1
            for _ in range(MOST_TRIES):
                if not low <= guess < high:
                    guess = angle + (wanted - reach) / rate
                if not low <= guess < high:
                    guess = (low + high) / 2
                along = limit * math.sin(guess)
                left = _rise(m, x[f], z[f], slope[f], layer[f], -along, row, first_node)
                right = _rise(m, x[f], z[f], slope[f], layer[f], along, row, first_node)
                offset = right[0] - left[0] if left[1] + right[1] > 0 else math.inf
                if offset < math.inf:
                    if abs(guess - angle) > 1e-4 and (offset - reach) * (guess - angle) > 0:
                        rate = (offset - reach) / (guess - angle)
                    angle, reach = guess, offset
                if abs(offset - wanted) < m.near_enough:
                    time, by_depth = left[1] + right[1], -left[4] - right[4]
                    pair = left[0], right[0], time, left[2], right[2], by_depth, guess
                    for k in range(7):
                        found[k, f, n] = pair[k]
                    misses = 0
                    break
                low, high = (guess, high) if offset < wanted else (low, guess)
                guess = math.nan
                for k in range(len(row)):
                    row[k] = 0
