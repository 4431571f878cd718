"""One-way traveltimes from points on the surface, through a gridded VTI or TTI earth.

The acoustic VTI eikonal equation of Alkhalifah (1998) is solved for the downgoing wave,

    ∂T/∂z = q(p) = (1/Vp0)·√[(1 − Vh²p²) / (1 − (Vh² − Vnmo²)p²)],    p = ∂T/∂x,

and marched down level by level, with the model as it is: nothing is smoothed. The unknown is T², which
is a parabola about a point source, so that second-order differences are exact there. Beyond the steepest
ray allowed, q follows its tangent. That is Fermat's principle over paths that always descend, so no head
wave runs along a fast layer or climbs out of it. Under a tilted axis, q(p) has the form in ``tilted.py``.
"""

from dataclasses import dataclass

import numpy as np

from vtiflow._runtime import Array, Rows, kernel
from vtiflow.data import Axis, Earth, Ground, surface_depth
from vtiflow.traveltime.tilted import CREST, EVEN, LIMIT, ODD, PARAMETERS, PER_SLOWNESS, tilted_medium

STEEPEST_SLOPE = 7.0
"""The largest dx/dz of a ray, which is 82° from the vertical. The cost of the march grows in proportion."""
_COURANT = 0.95
"""The steepest ray crosses this share of a cell in one step. Above 1, the march would be unstable."""
_GHOSTS = 2
"""The extra cells at each end of a level, which the five-point differences read."""
_f = np.float32
_CELL_SHAPE = 3
"""A cell is about this many times as wide as it is deep. Times vary smoothly along x, so that is enough."""


@kernel(inline="always")
def _smaller(a: np.float32, b: np.float32) -> np.float32:
    """Whichever is nearer zero, or zero if they differ in sign."""
    return max(min(a, b), min(max(a, b), _f(0)))


@kernel(inline="always")
def _differences(squared: Array, i: int) -> tuple[np.float32, np.float32]:
    """The second-order non-oscillatory differences behind and ahead of cell ``i``."""
    behind, ahead = squared[i + 2] - squared[i + 1], squared[i + 3] - squared[i + 2]
    behind_bend, bend = behind - (squared[i + 1] - squared[i]), ahead - behind
    ahead_bend = (squared[i + 4] - squared[i + 3]) - ahead
    return behind + _f(0.5) * _smaller(behind_bend, bend), ahead - _f(0.5) * _smaller(bend, ahead_bend)


@kernel(inline="always")
def _earliest(squared: Array, i: int) -> np.float32:
    """No wave reaches the next level sooner than it did the three cells above."""
    return np.float32(min(squared[i + 1], squared[i + 2], squared[i + 3]))


@kernel(_nrt=False)
def _step(squared: Array, medium: Array, start: int, dx: np.float32, dz: np.float32, out: Array) -> None:
    """One Euler step of T², by Godunov's upwind rule."""
    size = len(squared) - 2 * _GHOSTS
    slowness, horizontal = medium[0, start : start + size], medium[1, start : start + size]
    anelliptic, limit = medium[2, start : start + size], medium[3, start : start + size]
    one = _f(1)
    for i in range(size):
        u, (behind, ahead) = squared[i + 2], _differences(squared, i)
        twice = _f(2) * np.sqrt(u)
        p = max(max(behind, -ahead), _f(0)) / (twice * dx)
        held = min(p, limit[i])
        q = slowness[i] * np.sqrt((one - horizontal[i] * held * held) / (one - anelliptic[i] * held * held))
        out[i + 2] = max(u + dz * twice * (q - _f(STEEPEST_SLOPE) * (p - held)), _earliest(squared, i))


@kernel(_nrt=False)
def _tilted_step(
    squared: Array, medium: Array, start: int, dx: np.float32, dz: np.float32, out: Array
) -> None:
    """As ``_step``, under a tilted axis. The ray that goes straight down then has a p that is not zero."""
    size = len(squared) - 2 * _GHOSTS
    per_slowness, crest, limit = medium[PER_SLOWNESS, start:], medium[CREST, start:], medium[LIMIT, start:]
    a1, a3, a5 = medium[ODD, start:], medium[ODD + 1, start:], medium[ODD + 2, start:]
    b0, b2, b4 = medium[EVEN, start:], medium[EVEN + 1, start:], medium[EVEN + 2, start:]
    for i in range(size):
        now, (behind, ahead) = squared[i + 2], _differences(squared, i)
        twice = _f(2) * np.sqrt(now)
        scale = per_slowness[i] / (twice * dx)
        right, left = max(behind * scale - crest[i], _f(0)), min(ahead * scale - crest[i], _f(0))
        wanted = crest[i] + (right if right > -left else left)
        u = min(max(wanted, -limit[i]), limit[i])
        w = u * u
        q = u * (a1[i] + w * (a3[i] + w * a5[i])) + np.sqrt(_f(1) - w) * (b0[i] + w * (b2[i] + w * b4[i]))
        q -= _f(STEEPEST_SLOPE) * abs(wanted - u) / per_slowness[i]
        out[i + 2] = max(now + dz * twice * q, _earliest(squared, i))


