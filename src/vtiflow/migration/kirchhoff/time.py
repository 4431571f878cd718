"""Prestack time migration."""

from dataclasses import dataclass

import numpy as np

from vtiflow._runtime import Array
from vtiflow.data import Axis, Domain, Gathers, Ground, Line, TimeVelocities, datum_static
from vtiflow.medium import moveout_time
from vtiflow.migration.defaults import MAX_ANGLE
from vtiflow.migration.kirchhoff.engine import Tables, migrate
from vtiflow.migration.surface import on_surface


@dataclass(frozen=True)
class _TimeMedium:
    velocities: TimeVelocities
    vertical: Axis
    ground: Ground | None
    domain: Domain = "time"

    @property
    def surface_velocity(self) -> float:
        return float(self.velocities.vnmo.min())

    @property
    def latest(self) -> float:
        return self.vertical.end

    def vertical_time(self, x: Array) -> Array:
        return self.vertical.values

    def depth(self, x: Array, time: Axis) -> Array:
        return np.maximum.accumulate(self.velocities.at(x[:, None], time.values)[0] * time.values / 2, axis=1)

    def tables(self, sources: Axis, x: Array, time: Axis, reach: float, angles: bool) -> Tables:
        vnmo, eta = (a.astype(np.float32) for a in self.velocities.at(x[:, None], time.values))
        one_way = (time.values / 2).astype(np.float32)

        def table(source: float, columns: slice) -> tuple[Array, ...]:
            distance = (x[columns, None] - source).astype(np.float32)
            below, speed = one_way, vnmo[columns]
            if self.ground is not None:  # rock of the replacement velocity fills the difference in height
                rise = (datum_static(self.ground, x[columns, None]) - datum_static(self.ground, source)) / 2
                below = np.maximum(one_way + rise, 1e-6).astype(np.float32)
                change = np.clip(rise / below, -1, 1) * (self.ground.replacement**2 - speed**2)
                speed = np.sqrt(np.maximum(speed**2 + change, speed**2 / 2), dtype=np.float32)
            return (moveout_time(below, distance, speed, eta[columns]) ** 2,)

        return table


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
    """Curved-ray VTI Kirchhoff prestack time migration. The result is offset CIGs with no stretch mute.

    Each leg follows the nonhyperbolic moveout of Alkhalifah and Tsvankin (1995), with the Vnmo and effective
    η at the image point. Those hold the bending of rays by layers as well as their anisotropy. On land
    each leg starts on the surface, and the image's time zero lies on the floating datum.

    Parameters
    ----------
    line, x, offset_edges, aperture, max_angle : as for ``migrate_depth``.
    time : the axis of the gathers, in seconds. By default it is the line's own.
    """
    medium = _TimeMedium(velocities, time or line.time, line.survey.ground)
    return migrate(on_surface(line, None), medium, x, offset_edges, aperture, max_angle)
