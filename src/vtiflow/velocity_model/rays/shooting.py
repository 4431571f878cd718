"""Shoot rays through a layered model: normal rays down, reflections up to given offsets, and fans."""

import math
from typing import Any, NamedTuple

import numpy as np

from vtiflow._runtime import Array, batches, in_threads, kernel
from vtiflow.velocity_model.depth_model import Facets, ReflectionRays
from vtiflow.velocity_model.rays.medium import RayMedium, grazing, inlined, start_ray, top_of
from vtiflow.velocity_model.rays.paths import BUNDLE, RAY, launch, trace

MOST_TRIES, MOST_MISSES = 9, 2
"""The search for one offset ends after this many rays. After this many misses in a row, no longer one is
tried.
"""
_FACETS_A_THREAD = 256
_SEARCH = np.dtype(
    [
        (name, float)
        for name in ("wanted", "guess", "low", "high", "angle", "reach", "rate", "limit", "by_depth")
    ]
    + [("misses", np.int64)]
)
"""One facet's search for the offset ``wanted``. The ``guess`` of its rays' angle lies between ``low`` and
``high``. The last good pair of rays had the ``angle`` and the offset ``reach``, and ``rate`` is the change of
offset with angle. ``limit`` is the slowness of a wave that grazes the facet."""


class Window(NamedTuple):
    """The nodes that a group of rays can touch, and so the columns of their derivatives."""

    first_node: int
    columns: int
    room: int = 0
    """So many further columns take the record of the rays' steps through the splines."""


NO_DERIVATIVES = Window(0, 0)


class LayeredRays(NamedTuple):
    """The ``RayTracer`` of a layered model. It also gives the derivatives that the inversion needs."""

    medium: RayMedium

    def map_migrate(self, x: Array, time: Array, slope: Array, deepest: Array) -> Facets:
        found = np.empty((4, len(x)))
        x, time, slope = _floats(x, time, slope)
        _descend(self.medium, x, time, slope, deepest.astype(np.int64), found)
        return Facets(found[0], found[1], found[2], found[3].astype(np.int64))

    def reflect(self, facets: Facets, offsets: Array, angles: Array | None = None) -> ReflectionRays:
        def traced(rows: slice) -> ReflectionRays:
            guess = None if angles is None else angles[rows]
            return self.with_derivatives(facets.take(rows), offsets[rows], NO_DERIVATIVES, guess)[0]

        if len(offsets) <= _FACETS_A_THREAD:
            return traced(slice(None))
        parts = list(in_threads(traced, batches(len(offsets), _FACETS_A_THREAD)))
        return ReflectionRays(*np.concatenate(parts, axis=1))

    def with_derivatives(
        self, facets: Facets, offsets: Array, window: Window, angles: Array | None = None
    ) -> tuple[ReflectionRays, Array]:
        """As ``reflect``, and the times' derivatives as ``[facet, offset, parameter in the window]``."""
        found = np.full((len(ReflectionRays._fields), *offsets.shape), np.nan)
        if angles is not None:
            found[-1] = angles
        rows, layer = np.zeros((offsets.size, window.columns + window.room)), facets.layer.astype(np.int64)
        x, z, slope, offsets = _floats(facets.x, facets.z, facets.slope, offsets)
        medium = self.medium._replace(room=window.room)
        _reflect(medium, x, z, slope, layer, offsets, found, rows, window.first_node)
        return ReflectionRays(*found), rows.reshape(*offsets.shape, rows.shape[1])

    def radiate(
        self, x: float, z: float, layer: int, angles: Array, window: Window = NO_DERIVATIVES
    ) -> tuple[Array, Array]:
        """Trace a fan of rays up from the point (x, z), in metres, at ``angles`` in radians.

        The first result has five rows: where each ray surfaces, its time, its slowness along the surface,
        and its px and pz at the point. The second has the times' derivatives, as
        ``[ray, parameter in the window]``.
        """
        found, rows = np.empty((5, len(angles))), np.zeros((len(angles), window.columns + window.room))
        medium = self.medium._replace(room=window.room)
        _radiate(medium, float(x), float(z), int(layer), angles, found, rows, window.first_node)
        return found, rows


def _floats(*arrays: Array) -> tuple[Array, ...]:
    return tuple(np.array(values, float, order="C") for values in arrays)


@kernel(fastmath=False)
def _descend(m: RayMedium, x: Array, time: Array, slope: Array, deepest: Array, found: Array) -> None:
    rays, moving, no_rows = np.empty(BUNDLE, RAY), np.empty(BUNDLE, np.int64), np.empty((1, 0))
    top = no_rows.size  # a literal zero would compile the tracer a second time
    for first in range(0, len(x), BUNDLE):
        bundle = range(first, min(first + BUNDLE, len(x)))
        for n in bundle:
            depth, dip = top_of(m, top, x[n])
            px, pz = start_ray(m, top, x[n], depth, dip, -slope[n] / 2 / math.sqrt(1 + dip * dip), 1.0)
            launch(rays[n - first], (x[n], depth, px, pz), top, deepest[n], time[n] / 2, top)
        trace(m, rays[: len(bundle)], moving, no_rows, top)
        for n in bundle:
            ray = rays[n - first]
            arrived = ray.time >= time[n] / 2 - 1e-9 and ray.pz > 0
            found[0, n], found[1, n] = (ray.x, ray.z) if arrived else (x[n], math.nan)
            found[2, n], found[3, n] = -ray.px / ray.pz if arrived else 0.0, ray.layer