@kernel(_nrt=False)
def _advance(squared: Array, medium: Array, start: int, dx: float, dz: float, out: Array) -> None:
    if len(medium) == PARAMETERS:
        _tilted_step(squared, medium, start, _f(dx), _f(dz), out)
    else:
        _step(squared, medium, start, _f(dx), _f(dz), out)
    # A steep wall beyond each end lets waves leave, and none enter.
    out[0] = out[1] = _f(2) * max(out[2], out[3])
    out[-1] = out[-2] = _f(2) * max(out[-3], out[-4])


@kernel()
def _march(squared: Array, medium: Array, top: int, start: int, dx: float, dz: float, steps: int) -> None:
    """Fill ``squared[level, x]`` from level ``top`` down, by Heun's rule."""
    now, first, second = squared[top].copy(), np.empty_like(squared[top]), np.empty_like(squared[top])
    for level in range(top, len(squared) - 1):
        for step in range(steps):
            # Each level's medium holds for half an interval on either side of it.
            above, below = level + 2 * step // steps, level + (2 * step + 1) // steps
            _advance(now, medium[above], start, dx, dz / steps, first)
            _advance(first, medium[below], start, dx, dz / steps, second)
            for i in range(len(now)):
                now[i] = squared[level + 1, i] = _f(0.5) * (now[i] + second[i])


@kernel(_nrt=False)
def _read(squared: Array, places: Array, levels: Array, out: Array) -> None:
    """``squared[level, place]`` between its samples, and continued in a straight line below the last."""
    for column in range(len(places)):
        i = np.uint64(places[column])
        u, left, right = _f(places[column] - i), squared[:, i], squared[:, i + np.uint64(1)]
        for sample in range(out.shape[1]):
            level = levels[column, sample]
            k = np.uint32(min(level, _f(len(squared) - 2)))
            below = k + np.uint32(1)
            a, b = left[k] + u * (right[k] - left[k]), left[below] + u * (right[below] - left[below])
            out[column, sample] = a + (level - _f(k)) * (b - a)


def _steepest_slowness(vp0: Array, horizontal: Array, anelliptic: Array) -> Array:
    """The p at which dx/dz = −dq/dp reaches ``STEEPEST_SLOPE``, by fixed-point iteration on s = Vh²p².

    With a = 1 − Vnmo²/Vh², (dx/dz)² = (Vh/Vp0)²·s(1 − a)² / [(1 − s)(1 − as)³].
    """
    a = anelliptic / horizontal
    scale = horizontal * ((1 - a) / (vp0 * STEEPEST_SLOPE)) ** 2
    s = np.ones_like(a)
    for _ in range(4):
        rest = 1 - a * s
        s = 1 / (1 + scale / (rest * rest * rest))
    return np.asarray(np.sqrt(s / horizontal))


