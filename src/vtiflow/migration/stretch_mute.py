"""The stack of migrated gathers, under a stretch mute."""

import numpy as np
from scipy.ndimage import gaussian_filter1d, maximum_filter1d

from vtiflow._runtime import Array, Rows
from vtiflow.data import USUAL_STRETCH, Axis, Earth, Gathers, Section, TimeVelocities
from vtiflow.migration.vertical import moveout_parameters

_TAPER = 0.25
"""The mute fades in over this share of the usable offsets, because a hard edge would show in the stack."""
_WAVELET_PERIODS = 1.8
"""The length of a wavelet with its side lobes, in dominant periods."""


def widest_offset(
    gathers: Gathers | Section, model: Earth[Rows] | TimeVelocities, period: float, max_stretch: float
) -> Array:
    """The stretch mute: the longest usable offset in metres, as ``[x, sample]``. The arguments are as for
    ``stack``.

    The stretch is 1/cosθ − 1, where θ is the ray's angle at the reflector and sinθ = p·V. V is the fastest
    interval velocity within a wavelet's length. So the mute closes in ahead of the critical angle of a hard
    boundary, and does not cut through its wavelet.
    """
    if isinstance(model, Earth):
        time, vnmo, _ = moveout_parameters(model, gathers.x.values)
        step = 2 * model.z.step / model.extremes.mean
    else:
        time, step = gathers.vertical.values, gathers.vertical.step
        vnmo, _ = model.at(gathers.x.values[:, None], time)
    dix = np.diff(vnmo**2 * time, prepend=0) / np.maximum(np.diff(time, prepend=0), 1e-9)
    length = _WAVELET_PERIODS * period / step
    fastest = gaussian_filter1d(maximum_filter1d(dix, int(length) | 1), length / 4, mode="nearest")
    sine = np.sqrt((1 - (1 + max_stretch) ** -2) * vnmo**2 / np.maximum(fastest, vnmo**2))
    return np.asarray(
        vnmo * time * sine / np.sqrt(np.maximum(1 - sine**2, 1e-9)) + 1e-3, np.float32, order="C"
    )


def stack(
    gathers: Gathers, model: Earth[Rows] | TimeVelocities, period: float, max_stretch: float = USUAL_STRETCH
) -> Section:
    """Stack common-image gathers under a tapered stretch mute.

    The result is the mean over offset. The nearest bin always counts, so that the shallowest reflectors stay
    in the image.

    Parameters
    ----------
    gathers : migrated offset gathers, in time or depth.
    model : the earth or the time velocities that migrated them.
    period : their dominant period, in seconds.
    max_stretch : the share of itself by which the wavelet may lengthen.
    """
    return stack_and_noise(gathers, model, period, max_stretch)[0]


def stack_and_noise(
    gathers: Gathers, model: Earth[Rows] | TimeVelocities, period: float, max_stretch: float
) -> tuple[Section, Section]:
    """The ``stack``, and a section that has the power of its noise and none of its reflections.

    That is the stack with every other pair of offsets reversed. Single neighbours share too much noise.
    """
    widest = widest_offset(gathers, model, period, max_stretch)
    totals, counts = np.zeros((2, 2, *widest.shape), np.float32)
    for number, offset in enumerate(gathers.offsets):
        weight = stretch_weights(np.float32(offset * (number > 0)), widest)
        totals[number // 2 % 2] += weight * gathers.values[:, number]
        counts[number // 2 % 2] += weight
    count = counts.sum(axis=0)
    image = totals.sum(axis=0) / count
    noise = (totals[0] - totals[1] - (counts[0] - counts[1]) * image) / count
    axes = gathers.x, gathers.vertical, gathers.domain
    return Section(image, *axes), Section(noise, *axes)


def stretch_weights(offset: Array | np.float32, widest: Array) -> Array:
    """The weight in a stack of each ``offset``, where the ``widest`` is the longest usable, in metres."""
    return np.asarray(np.clip((1 - offset / widest) / _TAPER, 0, 1))


def record_mute(
    offset: Array, time: Axis, x: Axis, earth: Earth[Rows], period: float, max_stretch: float
) -> Array:
    """The same mute for traces that are not yet migrated, as weights ``[trace, sample]``.

    It is the mean over the places ``x``, and never closes again with time. Offsets of up to a wavelength
    always count, so that the shallowest reflectors stay in the image.
    """
    widest = widest_offset(Section(np.empty(0), x, earth.z, "depth"), earth, period, max_stretch)
    widest = np.maximum.accumulate(widest, axis=1)
    vertical, vnmo, _ = moveout_parameters(earth, x.values)
    arrivals = np.maximum.accumulate(np.hypot(vertical, widest / vnmo), axis=1)
    limit = np.mean([np.interp(time.values, *pair) for pair in zip(arrivals, widest, strict=True)], axis=0)
    beyond = np.abs(offset)[:, None] - period * earth.extremes.slowest
    return np.asarray(np.clip((1 - beyond / limit) / _TAPER, 0, 1), np.float32)
