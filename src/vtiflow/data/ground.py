"""The ground surface of a land line and the weathering under it, as far as a depth model holds them."""

from dataclasses import dataclass, replace

import numpy as np

from vtiflow._runtime import Array
from vtiflow.data.axis import Axis

_BELOW_WEATHERING = 2.0
"""In multiples of the weathering's thickness. Its delay is known far better than its velocity is."""


@dataclass(frozen=True)
class Ground:
    """The smooth surface on which sources and receivers lie once statics are applied, and its weathering.

    The surface is also the floating datum of time processing. Past the ends of ``x`` nothing changes.

    Parameters
    ----------
    x : where the three arrays are sampled, in metres along the line.
    surface : its depth below the flat datum, in metres.
    thickness : that of the weathering, in metres.
    delay : the one-way time that the weathering adds to a vertical ray, in seconds.
    replacement : the velocity that statics give to the weathering and to the air, in m/s.
    usual_datum : the elevation in metres of time zero in a table of picks that does not state it.
    whole : the surface and the weathering with what lies above the flat datum, if anything does.
    """

    x: Axis
    surface: Array
    thickness: Array
    delay: Array
    replacement: float
    usual_datum: float
    whole: "Ground | None" = None

    def delay_at(self, x: float | Array) -> Array:
        """The weathering's one-way delay in seconds, at ``x`` metres along the line."""
        return np.asarray(np.interp(x, self.x.values, self.delay))

    def base_at(self, x: float | Array) -> Array:
        """The depth of the weathering's base below the flat datum, in metres."""
        return np.asarray(np.interp(x, self.x.values, self.surface + self.thickness))

    def rock_at(self, x: Array) -> Array:
        """A depth in metres at which any model is under the weathering, however it has drawn the base."""
        return np.asarray(np.interp(x, self.x.values, self.surface + _BELOW_WEATHERING * self.thickness))

    def rock_only(self, values: Array, x: Array, z: Axis) -> Array:
        """A model's ``values[x, z]``, with those of the rock continued up through weathering and air."""
        return np.take_along_axis(
            values, np.maximum(np.arange(z.size), z.nearest(self.rock_at(x) + z.step)[:, None]), 1
        )

    def added_slowness(self, x: Array, z: Axis) -> Array:
        """What the weathering adds to the rock's slowness, in s/m, as ``[x, z]``. It also fills the air."""
        excess = self.delay.sum() / max(self.thickness.sum(), 1e-9)
        return np.asarray(excess * np.clip((self.base_at(x)[:, None] - z.values) / z.step + 0.5, 0, 1))

    def bare(self) -> "Ground":
        """The same surface with no weathering."""
        return replace(self, thickness=0 * self.thickness, delay=0 * self.delay)


def surface_depth(ground: Ground | None, x: float | Array) -> Array:
    """The depth of the surface below the flat datum in metres, which is zero if there is no ``ground``."""
    if ground is None:
        return np.zeros(np.shape(x))
    return np.asarray(np.interp(x, ground.x.values, ground.surface))


def surface_static(ground: Ground | None, source_x: Array, receiver_x: Array, cmp_x: Array) -> Array:
    """The seconds to add to times on the floating datum at ``cmp_x``, to put each end on its own surface."""
    ends = datum_static(ground, source_x) + datum_static(ground, receiver_x)
    return datum_static(ground, cmp_x) - ends / 2


def datum_static(ground: Ground | None, x: float | Array) -> Array:
    """The seconds to add to a two-way time on the floating datum at ``x``, to put it on the flat one."""
    return surface_depth(ground, x) * (0.0 if ground is None else 2 / ground.replacement)
