"""What is known of a line apart from its traces."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from vtiflow._runtime import Array, doubt
from vtiflow.data.axis import Axis
from vtiflow.data.ground import Ground, surface_depth

WATER_VELOCITY = 1500.0
"""The usual speed of sound in water, in m/s."""
USUAL_STRETCH = 0.3
"""The share of itself by which a stack usually lets the wavelet lengthen."""


@dataclass(frozen=True)
class Band:
    """The signal's usable frequencies and its dominant one, in hertz."""

    low: float
    peak: float
    high: float


@dataclass(frozen=True)
class Speeds:
    """The velocities that a line's records show, in m/s."""

    surface: float
    """Of the water, or of the rock under the weathering."""
    slowest: float
    fastest: float
    """The range in which stacking velocities are sought."""

    @classmethod
    def at_sea(cls, water: float = WATER_VELOCITY) -> "Speeds":
        """No reflection is slower than the water, bar a margin for the scan, nor four times as fast."""
        return cls(water, 0.92 * water, 4 * water)


@dataclass(frozen=True)
class Survey:
    """The CMP bins, their place on the map, and the line's setting."""

    x: Axis
    """Bin centres, in metres along the line. CDP numbers grow with x."""
    cdp: Array
    """Each bin's CDP number, as the input numbers it."""
    easting: Array
    northing: Array
    marine: bool
    max_offset: float
    datum: float = 0.0
    """The flat datum's elevation above sea level. It is depth zero, and time zero in what is delivered."""
    band: Band | None = None
    """Measured when the line is cleaned."""
    statics_applied: bool = False
    """Whether the input's traces were on a datum already, so that they hold no delay of the weathering."""
    shot_point: Array | None = None
    """The shot point that stands over each bin, with its fraction."""
    coordinate_system: str = ""
    """The name of the system of ``easting`` and ``northing``, if the input or the user gave one."""
    map_in_feet: bool = False
    """Whether SEG-Y is delivered with its map coordinates in feet."""
    speeds: Speeds = field(default_factory=Speeds.at_sea)
    """Measured when the line is cleaned."""
    water_depth: Array | None = None
    """At each bin, in metres, if the headers give it."""
    ground: Ground | None = None
    """Set when a land line is cleaned. Time zero of each trace then lies on its surface at the CMP."""
    max_stretch: float = USUAL_STRETCH
    """The limit of the images' stretch mute. Cleaning widens it where the near offsets are noisy."""
    receivers: Array | None = None
    """Where the whole line's receiver stations lie, if limits have left only a part of it."""
    flow: tuple[str, ...] = ()
    """What has been done to the traces, step by step, for the text header of SEG-Y."""
    renumbered: bool = False
    """Whether the input's CDP numbers fitted no bins, so that ``cdp`` holds others."""

    def after(self, step: str, settings: Mapping[str, Any] | None = None) -> "Survey":
        """This survey with one more ``step`` in its ``flow``, with those ``settings`` that are set."""
        said = ", ".join(f"{name} {value}" for name, value in (settings or {}).items() if value is not None)
        return replace(self, flow=(*self.flow, f"{step} ({said})" if said else step))

    def surface_at(self, x: float | Array) -> Array:
        """The depth below the datum, in metres, at which sources and receivers at ``x`` are taken to lie."""
        return surface_depth(self.ground, x)

    def to_floating_datum(self, x: Array, datum: Array | None) -> Array:
        """The seconds to add to a user's two-way times at ``x``, to count them as the cleaned traces do.

        ``datum`` is the elevation of each one's time zero in metres, or None if their table does not say.
        """
        if (ground := self.ground) is None:
            return (
                np.zeros(len(x))
                if datum is None or self.marine
                else 2 * (self.datum - datum) / self.speeds.surface
            )
        if datum is None and ground.usual_datum != self.datum:
            doubt(
                "A table of picks has no column datum_m, so its times were counted from the mean surface and "
                f"may be {2000 * abs(self.datum - ground.usual_datum) / ground.replacement:.0f} ms out. Add "
                f"that column, with the value {self.datum:g} if they were picked on this run's sections, or "
                f"{ground.usual_datum:g} for the mean surface."
            )
        height = self.datum - self.surface_at(x) - (ground.usual_datum if datum is None else datum)
        return np.asarray(2 * height / ground.replacement)

    def x_at(self, cdp: float | Array) -> Array:
        """The position of a CDP number, in metres along the line. Past the line's ends it is extrapolated."""
        return _extended(cdp, self.cdp, self.x.values, self.x.step)

    def cdp_at(self, x: float | Array) -> Array:
        """The CDP number, with its fraction, at ``x`` metres along the line. Past the ends it is
        extrapolated.
        """
        return _extended(x, self.x.values, self.cdp, 1 / self.x.step)

    def shot_point_at(self, x: Array) -> Array:
        """The shot point at ``x`` metres along the line. CDP numbers stand in if the line has no shot
        points.
        """
        return (
            self.cdp_at(x) if self.shot_point is None else _extended(x, self.x.values, self.shot_point, 0.0)
        )

    def map_at(self, x: Array) -> tuple[Array, Array]:
        """The easting and northing at ``x`` metres along the line. Past the ends they are extrapolated."""
        return _extended(x, self.x.values, self.easting, 1.0), _extended(x, self.x.values, self.northing, 0.0)


def _extended(position: float | Array, known: Array, values: Array, lone_slope: float) -> Array:
    slope = (values[-1] - values[0]) / (known[-1] - known[0]) if len(known) > 1 else lone_slope
    beyond = position - np.clip(position, known[0], known[-1])
    return np.asarray(np.interp(position, known, values) + slope * beyond)
