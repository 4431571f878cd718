"""What is to be done to the raw traces. Each cleaning rule adds its step; one pass then applies them all."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from vtiflow._runtime import Array
from vtiflow.data import Band, Speeds
from vtiflow.processing.wavelet.ghosts import Ghosts
from vtiflow.processing.wavelet.station_filters import HoleGhosts, StationFilters

Kind = Literal["marine", "land", "gather", "stack"]


@dataclass(frozen=True)
class Curve:
    """A function known at ascending points."""

    x: Array
    y: Array


@dataclass(frozen=True)
class Weathering:
    """The slow layer that the statics replace by rock."""

    x: Array
    delay: Array
    """The one-way seconds that it adds under a receiver at each ``x``."""
    velocity: float


@dataclass(frozen=True)
class Recipe:
    """Steps in the order in which they are applied; None or False leaves one out."""

    kind: Kind
    """A "gather" is too few CMPs or shots to image; a "stack" has no offsets."""
    band: Band
    speeds: Speeds
    datum: float
    kept: Array
    """For each trace, whether it goes on."""
    turned: Array | None = None
    """For each trace, whether its station was wired backwards, so that it is multiplied by −1."""
    despike: bool = False
    hum: bool = False
    swell: bool = False
    designature: Curve | None = None
    """The complex response, against frequency, that removes the bubble and makes the wavelet zero-phase."""
    hole_ghosts: HoleGhosts | None = None
    direct_wave: bool = False
    """Subtract the wave that travels at the surface velocity."""
    ghosts: Ghosts | None = None
    """Remove the ghosts of a source and a streamer at these depths."""
    air_velocity: float | None = None
    """Subtract the air wave, which travels at this."""
    first_arrivals: Curve | None = None
    """Time against absolute offset; what comes before and just after is muted."""
    statics: Array | None = None
    """Seconds that bring each trace to the flat datum."""
    floating: bool = False
    """Leave each trace on the floating datum at its CMP, and not on the flat one."""
    datum_is_given: bool = False
    fk_velocity: float | None = None
    ground_roll: bool = False
    scalars: Array | None = None
    """One a trace."""
    station_filters: StationFilters | None = None
    """Surface-consistent deconvolution."""
    operators: Array | None = None
    """``[record, lag]``: causal deconvolution filters."""
    phase: Curve | None = None
    """Radians to take from each frequency's phase."""
    shaping: Curve | None = None
    """Each frequency's gain, applied with the band-pass."""
    automatic_gain: bool = False
    wavelet: Curve | None = None
    """Not a step: the wavelet that ``designature`` removes, against seconds."""
    water_depth: Curve | None = None
    """Not a step: the depth of shallow water against x, in metres, if the wavelet's fit measured it."""
    weathering: Weathering | None = None
    """Not a step: what ``statics`` take for weathering. Its smooth part goes into the depth model."""
    is_timed: bool = False
    """Not a step: whether the direct wave or the sea floor has fixed the wavelet's time zero."""

    def keeping_every_wave(self) -> "Recipe":
        """Only the steps that mend the recording and shorten the source. The ghosts and multiples stay."""
        bare = Recipe(self.kind, self.band, self.speeds, self.datum, self.kept)
        return replace(bare, despike=self.despike, hum=self.hum, designature=self.designature)

    @property
    def polarity(self) -> Array:
        """For each trace: 0 if it is dropped, −1 if it is turned, and otherwise 1."""
        return np.asarray(self.kept * (1.0 if self.turned is None else 1.0 - 2 * self.turned), np.float32)
