"""A well's time-depth curve."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from vtiflow._runtime import Array
from vtiflow.data import Axis, Survey, Well, surface_depth

_SURFACE_VELOCITY = 1500.0
"""The velocity in m/s that is assumed at the surface above a sonic log: that of water."""
_SONIC_STEP = 25.0
"""The spacing in metres of the time-depth pairs that a sonic gives in place of check shots."""
_BRIDGE_READINGS = 20
"""Each end of a bridge across a gap is the median of this many readings, so one bad reading does not tilt
it."""
_TOP_OF_LOG = 50
"""The metres at the top of a sonic log that give the velocity there."""


def bridged(depth: Array, log: Array) -> Array:
    """A log with a straight line across each gap (NaN), between the medians of the readings beside it."""
    live = np.isfinite(log)
    ends, filled = log[live], log.copy()
    for last in np.flatnonzero(np.diff(np.flatnonzero(live)) > 1):
        ends[last] = np.median(ends[max(last + 1 - _BRIDGE_READINGS, 0) : last + 1])
        ends[last + 1] = np.median(ends[last + 1 : last + 1 + _BRIDGE_READINGS])
    filled[~live] = np.interp(depth[~live], depth[live], ends)
    return filled


def integrate(depth: Array, log: Array) -> Array:
    """The integral of a log from its top to each sample, with gaps bridged. For slowness it is one-way
    time."""
    filled = bridged(depth, log)
    return np.concatenate([[0.0], np.cumsum(np.diff(depth) * (filled[1:] + filled[:-1]) / 2)])


def logged(well: Well) -> slice:
    """The log's samples from the first sonic reading to the last; empty without two readings."""
    live = np.flatnonzero(np.isfinite(well.sonic_slowness))
    return slice(live[0], live[-1] + 1) if len(live) > 1 else slice(0, 0)


def from_sea_level(depth: Array, time: Array) -> tuple[Array, Array]:
    """A curve that starts below sea level, with the point (0, 0) put before it."""
    return (np.r_[0.0, depth], np.r_[0.0, time]) if depth[0] > 0 else (depth, time)


def assumed_time_above_log(well: Well) -> float:
    """One-way time to the sonic's top, if velocity rises evenly from 1500 m/s to that of its first 50 m.

    Soil that is slower than that is taken to be as slow all the way up.
    """
    depth, slowness = well.log_depth[logged(well)], well.sonic_slowness[logged(well)]
    velocity = 1 / np.nanmedian(slowness[depth <= depth[0] + _TOP_OF_LOG])
    return float(2 * depth[0] / (min(_SURFACE_VELOCITY, velocity) + velocity))


def time_depth(well: Well) -> tuple[Array, Array] | None:
    """A ``well``'s time-depth pairs: metres below sea level and one-way seconds, both ascending.

    They are the check shots, after the point (0, 0). A well without check shots gives its integrated sonic
    every 25 m, or closer in a short log, and then only *differences* of time are measured. The result is None
    for a well with neither.
    """
    if len(well.checkshot_depth):
        return from_sea_level(well.checkshot_depth, well.checkshot_time)
    log_depth, slowness = well.log_depth[logged(well)], well.sonic_slowness[logged(well)]
    if not len(log_depth):
        return None
    time = assumed_time_above_log(well) + integrate(log_depth, slowness)
    depth = Axis.spanning(log_depth[0], log_depth[-1], min(_SONIC_STEP, np.ptp(log_depth) / 8)).values
    return depth, np.interp(depth, log_depth, time)


def time_to_sea_level(well: Well, datum: float, velocity: float) -> float:
    """The seconds to add to a ``well``'s one-way times to count them from an elevation of ``datum`` metres.

    The well's own curve gives the time as far up as it reaches, and ``velocity``, in m/s, gives the rest. A
    well that has a ``time_zero`` is counted from that.
    """
    if well.time_zero is not None:
        return -well.time_zero
    depth, time = from_sea_level(*(time_depth(well) or (np.zeros(1), np.zeros(1))))
    if well.checkshot_start[0] < depth[0]:
        depth, time = np.r_[well.checkshot_start[0], depth], np.r_[well.checkshot_start[1], time]
    return float(max(depth[0] + datum, 0) / velocity - np.interp(-datum, depth, time))


def timed_from_floating_datum(wells: Sequence[Well], survey: Survey) -> tuple[Well, ...]:
    """The ``wells`` with the time zero of a cleaned land line: its surface, with the weathering replaced."""
    if (ground := survey.ground) is None:
        return tuple(wells)

    def timed(well: Well) -> Well:
        whole = ground.whole or ground
        surface, top = (float(surface_depth(each, well.x)) for each in (ground, whole))
        start = well.checkshot_depth.min(initial=well.checkshot_start[0])
        if abs(start + survey.datum - top) >= whole.base_at(well.x) - top:
            # Check shots that were referred to some other datum have had their weathering replaced already.
            top, replaced = surface, 0.0
        else:
            replaced = (surface - top) / ground.replacement + float(whole.delay_at(well.x))
        to_sea_level = time_to_sea_level(well, survey.datum - top, ground.replacement)
        return replace(well, time_zero=replaced - to_sea_level)

    return tuple(map(timed, wells))
