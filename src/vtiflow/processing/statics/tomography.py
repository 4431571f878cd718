"""First-arrival tomography: the velocities under the ground that explain first breaks and uphole times."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import fft, sparse
from scipy.integrate import cumulative_trapezoid
from scipy.ndimage import gaussian_filter1d, map_coordinates
from scipy.sparse.linalg import LinearOperator, lsqr

from vtiflow._runtime import Array, PathLike
from vtiflow.data import Headers, Survey
from vtiflow.io.tables import write_table
from vtiflow.processing.statics.arrival_times import FirstArrivals, GroundGrid
from vtiflow.processing.statics.datum import has_uphole
from vtiflow.processing.surface_consistent import interpolated_term

_GROWTH = 1.08
"""Each level is this much thicker than the one above, since rays resolve less with depth."""
_DEEPEST = 0.25
"""Of the longest offset. First arrivals seldom turn below it."""
_SAME_PLACE = 0.2
"""Of the station interval: sources and receivers this close share a column."""
_UPHOLE_WEIGHT = 3.0
"""An uphole time counts as the square of this many picks, since it alone times a vertical path."""
_LEVELS, _WIDTH = 2.0, 1.0
"""A change of velocity is smooth over so many levels, and along the line over this multiple of its depth."""
_UNDER_BASE = 4.0
"""Along the line it is no sharper than at this multiple of the depth of the weathering's base. Rays cross
the weathering steeply, so they cannot tell its velocity from its thickness, which varies more."""
_BASE_WIDTH = 1.4
"""The base is smooth over this multiple of its depth, which is about as far as head waves blur it."""
_BROAD = 8
"""A second part of the change is so many times wider, which lets a few steps mend the whole line's trend."""
_DAMPING, _BASE_DAMPING = 0.1, 0.3
"""A change of slowness by the first share, or of the base by the second, costs as much as one pick that is
out by the usual misfit."""
_LARGEST_STEP = 0.4
"""The most by which a log slowness changes in one round, or the base as a share of its usual depth."""
_BEST_PICK = 0.25
"""No time is modelled to better than this share of that across the top level."""
_OFFSET_RANGES = 8
"""The usual misfit is found in so many ranges of offset. Near picks then count most until the rock fits."""
SLOWER, _PAST_THE_BASE = 0.85, 1.5
"""Rock with under this share of the usual velocity is weathering too, down to this multiple of the base."""
_ROUNDS, _STEPS, _LEAST_GAIN = 10, 20, 0.03
"""Rays are traced up to so many times, each with so many steps of LSQR, until the misfit falls by less."""


@dataclass(frozen=True)
class WeatheredRock:
    """Weathering over rock, each smooth, with a sharp base between them. Both fill the whole grid."""

    weathering: Array
    rock: Array
    """Slownesses in s/m, as ``[column, level]``."""
    base: Array
    """Its depth below the ground at each column, in metres. It is zero where there is no weathering."""

    def share(self, depth: Array) -> Array:
        """How much of the ground around each node is weathering, for levels at these depths in metres."""
        edges = np.r_[0, (depth[1:] + depth[:-1]) / 2, depth[-1]]
        return np.asarray(np.clip((self.base[:, None] - edges[:-1]) / np.diff(edges), 0, 1))

    def slowness(self, depth: Array) -> Array:
        """The mean of the ground around each node."""
        return np.asarray(self.rock + self.share(depth) * (self.weathering - self.rock))


@dataclass(frozen=True)
class Tomogram:
    """Velocities on a grid that hangs from the ground."""

    grid: GroundGrid
    model: WeatheredRock
    coverage: Array
    """The metres of ray at each node. Where there are none, the velocity is only carried on from nearby."""
    misfit: Array
    """Each trace's pick less its time in the model, in seconds; NaN where there is no pick."""

    @property
    def velocity(self) -> Array:
        """``[column, level]``, in m/s. It is that of the rays, which are mostly near the horizontal."""
        return 1 / self.model.slowness(self.grid.depth)

    @property
    def refractor(self) -> float:
        """The usual velocity of the rock just under the weathering, in m/s."""
        under = self._read(self.model.rock, self.grid.x, self.model.base + np.median(self.model.base))
        return float(1 / np.quantile(under, 0.5, weights=self.coverage.sum(axis=1), method="inverted_cdf"))

    @property
    def is_covered(self) -> Array:
        """For each node, whether it has at least as much ray as one that crosses its level."""
        return np.asarray(self.coverage > np.gradient(self.grid.depth))

    def velocity_at(self, x: Array, elevation: Array) -> Array:
        """The velocity in m/s at points, in metres. Above the ground and past the grid, the nearest holds."""
        x, elevation = np.broadcast_arrays(x, elevation)
        return 1 / self._read(
            1 / self.velocity, x, np.interp(x, self.grid.x, self.grid.elevation) - elevation
        )

    def delay(self, x: Array, top: Array, rock: float) -> Array:
        """The one-way seconds by which the ground at ``x`` is slower than ``rock``, whose velocity is in m/s.

        They are summed from the depth ``top``, in metres below the ground, to the weathering's base. Rock
        just below that is added where it is slow enough to be weathering too.
        """
        base, model = np.maximum(np.interp(x, self.grid.x, self.model.base), top), self.model
        deepest = np.maximum(_PAST_THE_BASE * np.quantile(model.base, 0.9), base)

        def summed(excess: Array, upper: Array, lower: Array) -> Array:
            total = cumulative_trapezoid(np.maximum(excess, 0), self.grid.depth, initial=0)
            return self._read(total, x, lower) - self._read(total, x, upper)

        return summed(model.weathering - 1 / rock, top, base) + summed(
            model.rock - 1 / (SLOWER * rock), base, deepest
        )

    def _read(self, values: Array, x: Array, depth: Array) -> Array:
        axes = (self.grid.x, self.grid.depth)
        places = [
            np.interp(at, axis, np.arange(len(axis))) for at, axis in zip((x, depth), axes, strict=True)
        ]
        return np.asarray(map_coordinates(values, places, order=1, mode="nearest"))