@dataclass(frozen=True)
class Traveltimes:
    """One-way traveltimes from any source on the surface, within one stretch of a gridded earth.

    Make one with ``through``, and then ask ``squared`` for each source's table.
    """

    x: Axis
    z: Axis
    reach: float
    medium: Array
    """``[z, parameter, x]``: 1/Vp0, Vh², Vh² − Vnmo², and the largest horizontal slowness. Under a tilted
    axis the parameters are those of ``tilted_medium``."""
    ground: Ground | None

    @classmethod
    def through(
        cls, earth: Earth[Rows], first_source: float, last_source: float, reach: float
    ) -> "Traveltimes":
        """Prepare a stretch of ``earth``. The times of a source do not depend on the stretch that is chosen.

        Parameters
        ----------
        first_source, last_source : the range of source positions, in metres along the line.
        reach : how far to either side of a source its times are wanted, in metres.
        """
        dx = earth.x.step * 2.0 ** round(np.log2(_CELL_SHAPE * earth.z.step / earth.x.step))
        first = int(np.floor((first_source - reach - earth.x.start) / dx)) - 4
        last = int(np.ceil((last_source + reach - earth.x.start) / dx)) + 4
        x = Axis(earth.x.start + first * dx, dx, last - first + 1)
        place = np.clip(np.arange(first, last + 1) * dx / earth.x.step, 0, earth.x.size - 1)
        place, columns = np.unique(place, return_inverse=True)
        left, right, part = place.astype(int), np.ceil(place).astype(int), (place % 1)[:, None]
        sides = [(1 / earth.vp0[left], 1 / earth.vp0[right])]
        sides += [(f[left], f[right]) for f in (earth.epsilon, earth.delta, earth.tilt) if f is not None]
        slowness, epsilon, delta, *tilt = (((1 - part) * a + part * b).astype(_f) for a, b in sides)
        if tilt:
            medium = tilted_medium(slowness, epsilon, delta, tilt[0], STEEPEST_SLOPE)
        else:
            horizontal, anelliptic = (1 + 2 * epsilon) / slowness**2, 2 * (epsilon - delta) / slowness**2
            limit = _steepest_slowness(1 / slowness, horizontal, anelliptic)
            medium = np.stack([slowness.T, horizontal.T, anelliptic.T, limit.T], axis=1)
        return cls(x, earth.z, reach, np.ascontiguousarray(medium.take(columns, axis=2)), earth.ground)

    def _ellipses(self, level: int, around: slice) -> tuple[Array, Array, Array]:
        """The slownesses (h, a, b) along a level, with which T² = (h·dx + a·dz)² + (b·dz)² near a source."""
        own = self.medium[level, :, around].astype(float)
        if len(own) == PARAMETERS:
            return 1 / own[PER_SLOWNESS], own[ODD], own[EVEN]
        return 1 / np.sqrt(own[1]), 0 * own[0], own[0]

    def squared(self, source: float, x: Array, depth: Array | None = None) -> Array:
        """The square of the one-way time from one source, in s², as float32 ``[x, sample]``.

        Parameters
        ----------
        source : its position, in metres along the line.
        x : the positions of the columns, which must be within ``reach`` of the source.
        depth : ``[x, sample]``, in metres below the datum. By default the samples are the earth's own depths.
        """
        centre = int(self.x.nearest(source + 1e-4 * self.x.step))  # off the tie, which rounding would decide
        half = int(np.ceil(self.reach / self.x.step)) + 1
        around = slice(centre - half - _GHOSTS, centre + half + 1 + _GHOSTS)
        nodes = self.x[around].values
        # Elliptical rays reach the first level that is well below the source, and all those above it.
        surface = float(surface_depth(self.ground, source))
        level = min(int(self.z.nearest(surface)), self.z.size - 2)
        (across, lean, down), under = (self._ellipses(k, around) for k in (level, level + 1))
        across = np.minimum(across, under[0])  # under a thin slow cell, the wave runs in the rock
        along, middle = (np.cumsum(across) - across / 2) * self.x.step, half + _GHOSTS
        below = self.z.values[: level + 2, None] - surface
        squared = np.empty((self.z.size, len(nodes)), _f)
        squared[: level + 2] = (along - np.interp(source, nodes, along) + below * lean[middle]) ** 2
        squared[: level + 2] += (below * (down[middle] + under[2][middle]) / 2) ** 2
        steps = int(np.ceil(STEEPEST_SLOPE * self.z.step / (_COURANT * self.x.step)))
        _march(squared, self.medium, level + 1, centre - half, self.x.step, self.z.step, steps)
        places = np.clip((x - nodes[0]) / self.x.step, _GHOSTS, len(nodes) - _GHOSTS - 1)
        depth = np.tile(self.z.values, (len(x), 1)) if depth is None else depth
        out = np.empty(depth.shape, _f)
        _read(squared, places, np.maximum(depth / self.z.step, 0, dtype=_f, order="C"), out)
        return out

    def squared_and_angle(self, source: float, x: Array, depth: Array) -> tuple[Array, Array]:
        """T², and the slowness vector's angle from straight down: in radians, positive toward +x."""
        both = self.squared(source, np.r_[x - self.x.step / 2, x + self.x.step / 2], np.r_[depth, depth])
        left, right = both[: len(x)], both[len(x) :]
        squared = (left + right) / 2
        across = (right - left) * np.gradient(depth, axis=1) / self.x.step
        return squared, np.arctan2(across, np.gradient(squared, axis=1))
