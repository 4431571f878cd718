"""Angle gathers from depth-migrated offset gathers, and their AVO intercept and gradient."""

import numpy as np
from scipy.ndimage import gaussian_filter1d, maximum_filter1d, minimum_filter1d

from vtiflow._runtime import Array, Rows
from vtiflow.data import Earth, Gathers, Line, Section
from vtiflow.medium import phase_velocity
from vtiflow.migration.defaults import signal_band
from vtiflow.migration.vertical import moveout_parameters

ANGLE_STEP = 4.0
"""The width of a bin, in degrees. Narrower bins would hold less than one offset bin at most depths."""
ANGLES = np.arange(ANGLE_STEP / 2, 48, ANGLE_STEP)
"""The centres of the bins, in degrees."""
ANGLE_STACKS = {"near": (0, 16), "mid": (16, 28), "far": (28, 40)}
"""The angles that each partial stack spans, in degrees. They are edges of the bins."""
WIDEST_FITTED = 32.0
"""In degrees. The two-term approximation of Shuey (1985) holds to about this angle."""
_FEWEST_FITTED = 3
"""A line through two angles would fit any noise exactly, so a gradient needs three."""
_LEAST_SPREAD = 1e-3
"""The variance of sin²θ that a gradient needs: about that of angles from 0 to 20°."""
_NEIGHBOURS = 9
"""One CMP holds only some of the offsets, so their range is taken over this many CMPs."""


def _offsets_at(angles: Array, earth: Earth[Rows], x: Array, wavelength: float) -> Array:
    """The offset whose ray has each phase angle, as ``[x, angle, z]``, if the earth under each x were flat.

        X = pV²t0 / √[(1 − 2ηp²V²)³(1 − (1 + 2η)p²V²)],    p = sinθ/V(θ).

    The rock is averaged over a wavelength. So θ is the mean of the angles on either side of a boundary, and
    it stays the same all through that boundary's wavelet.
    """
    columns = earth.x.nearest(x)
    slowness, epsilon, delta = (
        gaussian_filter1d(field, wavelength / 2 / earth.z.step, mode="nearest", output=np.float32)[:, None]
        for field in (1 / earth.vp0[columns], earth.epsilon[columns], earth.delta[columns])
    )
    time, vnmo, eta = (a[:, None].astype(np.float32) for a in moveout_parameters(earth, x))
    theta = np.radians(angles, dtype=np.float32)[:, None]
    sine = np.sin(theta) * vnmo / phase_velocity(theta, 1 / slowness, epsilon, delta)
    bending = np.maximum(1 - 2 * eta * sine**2, 1e-3)
    return np.asarray(
        sine * vnmo * time / np.sqrt(bending * bending**2 * np.maximum(bending - sine**2, 1e-6))
    )


def _recorded_offsets(line: Line, x: Array) -> Array:
    """The nearest and the farthest offset within a few CMPs of each x, as ``[x, 2]``."""
    bins, offset = line.survey.x, np.abs(line.headers.offset)
    nearest, farthest = np.full(bins.size, np.inf), np.zeros(bins.size)
    np.minimum.at(nearest, line.headers.cmp, offset)
    np.maximum.at(farthest, line.headers.cmp, offset)
    limits = minimum_filter1d(nearest, _NEIGHBOURS), maximum_filter1d(farthest, _NEIGHBOURS)
    return np.column_stack(limits)[bins.nearest(x)]


def angle_gathers(gathers: Gathers, line: Line, earth: Earth[Rows]) -> Gathers:
    """The mean amplitude in each bin of reflection angle. ``offsets`` then holds the angles, in degrees.

    A bin is zero where the line did not record its central angle, as where the fold falls off at the ends.
    """
    offsets = gathers.offsets
    values = np.zeros((gathers.x.size, len(ANGLES), gathers.vertical.size), np.float32)
    if len(offsets) > 1:
        edges = np.interp(np.arange(len(offsets) + 1) - 0.5, np.arange(len(offsets)), offsets)
        edges[[0, -1]] += edges[[0, -1]] - edges[[1, -2]]
        bounds = np.append(ANGLES, ANGLES[-1] + ANGLE_STEP) - ANGLE_STEP / 2
        depths = np.arange(gathers.vertical.size)
        wavelength = earth.extremes.mean / signal_band(line).peak / 2
        limits = _recorded_offsets(line, gathers.x.values)
        reaches = _offsets_at(bounds, earth, gathers.x.values, wavelength)
        for out, gather, reach, (near, far) in zip(values, gathers.values, reaches, limits, strict=True):
            # The running sum over offset, read at both edges of a bin, gives the mean between them.
            place = np.interp(reach, edges, np.arange(len(edges)))
            whole = np.minimum(place.astype(int), len(offsets) - 1)
            at = whole * len(depths) + depths
            total = np.cumsum(gather, axis=0).take(at) - (whole + 1 - place) * gather.take(at)
            centre, width = (reach[1:] + reach[:-1]) / 2, np.diff(place, axis=0)
            recorded = (centre >= near) & (centre <= far) & (width > 1e-3)
            np.divide(np.diff(total, axis=0), width, out=out, where=recorded, casting="unsafe")
    return Gathers(values, gathers.x, ANGLES, gathers.vertical, gathers.domain)


def angle_stacks(angles: Gathers) -> dict[str, Section]:
    """The mean of the live angles in each range of ``ANGLE_STACKS``, by the name of its file."""
    stacks = {}
    for name, (least, most) in ANGLE_STACKS.items():
        values = angles.values[:, (angles.offsets > least) & (angles.offsets < most)]
        mean = values.sum(axis=1) / np.maximum(np.count_nonzero(values, axis=1), 1).astype(np.float32)
        stacks[f"angle_stack_{name}"] = Section(mean, angles.x, angles.vertical, angles.domain)
    return stacks


def intercept_and_gradient(angles: Gathers) -> tuple[Section, Section]:
    """The least-squares A and B of R(θ) = A + B sin²θ, over the live angles up to 32°.

    Where they are too few or too close together for a slope, A is their mean and B is zero.
    """
    fitted = angles.offsets <= WIDEST_FITTED
    values, s = angles.values[:, fitted], np.sin(np.radians(angles.offsets[fitted], dtype=np.float32)) ** 2
    live = (values != 0).astype(np.float32)
    count = np.maximum(live.sum(axis=1), 1)
    mean, mean_s = values.sum(axis=1) / count, s @ live / count
    spread, product = s**2 @ live / count - mean_s**2, s @ values / count - mean_s * mean
    resolved = (count >= _FEWEST_FITTED) & (spread > _LEAST_SPREAD)
    gradient = np.divide(product, spread, out=np.zeros_like(mean), where=resolved)
    return (
        Section(mean - gradient * mean_s, angles.x, angles.vertical, angles.domain),
        Section(gradient, angles.x, angles.vertical, angles.domain),
    )