def write_near_surface(path: PathLike, tomogram: Tomogram | None, survey: Survey) -> None:
    """Write a row for each node of a ``tomogram``, down to its deepest ray; without one, only the headings.

    ``survey`` gives the CDP numbers.
    """
    names = ("cdp", "x_m", "depth_m", "elevation_m", "velocity_m_s", "ray_length_m")
    values = np.empty((len(names), 0))
    if tomogram is not None:
        grid, levels = tomogram.grid, 1 + np.flatnonzero(tomogram.is_covered.any(axis=0)).max(initial=0)
        x, depth = np.meshgrid(grid.x, grid.depth, indexing="ij")
        nodes = (
            survey.cdp_at(x),
            x,
            depth,
            grid.elevation[:, None] - depth,
            tomogram.velocity,
            tomogram.coverage,
        )
        values = np.array(nodes)[..., :levels].reshape(len(names), -1).round(3)
    write_table(path, dict(zip(names, values, strict=True)))


def ground_grid(headers: Headers, interval: float, thinnest: float) -> GroundGrid:
    """A column at each source and receiver, and at least one in each station ``interval``, in metres.

    The top level is ``thinnest`` metres thick.
    """
    places = np.r_[headers.source_x, headers.receiver_x]
    cell = np.unique(np.rint((places - places.min()) / (_SAME_PLACE * interval)), return_inverse=True)[1]
    count = np.bincount(cell)
    x = np.bincount(cell, places) / count
    elevation = np.bincount(cell, np.r_[headers.source_elevation, headers.receiver_elevation]) / count
    steps = np.r_[0, np.cumsum(np.maximum(np.rint(np.diff(x) / interval), 1))]
    columns = np.interp(np.arange(steps[-1] + 1), steps, x)
    deepest = max(_DEEPEST * np.abs(headers.offset).max(), 2 * headers.source_depth.max(), 4 * thinnest)
    levels = int(np.ceil(np.log1p(deepest * (_GROWTH - 1) / thinnest) / np.log(_GROWTH)))
    depth = thinnest * (_GROWTH ** np.arange(levels + 1) - 1) / (_GROWTH - 1)
    return GroundGrid(columns, np.interp(columns, x, elevation), depth)


def invert_first_arrivals(grid: GroundGrid, start: WeatheredRock, headers: Headers, picks: Array) -> Tomogram:
    """Change the velocities and the base of ``start`` by Gauss-Newton steps, until they fit the ``picks``.

    Rays are traced anew at each step, as by Zhang and Toksöz (1998). ``picks`` are seconds for each trace,
    or NaN. Each uphole time is one more pick, straight above its charge. Picks that stay far off are
    weighted down.
    """
    picked = np.flatnonzero(np.isfinite(picks))
    timed = np.flatnonzero(has_uphole(headers))
    holes = timed[np.unique(headers.shot[timed], return_index=True)[1]]
    paths = headers[np.r_[picked, holes]]
    paths = replace(paths, receiver_x=np.r_[headers.receiver_x[picked], headers.source_x[holes]])
    times = np.r_[picks[picked], headers.uphole_time[holes]]
    worth = np.r_[np.ones(len(picked)), np.full(len(holes), _UPHOLE_WEIGHT)]

    model, thickness = start, float(np.median(start.base))
    arrivals = FirstArrivals(grid, model.slowness(grid.depth), paths)
    best = _BEST_PICK * grid.depth[1] * float(np.median(start.weathering[:, 0]))
    for _ in range(_ROUNDS):
        misfit = times - arrivals.times
        scale = np.maximum(_usual_misfit(np.abs(paths.offset), misfit), best)
        weight = worth / scale / np.sqrt(1 + (misfit / (2 * scale)) ** 2)
        weathering, rock, base = _step(grid, model, thickness, paths, arrivals, misfit, weight)
        before, least = model, np.mean(worth / scale * np.abs(misfit))
        wanted = (1 - _LEAST_GAIN) * least
        # Rays leave a refractor that a step has slowed, so a shorter step may gain where the whole does not.
        for share in (1, 1 / 2, 1 / 4):
            changed = WeatheredRock(
                before.weathering * np.exp(share * weathering),
                before.rock * np.exp(share * rock),
                np.maximum(before.base + share * thickness * base, 0),
            )
            trial = FirstArrivals(grid, changed.slowness(grid.depth), paths)
            if (cost := np.mean(worth / scale * np.abs(times - trial.times))) < least:
                model, arrivals, least = changed, trial, cost
            if least < wanted:
                break
        else:
            break
    misfit = np.full(len(picks), np.nan)
    misfit[picked] = (times - arrivals.times)[: len(picked)]
    return Tomogram(grid, model, arrivals.along_rays(np.ones(len(times))), misfit)


