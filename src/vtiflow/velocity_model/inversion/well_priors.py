"""Each layer's prior values, from wells where there are any."""

from collections.abc import Sequence

import numpy as np

from vtiflow._runtime import Array
from vtiflow.data import Horizons, Well
from vtiflow.wells import crossings, layer_gradients

COMPACTION = (0.019, 0.019)
"""The velocity gradient of sedimentary rock and its spread, times the period: 0.35 1/s at 18 Hz.

Higher frequencies see shallower rock, which compacts faster.
"""
AWAY_FROM_WELL = 0.0028
"""How far a layer's gradient may differ from that at a well, times the period."""
LIMITS = (2.5, 5)
"""A well's gradient is held within this many spreads below and above ``COMPACTION``, in case its log
is bad.
"""


def gradient_prior(
    wells: Sequence[Well], horizons: Horizons, datum: float, period: float
) -> tuple[Array, Array]:
    """Each layer's velocity gradient dV/dz and its standard error, in 1/s.

    They are the wells' fits, drawn toward ordinary compaction. Without wells they are that compaction alone.

    Parameters
    ----------
    horizons : the layer boundaries, in migrated two-way time.
    datum : the elevation of time zero, in metres.
    period : the line's dominant period, in seconds.
    """
    mean, error = (np.full(len(horizons.layer_names), value / period) for value in COMPACTION)
    if not wells:
        return mean, error
    times = np.array([crossings(well, horizons, datum)[1] for well in wells])
    fitted, fit_error = layer_gradients(wells, times, datum)
    weight = np.nan_to_num(1 / (fit_error**2 + (AWAY_FROM_WELL / period) ** 2))
    weight[-1] = 0  # the half-space may hold many formations, and reaches far below any well
    total = weight + error**-2
    gradient = (weight * np.nan_to_num(fitted) + mean * error**-2) / total
    return np.clip(gradient, mean - LIMITS[0] * error, mean + LIMITS[1] * error), total**-0.5
