"""The stack of migrated gathers, under a stretch mute."""

import numpy as np

from vtiflow.core._earth import Earth
from vtiflow.core._section import Gathers, Section
from vtiflow.core._velocities import TimeVelocities
from vtiflow.kirchhoff._vertical import moveout_parameters

MAX_STRETCH = 0.35
"""The wavelet may lengthen by this part of itself."""
_TAPER = 0.25


def stack(gathers: Gathers, model: Earth | TimeVelocities, max_stretch: float = MAX_STRETCH) -> Section:
    """The mean over offset of what is stretched by less than ``max_stretch``, with a smooth edge.

    ``model`` is the one that migrated the gathers. The stretch is t/t0 − 1, from its effective Vnmo. The
    nearest bin always counts, so that the shallowest reflectors stay in the image.
    """
    if isinstance(model, Earth):
        time, vnmo, _ = moveout_parameters(model, gathers.x.values)
    else:
        time = gathers.vertical.values
        vnmo, _ = model.at(gathers.x.values[:, None], time)
    widest = (vnmo * time * np.sqrt((1 + max_stretch) ** 2 - 1) + 1e-3).astype(np.float32, order="C")
    total, count = gathers.values[:, 0].copy(), np.ones(widest.shape, np.float32)
    for number, offset in enumerate(gathers.offsets[1:], 1):
        weight = np.clip((1 - np.float32(offset) / widest) / _TAPER, 0, 1)
        total += weight * gathers.values[:, number]
        count += weight
    return Section(total / count, gathers.x, gathers.vertical, gathers.domain)
