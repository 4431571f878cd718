"""Prestack depth migration."""

from dataclasses import dataclass

import numpy as np

from vtiflow._runtime import Array, Rows
from vtiflow.data import Axis, Domain, Earth, Gathers, Line
from vtiflow.migration.defaults import MAX_ANGLE, signal_band
from vtiflow.migration.kirchhoff.engine import Tables, migrate
from vtiflow.migration.surface import on_surface
from vtiflow.traveltime import Traveltimes

_NOTCH_ZONES = 1.3
"""The anti-stationary-phase weight is one half at this many Fresnel angles from the specular direction."""
_WIDEST_FRESNEL = 0.5
"""In radians. The Fresnel angle grows without bound toward the surface, so it is held under this."""


@dataclass(frozen=True)
class _DepthMedium:
    earth: Earth[Rows]
    domain: Domain = "depth"

    @property
    def vertical(self) -> Axis:
        return self.earth.z

    @property
    def surface_velocity(self) -> float:
        return self.earth.extremes.slowest_at_surface

    @property
    def latest(self) -> float:
        return self.earth.extremes.latest

    def vertical_time(self, x: Array) -> Array:
        return self.earth.vertical_time(x)

    def depth(self, x: Array, time: Axis) -> Array:
        times, z = self.vertical_time(x), self.earth.z
        within = np.array([np.interp(time.values, column, z.values) for column in times])
        below = np.maximum(time.values - times[:, -1:], 0) * z.step / (times[:, -1:] - times[:, -2:-1])
        return np.asarray(within + below - self.earth.surface_at(x)[:, None], np.float32)

    def tables(self, sources: Axis, x: Array, time: Axis, reach: float, angles: bool) -> Tables:
        traveltimes = Traveltimes.through(self.earth, sources.start, sources.end, reach)
        depth = self.depth(x, time) + self.earth.surface_at(x)[:, None].astype(np.float32)

        def table(source: float, columns: slice) -> tuple[Array, ...]:
            if angles:
                return traveltimes.squared_and_angle(source, x[columns], depth[columns])
            return (traveltimes.squared(source, x[columns], depth[columns]),)

        return table


def migrate_depth(
    line: Line,
    earth: Earth[Rows],
    x: Axis,
    *,
    offset_edges: Array,
    aperture: float,
    max_angle: float = MAX_ANGLE,
    reject_dips: Array | None = None,
) -> Gathers:
    """Kirchhoff prestack depth migration, after Schneider (1978), with VTI or TTI eikonal traveltimes.

    The result is offset CIGs on the earth's depth axis, with no stretch mute. A reflection keeps its
    amplitude and phase in every bin.

    Parameters
    ----------
    line : cleaned traces with no moveout applied. Rays start on its surface, and the air stays blank.
    x : where gathers are wanted, in metres along the line.
    offset_edges : the edges of the bins of absolute offset, in metres.
    aperture : how far a trace is spread on either side of its midpoint, in metres.
    max_angle : the half angle of the cone below the midpoint over which it is spread, in degrees.
    reject_dips : the reflectors' dz/dx as ``[x, z]``. It turns on the anti-stationary-phase filter of Moser
        and Howard (2008), which leaves out whatever would reflect off them, so that diffractions remain.
    """
    mirror = None
    if reject_dips is not None:
        # Tilting the rays by θ lengthens a two-way time t by tθ²/2: half a period at θ = 1/√(ft).
        periods = signal_band(line).peak * np.maximum(earth.vertical_time(x.values), 0)
        fresnel = 1 / np.sqrt(periods + _WIDEST_FRESNEL**-2)
        mirror = np.stack([-np.arctan(reject_dips), 1 / (_NOTCH_ZONES * fresnel)])
    return migrate(on_surface(line, earth), _DepthMedium(earth), x, offset_edges, aperture, max_angle, mirror)
