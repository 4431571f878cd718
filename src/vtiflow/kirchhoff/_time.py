"""Prestack time migration."""

from dataclasses import dataclass

import numpy as np

from vtiflow.core._axis import Array, Axis
from vtiflow.core._line import Line
from vtiflow.core._section import Domain, Gathers
from vtiflow.core._velocities import TimeVelocities
from vtiflow.kirchhoff._defaults import MAX_ANGLE
from vtiflow.kirchhoff._engine import TableFiller, migrate
from vtiflow.medium._moveout import moveout_time


@dataclass(frozen=True)
class _TimeMedium:
    velocities: TimeVelocities
    vertical: Axis
    domain: Domain = "time"

    @property
    def surface_velocity(self) -> float:
        return float(self.velocities.vnmo.min())

    def depth(self, x: Array) -> Array:
        time = self.vertical.values
        return np.maximum.accumulate(self.velocities.at(x[:, None], time)[0] * time / 2, axis=1)

    def tables(self, sources: Axis, x: Array, reach: float) -> TableFiller:
        vnmo, eta = (a.astype(np.float32) for a in self.velocities.at(x[:, None], self.vertical.values))
        one_way = (self.vertical.values / 2).astype(np.float32)

        def fill(source: float, columns: slice, squared: Array, angles: Array | None) -> None:
            distance = (x[columns, None] - source).astype(np.float32)
            np.square(moveout_time(one_way, distance, vnmo[columns], eta[columns]), out=squared)

        return fill


def migrate_time(
    line: Line,
    velocities: TimeVelocities,
    x: Axis,
    *,
    offset_edges: Array,
    aperture: float,
    max_angle: float = MAX_ANGLE,
    time: Axis | None = None,
) -> Gathers:
    """Curved-ray VTI offset gathers at ``x``, on ``time`` or else the line's axis, with no stretch mute.

    Each leg follows the nonhyperbolic moveout of the Vnmo and effective η at the image point, which hold both
    the bending of rays by layers and their anisotropy. The other arguments are as for ``migrate_depth``.
    """
    return migrate(line, _TimeMedium(velocities, time or line.time), x, offset_edges, aperture, max_angle)