@kernel(_nrt=False, fastmath=False)
def _send_up(
    m: RayMedium, ray: Any, x: float, z: float, slope: float, layer: int, along: float, row: int
) -> tuple[float, float]:
    """Launch a ray from a plane, with the slowness ``along`` it. Returns its px and pz."""
    px, pz = start_ray(m, layer, x, z, slope, along, -1.0)
    launch(ray, (x, z, px, pz), layer, len(m.fields) - 1, 1e3, row)
    return px, pz


@inlined
def _along_surface(m: RayMedium, ray: Any) -> float:
    """The slowness along the surface of a ray that has reached it."""
    return ray.px + ray.pz * top_of(m, 0, ray.x)[1]


@kernel(fastmath=False)
def _radiate(
    m: RayMedium, x: float, z: float, layer: int, angles: Array, found: Array, rows: Array, first_node: int
) -> None:
    limit, rays = grazing(m, layer, x, z, 0.0), np.empty(len(angles), RAY)
    for n in range(len(rays)):
        found[3, n], found[4, n] = _send_up(m, rays[n], x, z, 0.0, layer, limit * math.sin(angles[n]), n)
    trace(m, rays, np.empty(len(rays), np.int64), rows, first_node)
    for n in range(len(rays)):
        found[0, n], found[1, n], found[2, n] = rays[n].x, rays[n].time, _along_surface(m, rays[n])


@inlined
def _aim(search: Any) -> float:
    """Settle the next angle to try, and return the slowness along the facet that it stands for."""
    if not search.low <= search.guess < search.high:
        search.guess = search.angle + (search.wanted - search.reach) / search.rate
    if not search.low <= search.guess < search.high:
        search.guess = (search.low + search.high) / 2
    return search.limit * math.sin(search.guess)


@inlined
def _learn(search: Any, offset: float) -> None:
    """Narrow the search, now that its guess has given this ``offset``, which is infinite for a lost ray."""
    guess = search.guess
    if offset < math.inf:
        if abs(guess - search.angle) > 1e-4 and (offset - search.reach) * (guess - search.angle) > 0:
            search.rate = (offset - search.reach) / (guess - search.angle)
        search.angle, search.reach = guess, offset
    search.low, search.high = (guess, search.high) if offset < search.wanted else (search.low, guess)
    search.guess = math.nan


@kernel(fastmath=False)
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
    """Search for the pair of rays that leaves each facet and surfaces at each of its offsets in turn."""
    searches, seeking, width = np.zeros(len(x), _SEARCH), np.empty(BUNDLE, np.int64), offsets.shape[1]
    rays, moving = np.empty(BUNDLE, RAY), np.empty(BUNDLE, np.int64)
    for f in range(len(x)):
        height = z[f] - top_of(m, 0, x[f])[0]
        searches[f].limit = grazing(m, layer[f], x[f], z[f], slope[f]) if height > 0 else 0.0
        searches[f].rate, searches[f].misses = 1.7 * height, 0 if height > 0 else MOST_MISSES
    for first in range(0, len(x), BUNDLE // 2):
        for n in range(width):
            count = 0
            for f in range(first, min(first + BUNDLE // 2, len(x))):
                search = searches[f]
                search.wanted, search.guess, found[6, f, n] = offsets[f, n], found[6, f, n], math.nan
                if search.wanted >= 0 and search.misses < MOST_MISSES:
                    search.low = search.angle if search.reach <= search.wanted else 0.0
                    search.high, search.misses = math.pi / 2, search.misses + 1
                    seeking[count], count = f, count + 1
            for _ in range(MOST_TRIES):
                for k in range(count):
                    f = seeking[k]
                    along, row = _aim(searches[f]), f * width + n
                    leftward = _send_up(m, rays[2 * k], x[f], z[f], slope[f], layer[f], -along, row)
                    rightward = _send_up(m, rays[2 * k + 1], x[f], z[f], slope[f], layer[f], along, row)
                    searches[f].by_depth = -leftward[1] - rightward[1]
                trace(m, rays[: 2 * count], moving, rows, first_node)
                tried, count = count, 0
                for k in range(tried):
                    f, left, right = seeking[k], rays[2 * k], rays[2 * k + 1]
                    search, time = searches[f], left.time + right.time
                    offset = right.x - left.x if time > 0 else math.inf
                    if abs(offset - search.wanted) < m.near_enough:
                        slownesses = _along_surface(m, left), _along_surface(m, right)
                        pair = left.x, right.x, time, *slownesses, search.by_depth, search.guess
                        for part in range(7):
                            found[part, f, n] = pair[part]
                        search.misses = 0
                    else:
                        rows[left.row] = 0
                        seeking[count], count = f, count + 1
                    _learn(search, offset)
