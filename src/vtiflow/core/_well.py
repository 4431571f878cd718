"""A vertical well."""

from dataclasses import dataclass, field

import numpy as np

from vtiflow.core._axis import Array


def _nothing() -> Array:
    return np.empty(0)


@dataclass(frozen=True)
class Well:
    """Depths are true vertical, ascending, in metres below sea level; times start there too.

    What the well lacks is empty. Below a seismic datum of elevation d, a depth is ``depth + d``.
    """

    name: str
    x: float = float("nan")
    """Metres along the line; NaN for a well studied without seismic."""
    checkshot_depth: Array = field(default_factory=_nothing)
    checkshot_time: Array = field(default_factory=_nothing)
    """One-way, in seconds."""
    tops: dict[str, float] = field(default_factory=dict)
    log_depth: Array = field(default_factory=_nothing)
    sonic_slowness: Array = field(default_factory=_nothing)
    """Seconds a metre at ``log_depth``; NaN in gaps."""
    density: Array = field(default_factory=_nothing)
    """Kilograms a cubic metre at ``log_depth``; NaN in gaps."""
