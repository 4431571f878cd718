"""Check-shot times, brought from wherever they start to sea level."""

import numpy as np

from vtiflow._runtime import Array, doubt, remark, warn

_HIGHEST_DECK = 70.0
"""A zero of depth higher than this above the sea, in metres, is on land."""
_ABOVE_FIRST = 0.85
"""The usual ratio of the average velocity down to a survey's first level to the velocity just below it."""


def from_sea_level(
    path: str, depth: Array, time: Array, head: float | None, from_rig: bool, stated: float | None
) -> tuple[Array, tuple[float, float]]:
    """One-way times from sea level, and the depth and the time from there at which the clock started.

    ``depth`` is in metres below sea level. ``head`` is the height of the well's zero, and ``stated`` that of
    the times' datum, where they are known. ``from_rig`` is whether the file's depths were below the rig.
    """
    datum = stated if stated is not None else _likely_datum(path, depth, time, head, from_rig)
    known = (np.r_[-datum, depth], np.r_[0, time]) if -datum < depth[0] and time[0] > 0 else (depth, time)
    at_sea = np.interp(0, *known) if known[0][0] <= 0 else 0.0
    if len(known[0]) > 1 and (known[0][-1] < 0 or (known[0][0] > 0 and datum < 0)):
        # The survey does not span sea level. Only differences of time are used, so any slope will serve.
        at_sea = known[1][-1] - known[0][-1] * np.ptp(known[1]) / np.ptp(known[0])
    start = (-datum, -float(at_sea)) if len(known[0]) > len(depth) else (0.0, 0.0)
    return np.asarray(time - at_sea), start


def _likely_datum(path: str, depth: Array, time: Array, head: float | None, from_rig: bool) -> float:
    """The height at which times start: sea level offshore, and on land that or the well head."""
    if head is None or head <= _HIGHEST_DECK or time[0] <= 0:
        return 0.0
    if depth[0] <= 0:
        remark(
            f"{path} does not say where its times start, so only their differences were used. "
            "prepare.checkshot_datum_m sets that height."
        )
        return 0.0
    at_head, shown = from_rig, False
    if len(depth) > 1:
        below = min(int(np.searchsorted(time, 1.5 * time[0])), len(time) - 1)
        expected = _ABOVE_FIRST * (depth[below] - depth[0]) / (time[below] - time[0])
        from_sea, from_head = np.abs(np.log(np.array([depth[0], depth[0] + head]) / time[0] / expected))
        shown = abs(from_head - from_sea) > 0.2
        at_head = from_head < from_sea if shown else from_rig
    (warn if shown else doubt)(
        f"The times in {path} were taken to start at "
        + (
            f"the well head, {head:.0f} m above sea level"
            if at_head
            else "sea level, and not at the well head"
        )
        + ". If they start at another height, set prepare.checkshot_datum_m."
    )
    return head if at_head else 0.0
