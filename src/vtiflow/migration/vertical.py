"""A depth model as it is seen in vertical time."""

import numpy as np

from vtiflow._runtime import Array, Rows, row_blocks, spooled
from vtiflow.data import Axis, Earth, Section
from vtiflow.medium import effective_parameters
from vtiflow.signal import interpolate


def moveout_parameters(earth: Earth[Rows], x: Array) -> tuple[Array, Array, Array]:
    """Two-way vertical time, effective Vnmo and effective η at each depth sample, as ``[x, z]``."""
    columns, time = earth.x.nearest(x), np.maximum(earth.vertical_time(x), 0)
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
        times = earth.replaced_time(image.x[part].values)
        depths = np.array([np.interp(time.values, column, earth.z.values, right=np.nan) for column in times])
        return interpolate(image.values[part], image.vertical, depths)

    return Section(spooled(map(scaled, row_blocks(image.values))), image.x, time, "time")
