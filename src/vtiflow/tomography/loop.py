"""When the loops stop, and which model they hand on. The workflow imports this, so it stays light."""

import math
from collections.abc import Mapping, Sequence

BENT_SHARE = 0.04
"""Layers that leave residual moveout in under this share of the image are kept, and no grid is tried."""
POOR_SHARES = {"bent": 0.08, "broken": 0.12}
"""Layers that leave more of the image bent, or unstacked, have probably been drawn across faults. A grid
then starts afresh, since refining them would flatten the gathers and keep their errors of depth.
"""
LEAST_DIP = 10.0
"""In degrees. Unless the steepest tenth of the beds dip this much, a tilted axis moves the image little, and
is not tried. Nor is a grid on level land: no reflection holds its top, which trades against the statics."""
CLEAR_AXIS = 0.05
"""Two axes are told apart if their misfits differ by this share. Otherwise the vertical one is kept."""
LEAST_GAIN = 0.005
"""A grid is kept only if it raises the mean semblance by this share, since it has far more unknowns."""
TILTED_ALLOWANCE = 0.05
"""A grid whose trial chose a tilted axis is kept unless it lowers the semblance by this share. Layers with a
vertical axis can match its flatness by changing along their beds, but they misplace the image."""
TIE = 0.02
"""Each iteration has picks of its own, so misfits that differ by less than this share are equal."""
REFINING_SHARE = 4
"""Refining layers takes one update for this many of a whole grid's."""


def grid_to_try(layers: Mapping[str, float]) -> str | None:
    """The kind of grid that the flatness of the ``layers`` calls for: "grid", "refined" or None."""
    if layers.get("level_land") and layers["dip"] < LEAST_DIP:
        return None
    if any(layers[name] > share for name, share in POOR_SHARES.items()):
        return "grid"
    return "refined" if layers["bent"] > BENT_SHARE else None


def is_flatter(grid: Mapping[str, float], layers: Mapping[str, float]) -> bool:
    """Whether the flatness of a ``grid`` is enough to prefer it to that of the ``layers``."""
    needed = -TILTED_ALLOWANCE if grid.get("tilted") else LEAST_GAIN
    return grid["semblance"] - layers["semblance"] > needed * abs(layers["semblance"])


def grid_updates(kind: str, grid_iterations: int) -> int:
    """The number of updates of a "grid" or a "refined" model, under the setting ``grid_iterations``."""
    return math.ceil(grid_iterations / REFINING_SHARE) if kind == "refined" else grid_iterations


def finished(misfits: Sequence[float], max_iterations: int, min_improvement_percent: float) -> bool:
    """Whether the loop of migration and update should stop.

    Parameters
    ----------
    misfits : the mean residual moveout, in seconds, of the starting model and of each update so far.
    max_iterations : the most updates allowed.
    min_improvement_percent : the last update must have taken this much from the least earlier misfit.
    """
    if len(misfits) > max_iterations or math.isnan(misfits[-1]):
        return True
    return len(misfits) > 1 and misfits[-1] > min(misfits[:-1]) * (1 - min_improvement_percent / 100)


def flattest(misfits: Sequence[float]) -> int:
    """The index of the least of ``misfits``. An iteration with no picks, whose misfit is NaN, comes last.

    The first is the starting model, which was not fitted to these gathers. It loses a tie.
    """
    sizes = [misfits[0] * (1 + TIE), *misfits[1:]]
    return min(range(len(sizes)), key=lambda i: math.inf if math.isnan(sizes[i]) else sizes[i])
