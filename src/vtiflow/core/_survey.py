"""What is known of a line apart from its traces."""

from dataclasses import dataclass

import numpy as np

from vtiflow.core._axis import Array, Axis


@dataclass(frozen=True)
class Band:
    """The signal's usable frequencies and its dominant one, in hertz."""

    low: float
    peak: float
    high: float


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
    """Elevation above sea level of time zero and depth zero, once statics are applied."""
    band: Band | None = None
    """Measured when the line is cleaned."""

    def x_at(self, cdp: float | Array) -> Array:
        return np.asarray(np.interp(cdp, self.cdp, self.x.values))

    def cdp_at(self, x: float | Array) -> Array:
        return np.asarray(np.interp(x, self.x.values, self.cdp))
