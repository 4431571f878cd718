"""A known earth, described by functions so that it can be sampled on any grid."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vtiflow._runtime import Array
from vtiflow.data import Axis, Earth

Profile = float | Callable[[Array], Array]
"""A constant, or a function of metres along the line."""


def along(profile: Profile, x: Array) -> Array:
    return np.zeros(np.shape(x)) + (profile(x) if callable(profile) else profile)


@dataclass(frozen=True)
class Layer:
    """Rock from ``top`` down to the next layer. Vp0(x, z) = vp0(x) + gradient · (z − reference depth)."""

    name: str
    top: Profile
    vp0: Profile
    density: float
    epsilon: Profile = 0.0
    delta: Profile = 0.0
    gradient: float = 0.0
    reference_depth: float = 0.0
    beds: tuple[tuple[float, float], ...] = ()
    """Steps in density alone: (fraction of the layer's thickness, relative density from there down)."""
    tilt: Profile = 0.0
    """Of the symmetry axis, in radians and in the sense of ``Earth.tilt``. Only finite differences honour
    it."""

    def at(self, x: Array, z: Array) -> tuple[Array, Array, Array]:
        """Vp0, ε and δ, which broadcast as ``x`` and ``z`` do."""
        vp0 = along(self.vp0, x) + self.gradient * (z - self.reference_depth)
        return vp0, along(self.epsilon, x), along(self.delta, x)


@dataclass(frozen=True)
class Fault:
    """A plane that runs down from its tip at (x, depth), ``lean`` metres along for each metre down.

    It drops the side that it leans towards by ``throw``, which dies out over the 150 m below the tip.
    """

    x: float
    depth: float
    lean: float
    throw: float

    def drop(self, x: Array, z: Array) -> Array:
        beyond = (x - self.x) / self.lean - (z - self.depth)
        return np.asarray(np.clip(beyond, 0, self.throw * np.clip((z - self.depth) / 150, 0, 1)))


@dataclass(frozen=True)
class Slab:
    """The part of a layer between two steps in density."""

    layer: int
    fraction: float
    density: float


@dataclass(frozen=True)
class Geology:
    """Layers from the top down. The first also fills the space above the datum, the last all below."""

    layers: tuple[Layer, ...]
    faults: tuple[Fault, ...] = ()
    diffractors: tuple[tuple[float, float], ...] = ()
    """The x and depth of small dense bodies."""

    @cached_property
    def slabs(self) -> tuple[Slab, ...]:
        return tuple(
            Slab(index, fraction, layer.density * relative)
            for index, layer in enumerate(self.layers)
            for fraction, relative in ((0.0, 1.0), *layer.beds)
        )

    @property
    def water_velocity(self) -> float:
        """Of the top layer, in m/s."""
        return float(np.ravel(self.layers[0].at(np.zeros(1), np.zeros(1))[0])[0])

    def slab_tops(self, x: Array) -> Array:
        """Depths as ``[slab, x]``. Where a top would rise through the one above, it pinches out."""
        tops = np.maximum.accumulate([along(layer.top, x) for layer in self.layers])
        thickness = np.diff(tops, axis=0, append=tops[-1:])
        depths = np.array([tops[slab.layer] + slab.fraction * thickness[slab.layer] for slab in self.slabs])
        for fault in self.faults:
            depths += fault.drop(x, depths)
        return np.maximum.accumulate(depths)

    def boundaries(self, x: Array) -> Array:
        """The depth of every layer's top but the first, as ``[boundary, x]``."""
        return np.asarray(self.slab_tops(x)[[slab.fraction == 0 for slab in self.slabs]][1:])

    def sample(self, x: Array, z: Array) -> Array:
        """Vp0, ε, δ and density as ``[4, x, z]``, without the diffractors."""
        values = np.zeros((4, len(x), len(z)), np.float32)
        for number, (slab, top) in enumerate(zip(self.slabs, self.slab_tops(x), strict=True)):
            below = (z >= top[:, None]) | (number == 0)
            fields = (*self.layers[slab.layer].at(x[:, None], z), np.array(slab.density))
            for into, field in zip(values, fields, strict=True):
                np.copyto(into, field, where=below)
        return values

    def earth(self, x: Axis, z: Axis) -> Earth:
        vp0, epsilon, delta, _ = self.sample(x.values, z.values)
        return Earth(x, z, vp0, epsilon, delta)
