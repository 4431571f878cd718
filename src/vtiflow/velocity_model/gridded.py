"""The gridded depth model, for earths whose velocity does not follow continuous horizons."""

from dataclasses import dataclass, fields, replace

import numpy as np

from vtiflow._runtime import Array, batches
from vtiflow.data import Axis, Earth, epsilon_of, vertical_speedup
from vtiflow.velocity_model.layered import LayeredModel
from vtiflow.velocity_model.rays.paths import STEP_RECORD
from vtiflow.velocity_model.rays.shooting import LayeredRays, Window
from vtiflow.velocity_model.splines import Spline

FIELDS = ("vnmo", "eta", "delta")
"""What the last axis of the grid holds. The first is the logarithm of a factor on Vnmo."""
RAY_STEP = 1.3
"""A ray's step, in vertical node spacings. A spline spans three, so the ray misses none."""
NEAR_ENOUGH = 0.35
"""A reflection may miss its offset by this many wavelengths. Each try costs more than it does in layers."""
_COLUMNS_AT_ONCE = 64


@dataclass(frozen=True)
class GriddedModel(LayeredModel):
    """A ``DepthModel`` that is smooth between its interfaces, of which it needs none.

    The layers hold only the trend with depth and the jumps at the interfaces. Three quadratic B-splines
    a, b and c add all else, except in the sea:

        Vnmo = Vnmo_layer·exp a(x, z),    η = η_layer + b(x, z),    δ = δ_layer + c(x, z).

    Parameters
    ----------
    across, down : the places of the splines' nodes, in metres along the line and below the datum.
    grid : their coefficients, as ``[across, down, field]``.
    expected : the coefficients that tomography draws the grid toward where the data say nothing.
    """

    across: Axis
    down: Axis
    grid: Array
    expected: Array

    @property
    def layers(self) -> LayeredModel:
        """The model without its splines."""
        return LayeredModel(**{each.name: getattr(self, each.name) for each in fields(LayeredModel)})

    def vnmo_in(self, layer: Array | int, x: Array, z: Array) -> Array:
        layer, at_x, at_z = np.broadcast_arrays(layer, x, z)
        added = Spline(self.across, self.down, self.grid[..., 0]).at(at_x, at_z)
        return np.asarray(super().vnmo_in(layer, x, z) * np.exp(added * (layer >= self.water)))

    def _splined(self, values: Array, x: Array, z: Array) -> Array:
        return Spline(self.across, self.down, values).on(x, z)

    def on_columns(self, values: Array, x: Array) -> Array:
        """Spline coefficients ``values[across, down]`` evaluated as ``[x, z]``. They are zero in the sea."""
        smooth = self._splined(values, x, self.z.values)
        floor = self.bounds(x)[1, :, None] if self.water else -np.inf
        return np.asarray(smooth * np.clip((self.z.values - floor) / self.z.step + 0.5, 0, 1))

    def rock(self, x: Axis) -> Earth:
        trend = super().rock(x)
        log, eta, delta = (self.on_columns(self.grid[..., k], trend.x.values) for k in range(len(FIELDS)))
        vnmo, own_eta, own_delta = moveout_fields(trend.vp0, trend.epsilon, trend.delta)
        delta = delta + own_delta
        found = vnmo * np.exp(log) / np.sqrt(1 + 2 * delta), epsilon_of(own_eta + eta, delta), delta
        vp0, epsilon, delta = (each.astype(np.float32) for each in found)
        return replace(trend, vp0=vp0, epsilon=epsilon, delta=delta)

    def time_columns(self, x: Array) -> Array:
        """The two-way vertical time from the surface to each of the image's depths, in s, as ``[x, z]``."""
        bounds, z = self.bounds(x), self.z.values
        bounds[-1] = np.inf
        middle = (z[1:] + z[:-1]) / 2
        log, delta = (self._splined(self.grid[..., k], x, middle) for k in (0, 2))
        spent, factor = np.zeros(log.shape), np.exp(-log)
        for layer, (own_eta, own) in enumerate(zip(*self.fields(x)[2:], strict=True)):
            thickness = np.diff(np.clip(z, bounds[layer, :, None], bounds[layer + 1, :, None]))
            added = (factor, delta) if layer >= self.water else (1.0, 0.0)
            stretch = added[0] * np.sqrt(1 + 2 * (own[:, None] + added[1]))
            if self.tilt is not None and layer >= self.water:
                eta, total = (
                    own_eta[:, None] + self._splined(self.grid[..., 1], x, middle),
                    own[:, None] + delta,
                )
                stretch /= vertical_speedup(epsilon_of(eta, total), total, self.tilt.on(x, middle))
            spent += 2 * thickness * stretch / super().vnmo_in(layer, x, middle[:, None]).T
        return np.column_stack([np.zeros(len(x)), np.cumsum(spent, axis=1)])

    def _converted(self, x: Array, values: Array, to_time: bool) -> Array:
        """``values[..., x]`` from depth to vertical time, or back. The last velocity continues below."""
        found, (places, which) = np.empty(np.shape(values)), np.unique(x, return_inverse=True)
        for part in batches(len(places), _COLUMNS_AT_ONCE):
            for place, times in enumerate(self.time_columns(places[part]), part.start):
                n = which == place
                given, wanted = (self.z.values, times) if to_time else (times, self.z.values)
                beyond = np.maximum(values[..., n] - given[-1], 0) * np.diff(wanted)[-1] / np.diff(given)[-1]
                found[..., n] = np.interp(values[..., n], given, wanted) + beyond
        return found

    def time_at(self, x: Array, depth: Array) -> Array:
        """The two-way vertical times of depths, as ``[..., x]``."""
        return self._converted(x, depth, to_time=True)

    def depth_at(self, x: Array, time: Array) -> Array:
        return self._converted(x, time, to_time=False)

    def vertical_times(self, x: Array) -> Array:
        return self.time_at(x, self.bounds(x))

    def thickness(self, layer: int, x: Array, top: Array, duration: Array) -> Array:
        return np.asarray(self.depth_at(x, self.time_at(x, top) + duration) - top)

    def window(self, left: float, right: float) -> Window:
        steps = 2 * (
            int((self.z.end + (right - left) / 2) / (RAY_STEP * self.down.step)) + 2 * len(self.reference)
        )
        return super().window(left, right)._replace(room=1 + STEP_RECORD * steps)

    def ray_tracer(self) -> LayeredRays:
        medium = super().ray_tracer().medium
        return LayeredRays(
            medium._replace(
                step=RAY_STEP * self.down.step,
                near_enough=NEAR_ENOUGH * self.scale.wavelength,
                grid=np.ascontiguousarray(self.grid, float),
                grid_x_step=self.across.step,
                grid_z_step=self.down.step,
                first_gridded=int(self.water),
            )
        )


@dataclass(frozen=True)
class GivenModel(GriddedModel):
    """A user's earth, which is migrated as it stands. The grid is a smooth copy of it, for the rays alone.

    Parameters
    ----------
    given : the earth, on the image's grid.
    """

    given: Earth

    def earth(self, x: Axis | None = None) -> Earth:
        x, given = x or self.x, self.given
        found = {name: each.values[self.x.nearest(x.values)] for name, each in given.sections().items()}
        return Earth(x, self.z, **found, ground=given.ground)

    def time_columns(self, x: Array) -> Array:
        return np.maximum(self.given.replaced_time(x), 0)


def moveout_fields(vp0: Array, epsilon: Array, delta: Array) -> Array:
    """Vnmo, η and δ along a new first axis, from the parameters of Thomsen (1986)."""
    return np.array([vp0 * np.sqrt(1 + 2 * delta), (epsilon - delta) / (1 + 2 * delta), delta])
