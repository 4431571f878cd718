"""What migration, the picker, the quality checks and the figures need of a depth model.

They ask for nothing that is not listed here, so they work with any kind of model. ``LayeredModel`` and
``GriddedModel`` are two kinds. Only the inversion, which changes a model's parameters, has to know which kind
it holds.
"""

from typing import NamedTuple, Protocol, runtime_checkable

import numpy as np

from vtiflow._runtime import Array, Rows, batches
from vtiflow.data import TOP_LAYER, Axis, Earth, Ground, Horizons, Scale, assemble, surface_depth

_COLUMNS_AT_ONCE = 512
"""A gridded earth is made in stretches of this many columns, so that memory does not grow with the line."""


class Facets(NamedTuple):
    """Small plane reflectors, with one entry for each."""

    x: Array
    z: Array
    """The facet's centre, in metres along the line and below the datum."""
    slope: Array
    """dz/dx."""
    layer: Array
    """The layer that holds the facet. A facet that lies on an interface belongs to the layer above."""

    def take(self, rows: slice | Array) -> "Facets":
        return Facets(*(field[rows] for field in self))


class ReflectionRays(NamedTuple):
    """Pairs of specular rays, as ``[facet, offset]``. Every field is NaN where no pair was found."""

    left: Array
    right: Array
    """Where the two rays reach the surface, in metres along the line."""
    time: Array
    """The two-way time, in seconds."""
    left_slowness: Array
    right_slowness: Array
    """The derivatives of the time with respect to those two positions, in s/m."""
    by_depth: Array
    """The derivative of the time with respect to the facet's depth, in s/m."""
    angle: Array
    """In radians. The slowness along the facet is that of a grazing wave times the sine of this angle."""


class RayTracer(Protocol):
    """Traces rays through one depth model. Several threads may use it at once."""

    def map_migrate(self, x: Array, time: Array, slope: Array, deepest: Array) -> Facets:
        """Find the facets that cause zero-offset events. A facet's depth is NaN where its ray is lost.

        Parameters
        ----------
        x : where each event was recorded, in metres along the line.
        time : its two-way time, in seconds.
        slope : its dt/dx, in s/m.
        deepest : the lowest layer that its facet may lie in.
        """

    def reflect(self, facets: Facets, offsets: Array, angles: Array | None = None) -> ReflectionRays:
        """Trace the reflections from ``facets``.

        Parameters
        ----------
        offsets : ``[facet, n]``, in metres and ascending. NaN asks for no ray.
        angles : those found in a similar model, which shorten the search.
        """


@runtime_checkable
class DepthModel(Protocol):
    """A VTI or TTI earth in depth, divided into layers by any number of sharp interfaces, or by none.

    A layer is only the rock between two interfaces, and the protocol does not say how velocity varies inside
    it. A model that inherits from this class has to write the first four methods, and is given the rest.
    Positions ``x`` are in metres along the line, and depths ``z`` in metres below the datum.
    """

    names: tuple[str, ...]
    """The names of the interfaces, from the top down."""
    x: Axis
    z: Axis
    """With ``x``, the grid of the image."""
    depth: Array
    """``[interface, x]``, in metres. Interfaces may touch, but they never cross."""
    water: bool
    """Whether the top layer is the sea, which is uniform and isotropic."""
    scale: Scale
    ground: Ground | None = None
    """The surface of a land line, at which the top layer starts, and its weathering. Rays and vertical times
    leave the weathering out, as the statics do. Only ``earth`` holds it."""

    def earth(self, x: Axis | None = None) -> Earth:
        """Vp0, ε, δ and any tilt on the image's grid, or on its depths at the columns ``x``."""

    def vnmo_in(self, layer: Array | int, x: Array, z: Array) -> Array:
        """The interval NMO velocity in m/s, at points that broadcast together.

        ``layer`` says which side is meant of an interface that a point lies on, or close to.
        """

    def vertical_times(self, x: Array) -> Array:
        """The two-way vertical time from the surface to each of ``bounds``, in seconds."""

    def ray_tracer(self) -> RayTracer:
        """Prepare the model for tracing rays. The cost may grow with the line, so keep the result."""

    @property
    def layer_names(self) -> tuple[str, ...]:
        """Each layer is named after the interface at its top."""
        return (TOP_LAYER, *self.names)

    def bounds(self, x: Array) -> Array:
        """The depth of each layer's top, and then of the bottom of the image, as ``[layer + 1, x]``."""
        tops = np.vstack([surface_depth(self.ground, x), *resampled(self.depth, self.x, x)])
        return np.vstack([tops, np.maximum(tops[-1], self.z.end)])

    def earth_on_disk(self) -> Earth[Rows]:
        """The whole of ``earth``, made a few columns at a time and kept in scratch files."""
        fields = assemble(
            self.earth(self.x[run]).sections() for run in batches(self.x.size, _COLUMNS_AT_ONCE)
        )
        values = {name: section.values for name, section in fields.items()}
        return Earth(self.x, self.z, **values, ground=self.earth(self.x[:1]).ground)

    def interfaces(self, confidence: Array | None = None) -> Horizons:
        """The interfaces as depth horizons, with a ``confidence`` of 1 unless one is given."""
        sure = np.ones_like(self.depth) if confidence is None else confidence
        return Horizons(self.names, self.x, self.depth, "depth", sure)


def resampled(rows: Array, axis: Axis, x: Array) -> Array:
    """Interpolate each of ``rows``, sampled on ``axis``, to ``x``. Beyond the ends a row is constant."""
    places = axis.values
    return np.array([np.interp(x, places, row) for row in rows])
