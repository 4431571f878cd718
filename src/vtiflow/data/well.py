"""A well, and where it lies along the line."""

from dataclasses import dataclass, field

import numpy as np

from vtiflow._runtime import Array


def _nothing() -> Array:
    return np.empty(0)


@dataclass(frozen=True)
class Well:
    """A well's check shots, tops, logs and path. Whatever the well lacks is empty.

    Depths are true vertical depths in metres below sea level, and they ascend. Times start at sea level too.
    Below a seismic datum of elevation d, a depth is ``depth + d``.
    """

    name: str
    x: float = float("nan")
    """The position of the well head, in metres along the line. It is NaN for a well studied without
    seismic.
    """
    checkshot_depth: Array = field(default_factory=_nothing)
    checkshot_time: Array = field(default_factory=_nothing)
    """One-way, in seconds."""
    tops: dict[str, float] = field(default_factory=dict)
    log_depth: Array = field(default_factory=_nothing)
    sonic_slowness: Array = field(default_factory=_nothing)
    """In s/m at ``log_depth``, and NaN in gaps."""
    density: Array = field(default_factory=_nothing)
    """In kg/m³ at ``log_depth``, and NaN in gaps."""
    checkshot_start: tuple[float, float] = (0.0, 0.0)
    """The depth and the time at which the check shots' clock started. On land both may be negative."""
    path_depth: Array = field(default_factory=_nothing)
    path_x: Array = field(default_factory=_nothing)
    """Metres along the line at ``path_depth``; empty for a vertical well."""
    time_zero: float | None = None
    """The one-way time of this well at which the seismic clock starts, if that is not at the flat datum."""

    @property
    def middle_x(self) -> float:
        """Where the hole is along the line, halfway down it."""
        return float(self.x_at(self.path_depth[[0, -1]].mean())) if len(self.path_x) else self.x

    def x_at(self, depth: Array | float) -> Array:
        """Where the hole is along the line, at depths below sea level."""
        if not len(self.path_x):
            return np.full(np.shape(depth), self.x)
        return np.asarray(np.interp(depth, self.path_depth, self.path_x))
