"""First-arrival tomography: the velocities under the ground that explain first breaks and uphole times."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import fft
from scipy.integrate import cumulative_trapezoid
from scipy.ndimage import gaussian_filter1d, map_coordinates
from scipy.sparse.linalg import LinearOperator, lsqr

from vtiflow._runtime import Array, PathLike
from vtiflow.data import Headers, Survey
from vtiflow.io.tables import write_table
from vtiflow.processing.statics.arrival_times import FirstArrivals, GroundGrid
from vtiflow.processing.statics.datum import has_uphole

_GROWTH = 1.08
"""Each level is this much thicker than the one above, since rays resolve less with depth."""
_DEEPEST = 0.25
"""Of the longest offset. First arrivals seldom turn below it."""
_SAME_PLACE = 0.2
"""Of the station interval: sources and receivers this close share a column."""
_UPHOLE_WEIGHT = 3.0
"""An uphole time counts as the square of this many picks, since it alone times a vertical path."""
_LEVELS, _WIDTH = 2.0, 1.0
"""A change of the model is smooth over so many levels, and along the line over this multiple of its depth."""
_BROAD = 8
"""A second part of the change is so many times wider, which lets a few steps mend the whole line's trend."""
_DAMPING = 0.1
"""A change of slowness by this share costs as much as one pick that is out by the usual misfit."""
_LARGEST_STEP = 0.4
"""The most by which the logarithm of a slowness changes in one round, since the rays then move."""
_ROUNDS, _STEPS, _LEAST_GAIN = 10, 20, 0.02
"""Rays are traced up to so many times, each with so many steps of LSQR, until the misfit falls by less."""


@dataclass(frozen=True)
class Tomogram:
    """Velocities on a grid that hangs from the ground."""

    grid: GroundGrid
    velocity: Array
    """``[column, level]``, in m/s. It is that of the rays, which are mostly near the horizontal."""
    coverage: Array
    """The metres of ray at each node. Where there are none, the velocity is only carried on from nearby."""
    misfit: Array
    """Each trace's pick less its time in the model, in seconds; NaN where there is no pick."""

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

    def delay(self, x: Array, top: Array, base: float, rock: float) -> Array:
        """The one-way seconds by which the ground at ``x`` is slower than ``rock``, whose velocity is in m/s.

        They are summed from the depth ``top`` to the depth ``base``, in metres below the ground.
        """
        excess = np.maximum(1 / self.velocity - 1 / rock, 0)
        summed = cumulative_trapezoid(excess, self.grid.depth, initial=0)
        return self._read(summed, x, np.maximum(top, base)) - self._read(summed, x, top)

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


def invert_first_arrivals(grid: GroundGrid, start: Array, headers: Headers, picks: Array) -> Tomogram:
    """Change the ``start`` velocities smoothly, by Gauss-Newton steps, until they fit the ``picks``.

    Rays are traced anew at each step, as by Zhang and Toksöz (1998).
    ``start`` is ``[column, level]`` in m/s, and ``picks`` are seconds for each trace, or NaN. Each uphole
    time is one more pick, straight above its charge. Picks that stay far off are weighted down.
    """
    picked = np.flatnonzero(np.isfinite(picks))
    timed = np.flatnonzero(has_uphole(headers))
    holes = timed[np.unique(headers.shot[timed], return_index=True)[1]]
    paths = headers[np.r_[picked, holes]]
    paths = replace(paths, receiver_x=np.r_[headers.receiver_x[picked], headers.source_x[holes]])
    times = np.r_[picks[picked], headers.uphole_time[holes]]
    worth = np.r_[np.ones(len(picked)), np.full(len(holes), _UPHOLE_WEIGHT)]

    def cost(arrivals: FirstArrivals) -> float:
        return float(np.mean(worth * np.abs(times - arrivals.times)))

    slowness, smoothing = 1 / start, _smoothing(grid)
    arrivals = FirstArrivals(grid, slowness, paths)
    for _ in range(_ROUNDS):
        step = _step(smoothing, slowness, arrivals, times - arrivals.times, worth)
        before, wanted = slowness, (1 - _LEAST_GAIN) * cost(arrivals)
        # Rays leave a refractor that a step has slowed, so a shorter step may gain where the whole does not.
        for share in (1, 1 / 2, 1 / 4):
            changed = before * np.exp(share * step)
            if cost(trial := FirstArrivals(grid, changed, paths)) < cost(arrivals):
                slowness, arrivals = changed, trial
            if cost(arrivals) < wanted:
                break
        else:
            break
    misfit = np.full(len(picks), np.nan)
    misfit[picked] = (times - arrivals.times)[: len(picked)]
    return Tomogram(grid, 1 / slowness, arrivals.along_rays(np.ones(len(times))), misfit)


def _smoothing(grid: GroundGrid) -> Array:
    """``[narrow or broad, wavenumber, level]``: the gains of Gaussian filters along the line, for a cosine
    transform. Each keeps the size of random values."""
    widths = np.maximum(_WIDTH * grid.depth * len(grid.x) / np.ptp(grid.x), 1) * np.array([[1], [_BROAD]])
    spike = 1.0 * (np.arange(len(grid.x)) == 0)
    responses = [[np.sqrt(width) * gaussian_filter1d(spike, width) for width in part] for part in widths]
    return np.asarray(fft.dct(responses) / fft.dct(spike)).swapaxes(1, 2)


def _step(smoothing: Array, slowness: Array, arrivals: FirstArrivals, misfit: Array, worth: Array) -> Array:
    """The smooth change of log slowness that best explains the ``misfit`` along today's rays."""
    scale = 1.5 * np.median(np.abs(misfit)) + 1e-9
    weight = worth / scale / np.sqrt(1 + (misfit / (2 * scale)) ** 2)

    def change(unknowns: Array) -> Array:
        spectra = np.sum(smoothing * unknowns.reshape(smoothing.shape), axis=0)
        return np.asarray(gaussian_filter1d(fft.idct(spectra, axis=0, norm="ortho"), _LEVELS))

    def adjoint(values: Array) -> Array:
        gradient = gaussian_filter1d(slowness * arrivals.along_rays(weight * values), _LEVELS)
        return np.ravel(smoothing * fft.dct(gradient, axis=0, norm="ortho"))

    operator = LinearOperator(
        (len(misfit), 2 * slowness.size),
        lambda p: weight * arrivals.change(slowness * change(p)),
        adjoint,
        dtype=float,
    )
    step = change(lsqr(operator, weight * misfit, 1 / _DAMPING, iter_lim=_STEPS)[0])
    return np.asarray(_LARGEST_STEP * np.tanh(step / _LARGEST_STEP))
