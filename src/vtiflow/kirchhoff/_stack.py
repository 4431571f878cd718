"""The stack of migrated gathers, under a stretch mute."""

import numpy as np

from vtiflow.core._axis import Array, Axis
from vtiflow.core._earth import Earth
from vtiflow.core._section import Gathers, Section
from vtiflow.core._velocities import TimeVelocities

MAX_STRETCH = 0.35
"""The wavelet may lengthen by this part of itself."""


def effective_velocities(model: Earth | TimeVelocities, x: Array, vertical: Axis) -> tuple[Array, Array]:
    """Two-way vertical time and effective Vnmo, as ``[x, sample]`` on an image's grid."""
    if isinstance(model, TimeVelocities):
        vnmo = model.at(x[:, None], vertical.values)[0]
        return np.broadcast_to(vertical.values, vnmo.shape), vnmo
    columns = model.x.nearest(x)
    vp0, delta = model.vp0[columns], model.delta[columns]
    interval = 2 * model.z.step / vp0
    elapsed = np.cumsum(interval, axis=1)
    return elapsed - (interval + interval[:, :1]) / 2, np.sqrt(
        np.cumsum(vp0**2 * (1 + 2 * delta) * interval, axis=1) / elapsed
    )


def stack(gathers: Gathers, model: Earth | TimeVelocities, max_stretch: float = MAX_STRETCH) -> Section:
    """The mean over offset of what is stretched by less than ``max_stretch``, with a smooth edge.

    ``model`` is the one that migrated the gathers. The stretch is t/t0 − 1, from its effective Vnmo. The
    nearest bin always counts, so that the shallowest reflectors stay in the image.
    """
    time, vnmo = effective_velocities(model, gathers.x.values, gathers.vertical)
    widest = (vnmo * time * np.sqrt((1 + max_stretch) ** 2 - 1) + 1e-3).astype(np.float32)
    total, count = gathers.values[:, 0].copy(), np.ones(widest.shape, np.float32)
    for number, offset in enumerate(gathers.offsets[1:], 1):
        weight = np.clip((1 - np.float32(offset) / widest) * 4, 0, 1)
        total += weight * gathers.values[:, number]
        count += weight
    return Section(total / count, gathers.x, gathers.vertical, gathers.domain)
