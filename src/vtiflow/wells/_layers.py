"""Layers for a well that has no tops."""

from itertools import pairwise

import numpy as np

from vtiflow.core._axis import Array
from vtiflow.wells._drift import CalibratedWell
from vtiflow.wells._time_depth import logged

_BLOCKS, _LEAST_BLOCKS, _MOST_LAYERS = 160, 8, 8
_WORTH = 0.004
"""A layer is added while it explains this share of the variance of log velocity."""
_NOISE = 0.01
"""Relative changes of velocity under this are never worth a layer."""


def _misfits(values: Array) -> Array:
    """``[first, stop]``: the squared error of a straight line through ``values[first:stop]``."""
    index = np.arange(len(values), dtype=float)
    sums = (
        np.r_[0, np.cumsum(term)] for term in (index**0, index, values, index**2, index * values, values**2)
    )
    n, x, y, xx, xy, yy = (total[None, :] - total[:, None] for total in sums)
    with np.errstate(divide="ignore", invalid="ignore"):
        misfit = yy - y**2 / n - (xy - x * y / n) ** 2 / (xx - x**2 / n)
    return np.where(n >= _LEAST_BLOCKS, misfit, np.inf)


def choose_tops(calibrated: CalibratedWell) -> dict[str, float]:
    """The tops of the few intervals in which velocity is best described by straight lines in time.

    For each number of intervals, dynamic programming finds the best division exactly.
    """
    well = calibrated.well
    log, shots = well.log_depth[logged(well)], well.checkshot_depth
    first = min(np.r_[log[:1], shots[:1]]) if len(log) or len(shots) > 1 else calibrated.depth[0]
    start, end = calibrated.two_way_time(np.array([first, calibrated.depth[-1]]))
    depth = calibrated.depth_at(np.linspace(start, end, _BLOCKS + 1))
    values = np.log(np.diff(depth))
    misfits = _misfits(values - values.mean())
    price = _BLOCKS * max(_WORTH * values.var(), _NOISE**2)
    cost, starts, totals = misfits[0], [np.zeros(_BLOCKS + 1, int)], [misfits[0, -1]]
    for count in range(1, _MOST_LAYERS):
        options = cost[:, None] + misfits
        cost = options.min(axis=0)
        starts.append(options.argmin(axis=0))
        totals.append(cost[-1] + count * price)
    breaks = [_BLOCKS]
    for previous in reversed(starts[: np.argmin(totals) + 1]):
        breaks.insert(0, previous[breaks[0]])
    edges = depth[breaks]
    # Where there is no log, velocity is known to change only at a check shot.
    for at in range(1, len(edges) - 1):
        if not (len(log) and log[0] <= edges[at] <= log[-1]):
            edges[at] = shots[np.argmin(np.abs(shots - edges[at]))]
    return {f"interval {n}": float(top) for n, (top, _) in enumerate(pairwise(np.unique(edges)), 1)}
