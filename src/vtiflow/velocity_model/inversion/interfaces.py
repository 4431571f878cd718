"""Horizons as zero-offset events, which no model changes, and their map migration into depth."""

from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
from scipy.ndimage import gaussian_filter1d, median_filter

from vtiflow._runtime import Array
from vtiflow.data import Axis, Ground, Horizons, Scale, TimeVelocities, datum_static, surface_depth
from vtiflow.velocity_model.depth_model import DepthModel, Facets, resampled
from vtiflow.velocity_model.layered import LayeredModel

SMOOTHING = 0.45
"""Horizons are smoothed over this many wavelengths. Rays need a normal, and waves do not see finer shapes."""
MOVE_SMOOTHING = 1.5 * SMOOTHING
"""A correction to an interface is smoothed over this many wavelengths, so that it adds no roughness."""
M = TypeVar("M", bound=LayeredModel)


@dataclass(frozen=True)
class NormalRays:
    """Horizons as zero-offset events, which do not depend on the model. Each array is ``[horizon, x]``.

    Parameters
    ----------
    x : where the normal ray from each point of a horizon reaches the surface, in metres along the line.
    time : the ray's two-way time, in seconds.
    slope : the dt/dx of the event there, in s/m.
    """

    x: Array
    time: Array
    slope: Array
    vertical_time: Array
    """Roughly the horizon's two-way vertical time at each x: the shape that map migration corrects."""


def smoothed(values: Array, x: Axis, length: float) -> Array:
    """A Gaussian along the last axis that keeps the slope at both ends."""
    pad = min(int(4 * length / x.step) + 1, x.size - 1)
    padded = np.pad(values, [(0, 0)] * (values.ndim - 1) + [(pad, pad)], "reflect", reflect_type="odd")
    return np.asarray(gaussian_filter1d(padded, length / x.step, mode="nearest")[..., pad : pad + x.size])


def robust_smooth(at: Array, values: Array, x: Axis, length: float) -> Array:
    """Grid scattered values along the line, remove their outliers, and smooth them. All NaN gives zeros.

    Parameters
    ----------
    at, values : the positions in metres, and the value at each.
    x : the axis of the result.
    length : the half width of the median filter and the width of the Gaussian, in metres.
    """
    good = np.isfinite(at) & np.isfinite(values)
    if not good.any():
        return np.zeros(x.size)
    order = np.argsort(at[good], kind="stable")
    regular = np.interp(x.values, at[good][order], values[good][order])
    regular = median_filter(regular, 2 * int(length / x.step) + 1, mode="mirror")
    return np.asarray(gaussian_filter1d(regular, length / x.step, mode="nearest"))


def demigrate_horizons(
    horizons: Horizons, velocities: TimeVelocities, scale: Scale, ground: Ground | None = None
) -> NormalRays:
    """Undo the time migration: with tan θ = V·T′/2, the ray surfaces V·T·tan θ/2 away at T/cos θ.

    On a floating datum, T′ is the slope on the flat one, and T is counted from where the ray surfaces.
    """
    x = horizons.x.values
    static = datum_static(ground, x)
    time = smoothed(horizons.values + static, horizons.x, SMOOTHING * scale.wavelength) - static
    time = np.maximum.accumulate(np.maximum(time, 0), axis=0)
    velocity = velocities.at(x, time)[0]
    tangent = np.clip(velocity * np.gradient(time + static, horizons.x.step, axis=1) / 2, -1, 1)
    secant, height = np.hypot(1, tangent), time
    for _ in range(3):
        end = x + velocity * height * tangent / 2
        height = np.maximum(time + static - datum_static(ground, end), 0)
    slope = (2 * tangent / velocity - np.interp(end, x, np.gradient(static, horizons.x.step))) / secant
    return NormalRays(end, height * secant, slope, time)


def interface_facets(model: DepthModel, x: Array) -> Facets:
    """Facets on every interface at each x, interface by interface."""
    depth = resampled(model.depth, model.x, x)
    slope = resampled(np.gradient(model.depth, model.x.step, axis=1), model.x, x)
    layer = np.repeat(np.arange(len(depth)), len(x))
    return Facets(np.tile(x, len(depth)), depth.ravel(), slope.ravel(), layer)


def demigrate_interfaces(model: DepthModel) -> NormalRays:
    """De-migrate a model's interfaces to zero-offset events. They are NaN where a ray does not reach the
    surface.
    """
    facets = interface_facets(model, model.x.values)
    rays = model.ray_tracer().reflect(facets, np.zeros((len(facets.x), 1)))
    x, time, slope = (
        part.reshape(model.depth.shape) for part in (rays.left, rays.time, 2 * rays.left_slowness)
    )
    return NormalRays(x, time, slope, model.vertical_times(model.x.values)[1:-1])


def place_interfaces(model: LayeredModel, rays: NormalRays) -> LayeredModel:
    """Map migration: move each interface, from the top down, to where its normal ``rays`` end in ``model``.

    Call it after any change of velocity, so that the horizons keep the zero-offset times that were recorded.
    """
    x, depth = model.x.values, model.depth.copy()
    top = surface_depth(model.ground, x)
    for k, duration in enumerate(np.diff(rays.vertical_time, axis=0, prepend=0)):
        thickness = model.thickness(k, x, top, duration)
        depth[k:] = top + thickness
        move = _move(replace(model, depth=depth), rays, k)
        depth[k] = top = depth[k] + np.clip(move, -thickness / 2, thickness)
    return replace(model, depth=depth)


def adjust_interfaces(model: M, rays: NormalRays) -> M:
    """As ``place_interfaces``, for interfaces that are nearly in place already."""
    depth, surface = model.depth.copy(), surface_depth(model.ground, model.x.values)
    for k in range(len(depth)):
        depth[k] += _move(replace(model, depth=depth), rays, k)
        depth = np.maximum.accumulate(np.maximum(depth, surface), axis=0)
    return replace(model, depth=depth)


def _move(model: LayeredModel, rays: NormalRays, k: int) -> Array:
    """How far below interface ``k`` its normal rays end, smoothed along the line."""
    x = model.x.values
    ends = model.ray_tracer().map_migrate(rays.x[k], rays.time[k], rays.slope[k], np.full(len(x), k))
    beyond = (ends.x < x[0]) | (ends.x > x[-1])
    miss = np.where(beyond, np.nan, ends.z - np.interp(ends.x, x, model.depth[k]))
    return robust_smooth(ends.x, miss, model.x, MOVE_SMOOTHING * model.scale.wavelength)
