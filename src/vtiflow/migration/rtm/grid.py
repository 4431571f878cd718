"""The finite-difference grid that a line's band calls for, and an earth sampled on it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter, map_coordinates

from vtiflow._runtime import Array, Rows, row_blocks
from vtiflow.data import Axis, Earth, Survey
from vtiflow.waves import CELLS_A_WAVELENGTH, RIM, Medium, clear_of_sources

_SMOOTHING = 2.0
"""In cells, so two thirds of the shortest wavelength. A sharper model would scatter the waves back, and that
would paint haze along their paths and a false phase on its own boundaries."""
_ANISOTROPY_SMOOTHING = 2 * _SMOOTHING
"""Steps in anisotropy turn some of a P wave into a false shear wave, so they are smoothed more."""
_CLEARANCE = 4
"""Cells between the rim and the highest source or receiver."""


def weathering_delay(earth: Earth[Rows], survey: Survey) -> Callable[[Array], Array]:
    """From x to the one-way time, in seconds, that the grid's medium lacks.

    A grid fine enough for the weathering would cost ten times as much. So no cell is slower than the slowest
    rock, and the rest of the delay is taken off the traces. Rays cross so slow a layer almost vertically.
    """

    def of(rows: slice) -> Array:
        excess = np.maximum(1 / earth.vp0[rows] - 1 / earth.extremes.slowest, 0)
        below = (earth.z.values - survey.surface_at(earth.x[rows].values)[:, None]) / earth.z.step
        return np.asarray(np.sum(excess * np.clip(below + 0.5, 0, 1), axis=1) * earth.z.step)

    delays = np.concatenate([of(rows) for rows in row_blocks(earth.vp0)])
    return lambda x: np.interp(x, earth.x.values, delays)


@dataclass(frozen=True)
class Grid:
    """Square cells, with columns at whole multiples of their size, so that every shot shares them."""

    cell: float
    z: Axis

    @classmethod
    def of(cls, earth: Earth[Rows], survey: Survey, highest: float) -> "Grid":
        """The coarsest grid that carries ``highest`` hertz through the slowest rock."""
        cell = earth.extremes.slowest / (highest * CELLS_A_WAVELENGTH)
        top = float(survey.surface_at(survey.x.values).min()) - (RIM + _CLEARANCE) * cell
        base = max(earth.z.end, float(survey.surface_at(survey.x.values).max()))
        return cls(cell, Axis(top, cell, int((base - top) / cell) + _CLEARANCE + RIM))

    def columns(self, start: float, end: float) -> range:
        """The numbers of the columns from ``start`` to ``end`` metres along the line, and of their rim."""
        margin = RIM + _CLEARANCE
        return range(int(np.floor(start / self.cell)) - margin, int(np.ceil(end / self.cell)) + margin + 1)

    def x(self, columns: range) -> Axis:
        return Axis(columns.start * self.cell, self.cell, len(columns))

    def medium(self, earth: Earth[Rows], survey: Survey, columns: range) -> Medium:
        """The earth with constant density. The rock continues above the surface, so that does not reflect.

        Along the surface ε is lowered to δ, so that neither sources nor receivers radiate false shear waves.
        """
        x, margin = self.x(columns), 5 * _ANISOTROPY_SMOOTHING * self.cell
        first, last = earth.x.nearest(np.array([x.start - margin, x.end + margin]))
        part = slice(first, last + 1)
        ground = np.ceil(survey.surface_at(earth.x[part].values) / earth.z.step - 1e-6).astype(int)
        below = np.clip(np.arange(earth.z.size), ground[:, None], None).clip(0, earth.z.size - 1)
        at = np.meshgrid((x.values - earth.x[part].start) / earth.x.step, self.z.values / earth.z.step)

        def sampled(values: Array, cells: float = _ANISOTROPY_SMOOTHING) -> Array:
            sigma = cells * self.cell / earth.x.step, cells * self.cell / earth.z.step
            smooth = gaussian_filter(np.take_along_axis(values, below, 1), sigma, mode="nearest")
            return np.asarray(map_coordinates(smooth, at, np.float32, order=1, mode="nearest"))

        c33 = (
            sampled(1 / np.maximum(earth.vp0[part], earth.extremes.slowest), _SMOOTHING) ** -2
        )  # the mean slowness keeps the traveltime
        epsilon, delta = sampled(earth.epsilon[part]), sampled(earth.delta[part])
        tilt = None
        if earth.tilt is not None and (angle := earth.tilt[part]).any():
            tilt = np.arctan2(sampled(np.sin(2 * angle)), sampled(np.cos(2 * angle))) / 2
        buoyancy = np.broadcast_to(np.float32(1), (2, *c33.shape))
        kept = clear_of_sources((self.z.values[:, None] - survey.surface_at(x.values)) / self.cell)
        return Medium(
            x, self.z, c33, np.sqrt(1 + 2 * delta), 2 * (epsilon - delta) * c33 * kept, buoyancy, tilt
        )
