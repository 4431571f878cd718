"""A depth model as it is seen in vertical time."""

import numpy as np

from vtiflow._runtime import Array, Rows, row_blocks, spooled
from vtiflow.data import Axis, Earth, Section
from vtiflow.medium import effective_parameters, vertical_speedup
from vtiflow.signal import interpolate


def vertical_time(earth: Earth[Rows], x: Array) -> Array:
    """The two-way time straight down from the surface to each depth of ``earth``, in seconds, as ``[x, z]``.

    ``x`` is in metres along the line, and the nearest column is used for each. In the air it is negative.
    """
    columns = earth.x.nearest(x)
    interval = earth.z.step / earth.vp0[columns].astype(float)
    if earth.tilt is not None:
        interval /= vertical_speedup(earth.epsilon[columns], earth.delta[columns], earth.tilt[columns])
    time = 2 * np.cumsum(interval, axis=1) - interval - interval[:, :1]
    if earth.ground is not None:
        pairs = zip(earth.surface_at(x), time, strict=True)
        time -= np.array([np.interp(surface, earth.z.values, column) for surface, column in pairs])[:, None]
    return np.asarray(time)


def moveout_parameters(earth: Earth[Rows], x: Array) -> tuple[Array, Array, Array]:
    """Two-way vertical time, effective Vnmo and effective η at each depth sample, as ``[x, z]``."""
    columns, time = earth.x.nearest(x), np.maximum(vertical_time(earth, x), 0)
    stretch = 1 + 2 * earth.delta[columns]
    vnmo = earth.vp0[columns] * np.sqrt(stretch)
    eta = (earth.epsilon[columns] - earth.delta[columns]) / stretch
    vnmo, eta = effective_parameters(time.T + 1e-9, vnmo.T, eta.T)
    return time, vnmo.T, eta.T


def scaled_to_time(image: Section[Rows], earth: Earth[Rows], time: Axis) -> Section[Rows]:
    """Stretch a depth image to two-way vertical time below the floating datum, with the weathering replaced.

    The result is zero below the base of the image.

    Parameters
    ----------
    earth : the earth that migrated the image.
    time : the axis of the result, in seconds.
    """

    def scaled(part: slice) -> Array:
        x = image.x[part].values
        times = vertical_time(earth, x) - (2 * earth.ground.delay_at(x)[:, None] if earth.ground else 0)
        depths = np.array([np.interp(time.values, column, earth.z.values, right=np.nan) for column in times])
        return interpolate(image.values[part], image.vertical, depths)

    return Section(spooled(map(scaled, row_blocks(image.values))), image.x, time, "time")
