"""Prestack depth migration."""

from dataclasses import dataclass

import numpy as np

from vtiflow.core._axis import Array, Axis
from vtiflow.core._earth import Earth
from vtiflow.core._line import Line
from vtiflow.core._section import Domain, Gathers
from vtiflow.kirchhoff._defaults import MAX_ANGLE
from vtiflow.kirchhoff._engine import TableFiller, migrate
from vtiflow.rays._tables import Traveltimes


@dataclass(frozen=True)
class _DepthMedium:
    earth: Earth
    domain: Domain = "depth"

    @property
    def vertical(self) -> Axis:
        return self.earth.z

    @property
    def surface_velocity(self) -> float:
        return float(self.earth.vp0[:, 0].min())

    def depth(self, x: Array) -> Array:
        return np.broadcast_to(self.earth.z.values, (len(x), self.earth.z.size))

    def tables(self, sources: Axis, x: Array, reach: float) -> TableFiller:
        traveltimes = Traveltimes.through(self.earth, sources.start, sources.end, reach)

        def fill(source: float, columns: slice, squared: Array, angles: Array | None) -> None:
            traveltimes.squared(source, x[columns], squared)

        return fill


def migrate_depth(
    line: Line, earth: Earth, x: Axis, *, offset_edges: Array, aperture: float, max_angle: float = MAX_ANGLE
) -> Gathers:
    """Kirchhoff offset gathers at ``x``, on the earth's depth axis, with no stretch mute.

    ``aperture`` is in metres either side of a midpoint, and ``max_angle`` in degrees from the vertical below
    it. A reflection keeps its amplitude and phase in every bin.
    """
    return migrate(line, _DepthMedium(earth), x, offset_edges, aperture, max_angle)
