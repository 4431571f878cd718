"""A stretch of an earth on the grid that one band needs."""

from dataclasses import dataclass, replace

import numpy as np

from vtiflow._runtime import Array
from vtiflow.data import Axis, Earth
from vtiflow.medium import gardner_density
from vtiflow.waves import CELLS_A_WAVELENGTH, RIM, Medium

MARGIN = RIM + 4
"""Cells beyond the earth on every side: the rim, and room to spread a source."""
FASTER = 1.1
"""The time step allows the fastest rock to become this much faster in one round."""
_LOBES = 3
"""Of the windowed sinc that takes values from one grid to another."""
_LEAST_ETA = 0.002
"""Rock keeps this much of ε − δ. With none, the wavefield would not show whether it needs more."""
_WATER_DENSITY = 1025.0
_GARDNER_POWER = 0.25
"""Density grows as this power of Vp0 (Gardner et al., 1974)."""


def resampling(old: Axis, new: Axis) -> Array:
    """The matrix ``[new, old]`` that resamples without aliasing. Beyond the ends, the end values continue.

    A smoother filter would weaken the reflections of the thinnest beds that the band can see.
    """
    width = max(new.step, old.step)
    beyond = int(_LOBES * width / old.step) + 2
    places = old.start + old.step * np.arange(-beyond, old.size + beyond)
    apart = (places - np.clip(new.values, old.start, old.end)[:, None]) / width
    weights = np.sinc(apart) * np.sinc(apart / _LOBES) * (np.abs(apart) < _LOBES)
    inside = weights[:, beyond:-beyond].copy()
    inside[:, 0] += weights[:, :beyond].sum(1)
    inside[:, -1] += weights[:, -beyond:].sum(1)
    return np.asarray(inside / inside.sum(1, keepdims=True), np.float32)


def rock_share(earth: Earth, sea_floor: Array) -> Array:
    """How much of each cell lies under the ``sea_floor``, whose depth is in metres at each column."""
    return np.asarray(np.clip((earth.z.values - sea_floor[:, None]) / earth.z.step + 0.5, 0, 1), np.float32)


@dataclass(frozen=True)
class BandModel:
    """The medium with which a round starts, and the changes that it may make."""

    start: Medium
    free: Array
    """``[z, x]``: 1 in the rock, and 0 in the sea and the rim."""

    @classmethod
    def of(cls, earth: Earth, sea_floor: Array, highest: float, sea_surface: bool) -> "BandModel":
        """The ``earth`` for waves of up to ``highest`` hertz, with Gardner's density under the ``sea_floor``.

        Under a ``sea_surface`` the first row is at sea level. Otherwise the water goes on upward.
        """
        cell = earth.extremes.slowest_at_surface / (highest * CELLS_A_WAVELENGTH)
        x, z = (
            Axis(axis.start - MARGIN * cell, cell, int((axis.end - axis.start) / cell) + 2 * MARGIN + 2)
            for axis in (earth.x, earth.z)
        )
        z = z[MARGIN:] if sea_surface else z

        def sampled(values: Array, along: float = 0.0, down: float = 0.0) -> Array:
            rows = resampling(earth.z, Axis(z.start + down * cell, cell, z.size))
            columns = resampling(earth.x, Axis(x.start + along * cell, cell, x.size))
            return np.asarray(np.maximum(rows @ (columns @ values).T, values.min()), np.float32)

        rock = gardner_density(earth.vp0)
        density = _WATER_DENSITY + rock_share(earth, sea_floor) * (rock - _WATER_DENSITY)
        c33 = 1 / sampled(1 / (density * earth.vp0**2))  # the means are those of thin layers (Backus, 1962)
        tilt, stagger = (None, 0.5) if earth.tilt is None else (sampled(earth.tilt), 0.0)
        buoyancy = np.array([sampled(1 / density, stagger, 0), 1 / sampled(density, 0, stagger)])
        below = (z.values[:, None] - np.interp(x.values, earth.x.values, sea_floor)) / cell
        # The filter rings into the sea, where a source in anelliptic water would radiate false shear waves.
        anelliptic = 2 * np.maximum(sampled(earth.epsilon - earth.delta), 0) * c33 * np.clip(below + 1, 0, 1)
        coupling = np.sqrt(1 + 2 * sampled(earth.delta))
        start = Medium(x, z, c33, coupling, anelliptic.astype(np.float32), buoyancy, tilt)
        inside = (z.values[:, None] <= earth.z.end) & (x.values >= earth.x.start) & (x.values <= earth.x.end)
        return cls(start, (np.clip(below, 0, 1) * inside).astype(np.float32))

    def changed(self, change: Array, more_epsilon: Array) -> Medium:
        """The medium with velocities times exp(``change``), the density to match, and ``more_epsilon``."""
        share = np.maximum(
            self.start.anelliptic / self.start.c33 + 2 * more_epsilon, 2 * _LEAST_ETA * self.free
        )
        start = replace(self.start, anelliptic=(share * self.start.c33).astype(np.float32))
        heavier = np.exp(_GARDNER_POWER * change, dtype=np.float32)
        beside = [np.roll(heavier, -1, axis) if start.tilt is None else heavier for axis in (1, 0)]
        buoyancy = start.buoyancy / np.sqrt(heavier * np.array(beside))
        stiffer = np.exp(2 * change, dtype=np.float32) * heavier
        squared = stiffer * sum(replace(start, buoyancy=buoyancy).squared_speeds())
        stiffer *= np.minimum(FASTER**2 * np.max(sum(self.start.squared_speeds())) / squared, 1)
        return replace(
            start, c33=start.c33 * stiffer, anelliptic=start.anelliptic * stiffer, buoyancy=buoyancy
        )
