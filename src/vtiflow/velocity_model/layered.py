"""The layered depth model, which the interval velocity stage starts and tomography refines."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from vtiflow._runtime import Array
from vtiflow.data import Axis, Earth, Ground, Scale, epsilon_of, surface_depth, vertical_speedup
from vtiflow.velocity_model.depth_model import DepthModel, resampled
from vtiflow.velocity_model.rays.medium import SLOWEST, RayMedium
from vtiflow.velocity_model.rays.paths import KINDS, NEAR_ENOUGH, STEP
from vtiflow.velocity_model.rays.shooting import LayeredRays, Window
from vtiflow.velocity_model.splines import Spline


@dataclass(frozen=True)
class LayeredModel(DepthModel):
    """A ``DepthModel`` in which velocity is linear in depth inside each layer. The last layer is a
    half-space.

        Vnmo(x, z) = vnmo(x) + gradient(x)·(z − reference),    Vp0 = Vnmo/√(1 + 2δ).

    Parameters
    ----------
    nodes : where the four fields below are sampled, in metres along the line. They are linear between nodes.
    reference : for each layer, the depth in metres at which ``vnmo`` applies.
    vnmo : the interval NMO velocity in m/s, as ``[layer, node]``.
    gradient : its growth with depth in 1/s, as ``[layer, node]``.
    eta, delta : η and δ as ``[layer, node]``. They do not change with depth inside a layer.
    tilt : the angle of the symmetry axis in radians, as in ``Earth``. None is a vertical axis.
    """

    names: tuple[str, ...]
    x: Axis
    z: Axis
    depth: Array
    nodes: Axis
    reference: Array
    vnmo: Array
    gradient: Array
    eta: Array
    delta: Array
    water: bool
    scale: Scale
    ground: Ground | None = field(default=None, kw_only=True)
    tilt: Spline | None = field(default=None, kw_only=True)

    def fields(self, x: Array) -> tuple[Array, ...]:
        """``vnmo``, ``gradient``, ``eta`` and ``delta`` as ``[layer, x]``."""
        return tuple(resampled(f, self.nodes, x) for f in (self.vnmo, self.gradient, self.eta, self.delta))

    def vnmo_in(self, layer: Array | int, x: Array, z: Array) -> Array:
        vnmo, gradient = (each[layer, np.arange(len(x))] for each in self.fields(x)[:2])
        return np.maximum(vnmo + gradient * (z - self.reference[layer]), SLOWEST * vnmo)

    def vnmo_at(self, x: Array, z: Array) -> Array:
        """Each layer's Vnmo at depths ``z``, which broadcast against ``[layer, x]``."""
        return self.vnmo_in(np.arange(len(self.reference))[:, None], x, z)

    def mid_vnmo(self, x: Array) -> Array:
        """Vnmo halfway down each layer."""
        bounds = self.bounds(x)
        return self.vnmo_at(x, (bounds[1:] + bounds[:-1]) / 2)

    def _stretch(self, x: Array) -> Array:
        """Vnmo over the velocity of a vertical ray, as ``[layer, x]``. The tilt is taken at mid-layer."""
        eta, delta = self.fields(x)[2:]
        if self.tilt is None:
            return np.asarray(np.sqrt(1 + 2 * delta))
        bounds = self.bounds(x)
        tilt = self.tilt.at(x, (bounds[1:] + bounds[:-1]) / 2)
        return np.asarray(np.sqrt(1 + 2 * delta) / vertical_speedup(epsilon_of(eta, delta), delta, tilt))

    def vertical_times(self, x: Array) -> Array:
        bounds, stretch = self.bounds(x), self._stretch(x)
        top, base = self.vnmo_at(x, bounds[:-1]), self.vnmo_at(x, bounds[1:])
        growth = np.log(base / top)
        spent = 2 * np.diff(bounds, axis=0) * stretch / (top * expm1_ratio(growth))
        return np.vstack([np.zeros(len(x)), np.cumsum(spent, axis=0)])

    def thickness(self, layer: int, x: Array, top: Array, duration: Array) -> Array:
        """How far below ``top`` a vertical wave in ``layer`` gets in a two-way ``duration``."""
        gradient, reach = self.fields(x)[1][layer], duration / 2 / self._stretch(x)[layer]
        return np.asarray(self.vnmo_in(layer, x, top) * reach * expm1_ratio(gradient * reach))

    def depth_at(self, x: Array, time: Array) -> Array:
        """The depths of two-way vertical times, one for each x."""
        times, bounds = self.vertical_times(x), self.bounds(x)
        depth = bounds[0]
        for layer in range(len(self.reference)):
            inside = bounds[layer] + self.thickness(layer, x, bounds[layer], time - times[layer])
            depth = np.where(time >= times[layer], inside, depth)
        return depth

    def time_at(self, x: Array, depth: Array) -> Array:
        """The two-way vertical times of depths, one for each x."""
        bounds, stretch = self.bounds(x), self._stretch(x)
        bounds[-1] = np.inf
        reached = np.clip(depth, bounds[:-1], bounds[1:])
        top, base = self.vnmo_at(x, bounds[:-1]), self.vnmo_at(x, reached)
        spent = 2 * (reached - bounds[:-1]) * stretch / (top * expm1_ratio(np.log(base / top)))
        return np.asarray(spent.sum(0))

    def with_delta(self, delta: Array) -> Self:
        """The model stretched in depth to a new δ, with Vnmo and η unchanged at every vertical time."""
        x, nodes = self.x.values, self.nodes.values
        ratio = np.sqrt((1 + 2 * self.delta) / (1 + 2 * delta))
        bounds = self.bounds(x)
        depth = np.cumsum(np.diff(bounds, axis=0)[:-1] * resampled(ratio[:-1], self.nodes, x), axis=0)
        depth += bounds[0]
        old_top, new_top = self.bounds(nodes)[:-1], replace(self, depth=depth).bounds(nodes)[:-1]
        gradient = self.gradient / ratio
        vnmo = self.vnmo + self.gradient * (old_top - self.reference[:, None])
        vnmo -= gradient * (new_top - self.reference[:, None])
        return replace(self, depth=depth, vnmo=vnmo, gradient=gradient, delta=delta)

    def isotropic(self) -> "LayeredModel":
        """With η = δ = 0, and Vnmo unchanged."""
        return replace(self.with_delta(0 * self.delta), eta=0 * self.eta, tilt=None)

    def earth(self, x: Axis | None = None) -> Earth:
        rock = self.rock(x or self.x)
        if self.ground is None:
            return rock
        slowness = 1 / rock.vp0 + self.ground.added_slowness(rock.x.values, self.z)
        return replace(rock, vp0=(1 / slowness).astype(np.float32), ground=self.ground)

    def rock(self, x: Axis) -> Earth:
        """``earth`` without the weathering. A cell that an interface cuts takes the mean of its parts."""
        z, bounds = self.z.values, self.bounds(x.values)
        bounds[0], bounds[-1] = -np.inf, np.inf
        slowness, epsilon, delta = np.zeros((3, x.size, len(z)), np.float32)
        for layer, (v, k, eta, d) in enumerate(np.stack(self.fields(x.values), axis=1)[..., None]):
            first, last = self.z.nearest(np.array([bounds[layer].min(), bounds[layer + 1].max()]))
            rows = slice(first, last + 1)
            below = np.clip((z[rows] - bounds[layer : layer + 2, :, None]) / self.z.step + 0.5, 0, 1)
            share = below[0] - below[1]
            vnmo = np.maximum(v + k * (z[rows] - self.reference[layer]), SLOWEST * v)
            slowness[:, rows] += share * np.sqrt(1 + 2 * d) / vnmo
            epsilon[:, rows] += share * epsilon_of(eta, d)
            delta[:, rows] += share * d
        tilt = None if self.tilt is None else self.tilt.on(x.values, z).astype(np.float32)
        ground = self.ground and self.ground.bare()
        return Earth(x, self.z, np.reciprocal(slowness, out=slowness), epsilon, delta, tilt, ground)

    def ray_tracer(self) -> LayeredRays:
        depth = np.vstack([surface_depth(self.ground, self.x.values), self.depth])
        bounds = np.stack([depth, np.gradient(depth, self.x.step, axis=1)], axis=-1)
        reference = np.broadcast_to(self.reference[:, None], self.vnmo.shape)
        at_datum = self.vnmo - self.gradient * reference
        fields = np.stack([at_datum, self.gradient, self.eta, self.delta, reference], axis=-1)
        axes = self.x.start, self.x.step, self.nodes.start, self.nodes.step
        wavelength = self.scale.wavelength
        lengths = wavelength, STEP * wavelength, NEAR_ENOUGH * wavelength
        tilt = no_grid = np.empty((0, 0, 3)), 1.0, 1.0
        if self.tilt is not None:
            angles = np.ascontiguousarray(self.tilt.coefficients[..., None], float)
            tilt = angles, float(self.tilt.across.step), float(self.tilt.down.step)
        return LayeredRays(RayMedium(*axes, bounds, fields, *lengths, *no_grid, len(fields), *tilt))

    def window(self, left: float, right: float) -> Window:
        """The nodes that rays between ``left`` and ``right``, in metres along the line, can touch."""
        first, last = self.nodes.nearest(np.array([left, right])) + np.array([-1, 1])
        first, last = max(first, 0), min(last, self.nodes.size - 1)
        return Window(int(first), int(last - first + 1) * len(self.reference) * KINDS)


def expm1_ratio(value: Array) -> Array:
    """(eˣ − 1)/x, which is 1 at zero."""
    safe = np.where(np.abs(value) < 1e-9, 1e-9, value)
    return np.asarray(np.expm1(safe) / safe)