def _usual_misfit(distance: Array, misfit: Array) -> Array:
    """For each pick, the size of the misfits at about its ``distance``. It does not fall with distance."""
    root = np.sqrt(distance)
    ranges = np.minimum((_OFFSET_RANGES * root / (root.max() + 1e-30)).astype(int), _OFFSET_RANGES - 1)
    places, sizes = np.transpose(
        [(root[ranges == k].mean(), np.median(np.abs(misfit[ranges == k]))) for k in np.unique(ranges)]
    )
    return np.asarray(1.5 * np.interp(root, places, np.minimum.accumulate(sizes[::-1])[::-1]))


def _by_base(
    grid: GroundGrid, model: WeatheredRock, paths: Headers, arrivals: FirstArrivals
) -> sparse.csr_array:
    """``[pick, column]``: the seconds that each metre of the base's depth adds to the times.

    A ray that goes under the base crosses it near either end, at about the critical angle.
    """
    columns, level = np.arange(len(grid.x)), np.searchsorted(grid.depth[:-1], model.base)
    slow, fast = model.weathering[columns, level], model.rock[columns, level]
    vertical = np.sqrt(np.maximum(slow**2 - fast**2, 0))
    tangent = fast / np.maximum(vertical, fast / 2)
    in_rock = arrivals.change(1.0 * (model.share(grid.depth) == 0)) > 0
    parts = []
    for x, depth, side in ((paths.source_x, paths.source_depth, 1), (paths.receiver_x, 0.0, -1)):
        height = np.interp(x, grid.x, model.base) - depth
        crossing = x + side * np.sign(paths.offset) * height * np.interp(x, grid.x, tangent)
        parts.append(
            interpolated_term(crossing, grid.x, in_rock * (height >= 0) * np.interp(x, grid.x, vertical))
        )
    return parts[0] + parts[1]


def _step(
    grid: GroundGrid,
    model: WeatheredRock,
    thickness: float,
    paths: Headers,
    arrivals: FirstArrivals,
    misfit: Array,
    weight: Array,
) -> tuple[Array, ...]:
    """The smooth changes that best explain the ``misfit`` along today's rays.

    They are of the two log slownesses, and of the base in units of its usual ``thickness``. The unknowns are
    cosines along the line, so smoothing is a product.
    """
    count, share = len(grid.x), model.share(grid.depth)
    parts = np.array([share * model.weathering, (1 - share) * model.rock])
    widths = np.maximum(_WIDTH * np.maximum(grid.depth, _UNDER_BASE * thickness) * count / np.ptp(grid.x), 1)

    def smoothing(width: Array) -> Array:
        wavenumber = np.pi * np.arange(count)[:, None] / count
        return np.sqrt(sum(each * np.exp(-((wavenumber * each) ** 2)) for each in (width, _BROAD * width)))

    spectrum = _DAMPING * smoothing(widths)
    base_width = max(_BASE_WIDTH * thickness * count / np.ptp(grid.x), 1)
    base_spectrum = _BASE_DAMPING * smoothing(np.array([base_width]))[:, 0]
    down = gaussian_filter1d(np.eye(len(grid.depth)), _LEVELS)
    by_base = thickness * _by_base(grid, model, paths, arrivals)

    def changes(unknowns: Array) -> tuple[Array, Array]:
        fields = fft.idct(unknowns[count:].reshape(parts.shape) * spectrum, axis=1, norm="ortho") @ down
        return fields, fft.idct(unknowns[:count] * base_spectrum, norm="ortho")

    def forward(unknowns: Array) -> Array:
        fields, base = changes(unknowns)
        return np.asarray(weight * (arrivals.change((parts * fields).sum(0)) + by_base @ base))

    def adjoint(values: Array) -> Array:
        fields = fft.dct((parts * arrivals.along_rays(weight * values)) @ down.T, axis=1, norm="ortho")
        base = fft.dct(by_base.T @ (weight * values), norm="ortho")
        return np.r_[base * base_spectrum, (fields * spectrum).ravel()]

    operator = LinearOperator((len(misfit), count + parts.size), forward, adjoint, dtype=float)
    fields, base = changes(lsqr(operator, weight * misfit, 1.0, iter_lim=_STEPS)[0])
    return tuple(_LARGEST_STEP * np.tanh(each / _LARGEST_STEP) for each in (*fields, base))
