"""Field statics: from the surface, through the weathering, to a flat datum."""

import numpy as np

from vtiflow._runtime import Array
from vtiflow.data import Headers

_DEEPEST_TOW = 60.0


def mean_surface(headers: Headers, bin_size: float) -> float:
    """The receiver stations' mean elevation: to the metre, or finer where the CMP bins are small."""
    first = np.unique(np.rint(headers.receiver_x / bin_size), return_index=True)[1]
    return round(
        float(headers.receiver_elevation[first].mean()), max(int(np.ceil(-np.log10(bin_size / 4))), 0)
    )


def marine_statics(headers: Headers, velocity: float) -> Array:
    """Seconds that bring the guns and the streamer up to sea level."""
    depths = np.array([headers.source_depth, -headers.receiver_elevation])
    return np.asarray(np.where((depths > 0) & (depths <= _DEEPEST_TOW), depths, 0).sum(axis=0) / velocity)


def has_uphole(headers: Headers) -> Array:
    """Which traces have a shot depth and an uphole time that agree on a possible velocity."""
    depth, time = headers.source_depth, headers.uphole_time
    return np.asarray((time > 0) & (depth > 30 * time) & (depth < 7000 * time))


def uphole_velocity(headers: Headers) -> float | None:
    """The median velocity in m/s between a charge and the ground above it; None without uphole times."""
    timed = has_uphole(headers)
    return float(np.median(headers.source_depth[timed] / headers.uphole_time[timed])) if timed.any() else None


def uphole_delays(headers: Headers, replacement: float, x: Array) -> Array:
    """The weathering's one-way delay at ``x``, from the shots: uphole time − depth / replacement."""
    timed = np.flatnonzero(has_uphole(headers))
    if not len(timed):
        return np.zeros(len(x))
    places, first = np.unique(headers.source_x[timed], return_index=True)
    delay = (headers.uphole_time - headers.source_depth / replacement)[timed[first]]
    return np.asarray(np.interp(x, places, delay))


def land_statics(
    headers: Headers, datum: float, replacement: float, source_delay: Array, receiver_delay: Array
) -> Array:
    """Seconds to add to each trace: −(Es − d − datum)/Vr − (Er − datum)/Vr − ws − wr.

    The delays w are the one-way times that the weathering adds below the charge and below the receiver.
    """
    height = headers.source_elevation - headers.source_depth + headers.receiver_elevation - 2 * datum
    return np.asarray(-height / replacement - source_delay - receiver_delay)
