"""Reflectors on near-offset depth images: where they are, how they dip, and which are the horizons."""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d, maximum_filter1d

from vtiflow._runtime import Array
from vtiflow.data import Axis, Gathers
from vtiflow.signal import interpolate, peak_position, semblance
from vtiflow.tomography.picking_plan import PickingPlan
from vtiflow.velocity_model import DepthModel, Facets

SAMPLES_A_CYCLE, WAVELET_SAMPLES, LEVEL_SAMPLES = 16, 19, 24
"""Lobes are compared on even samples of a wavelength: with the largest within a wavelet, and with the rms
nearby.
"""
MAIN_LOBE, FAINTEST = 0.97, 0.25
"""A bed must reach these shares of those two. The first rejects side lobes, and allows for the resampling."""
NEAREST_LOBE = 0.35
"""A horizon's lobe lies within this many wavelengths of its interface. Any further one may be the
next cycle.
"""


class Events(NamedTuple):
    """The reflectors of one gather."""

    facets: Facets
    polarity: Array
    quality: Array
    horizon: Array
    """The interface that each lies on, or −1 for a bed."""


def near_image(gathers: Gathers, plan: PickingPlan, surface: Array) -> Array:
    """The mean of the nearest offsets, as ``[x, z]``. ``surface`` is its depth at each gather, in metres."""
    live = np.asarray(gathers.values.any(-1))
    first = gathers.offsets[live.argmax(1)][:, None, None]
    width = np.maximum(
        plan.near * (gathers.vertical.values - surface[:, None, None]),
        2 * np.median(np.diff(gathers.offsets, prepend=0)),
    )
    taper = np.clip(2 - 2 * (gathers.offsets[:, None] - first) / width, 0, 1)
    weight = (taper * live[..., None]).astype(np.float32)
    return np.asarray((weight * gathers.values).sum(1) / (weight.sum(1) + 1e-9))


def sampled(traces: Array, z: Axis, depth: Array) -> Array:
    """``traces[n]`` at ``depth[..., n, :]``, without a copy of the traces for each leading index."""
    by_trace = np.moveaxis(depth, -2, 0)
    values = interpolate(traces, z, by_trace.reshape(len(traces), -1))
    return np.moveaxis(values.reshape(by_trace.shape), 0, -2)


def find_events(
    image: Array, column: int, x: Axis, model: DepthModel, period: float, polarity: Array, plan: PickingPlan
) -> Events:
    """Find the reflectors in one column of the near-offset image: the main lobes that continue to its
    neighbours.

    ``polarity`` holds the sign of each horizon. The lobe of that sign that is nearest an interface is taken
    to be its horizon, and the other lobes are beds.
    """
    z, place = model.z, np.array([x.values[column]])
    depth, trace = z.values, image[column]
    interfaces = model.bounds(place)[1:-1, 0]
    layer = np.searchsorted(interfaces, depth)
    wavelength = period / 2 * model.vnmo_in(layer, place, depth)
    # Lobes are judged on a scale of wavelengths, which is alike at every depth.
    cycles = np.cumsum(z.step / wavelength)
    even = np.arange(cycles[0], cycles[-1], 1 / SAMPLES_A_CYCLE)
    size = np.abs(np.interp(even, cycles, trace))
    largest = np.interp(cycles, even, maximum_filter1d(size, WAVELET_SAMPLES))
    level = np.interp(cycles, even, np.sqrt(gaussian_filter1d(size**2, LEVEL_SAMPLES))) + 1e-30

    height = np.abs(trace)
    lobes = np.flatnonzero((height[1:-1] >= height[:-2]) & (height[1:-1] > height[2:])) + 1
    sign, horizon = np.sign(trace[lobes]), np.full(len(lobes), -1)
    for k, interface in enumerate(interfaces):
        if k and interface - interfaces[k - 1] < np.interp(interface, depth, wavelength) / 3:
            continue  # one reflection serves both, and it belongs to the upper
        free = (sign == polarity[k]) & (horizon < 0)
        distance = np.where(free, np.abs(depth[lobes] - interface) / wavelength[lobes], np.inf)
        if len(lobes) and distance.min() < NEAREST_LOBE:
            horizon[distance.argmin()] = k
    kept = (horizon >= 0) | ((height >= MAIN_LOBE * largest) & (height > FAINTEST * level))[lobes]
    if model.water:
        kept &= (horizon >= 0) | (layer[lobes] > 0)
    lobes, sign, horizon = lobes[kept], sign[kept], horizon[kept]
    peak = peak_position(sign[:, None] * trace[lobes[:, None] + np.arange(-1, 2)])
    found = depth[lobes] + z.step * (peak - 1)

    slope, coherence = _dips(image, column, x, z, found, wavelength[lobes], plan)
    strength = np.clip(height[lobes] / level[lobes] / 2, 0, 1)
    quality = np.interp(coherence, plan.coherence, (0, 1)) * strength**2
    within = np.where(horizon >= 0, horizon, layer[lobes])
    facets = Facets(np.full(len(lobes), place[0]), found, slope, within)
    good = quality > plan.least_quality
    return Events(facets.take(good), sign[good], quality[good], horizon[good])


def _dips(
    image: Array, column: int, x: Axis, z: Axis, depth: Array, wavelength: Array, plan: PickingPlan
) -> tuple[Array, Array]:
    near, dips = np.arange(max(-plan.dip_reach, -column), min(plan.dip_reach + 1, x.size - column)), plan.dips
    window = np.multiply.outer(wavelength, np.linspace(-0.5, 0.5, 9))
    places = (depth[:, None] + window)[:, None, None] + np.outer(dips, near * x.step)[..., None]
    panel = semblance(sampled(image[column + near], z, places), 9)[..., 4]
    return np.interp(peak_position(panel), np.arange(len(dips)), dips), panel.max(1)
