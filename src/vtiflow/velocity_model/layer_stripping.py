"""The first depth model, built layer by layer from the top, by the route of Guntoro (2014)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from vtiflow._runtime import Array, InputError, record, remark, warn, weighted_median
from vtiflow.data import Axis, Horizons, LayerAnisotropy, Line, Scale, TimeVelocities, Well, by_layer
from vtiflow.io import MAX_GRID_CELLS
from vtiflow.medium import is_sea_water
from vtiflow.velocity_model.coherency import best_factor, scaled, scan_velocity
from vtiflow.velocity_model.depth_model import resampled
from vtiflow.velocity_model.dix_inversion import constrained, dix
from vtiflow.velocity_model.inversion.horizon_scan import HorizonScan
from vtiflow.velocity_model.inversion.interfaces import (
    NormalRays,
    demigrate_horizons,
    place_interfaces,
    smoothed,
)
from vtiflow.velocity_model.inversion.well_priors import gradient_prior
from vtiflow.velocity_model.layered import LayeredModel, expm1_ratio
from vtiflow.velocity_model.settings import IntervalVelocitySettings
from vtiflow.wells import calibrate_well, timed_from_floating_datum

DEPTH_STEPS = (0.005, 0.01, 0.02, 0.025, 0.04, 0.05, 0.08, 0.1, 0.2, 0.25, 0.4, 0.5, 0.8,
               1.0, 2.0, 2.5, 4.0, 5.0, 8.0, 10.0)  # fmt: skip
"""The depth steps to choose from, in metres. They are round numbers, which SEG-Y stores exactly."""
FINEST_STEP = 50
"""A depth step this many times as fine as the band needs is a slip, which would only exhaust the memory."""
MOST_DEPTHS = 65_535
"""The most samples that a trace of SEG-Y holds."""
NODE_SPACING = (0.9, 3.6)
"""The least and greatest spacing of nodes, in wavelengths. Reflection times cannot resolve closer ones."""
NODE_CMPS = 20
"""Within those limits, nodes are this many CMPs apart, so that several picked gathers bear on each."""
BOUNDED_SHARE = 0.1
"""The user is warned if Dix's velocity had to be bounded along more than this share of a layer."""
DIX_LAYERS = 2
"""Dix's formula serves this many layers at the top, where rays have not yet been bent much."""
LEAST_DRILLED = 2
"""A well gives the half-space its velocity if it goes this many periods into it."""
SEA_FLOOR_MISS = 0.5
"""In periods. A first horizon this close to the time of the water's depth is the sea floor."""
RECORD_SHARE, BELOW_LAST_HORIZON = 0.95, 1.1
"""The image reaches this share of the record's length, and at least this multiple of the last horizon's
depth.
"""


@dataclass(frozen=True)
class VelocityScans:
    """How each layer's velocity was found, for the report."""

    methods: tuple[str, ...]
    """The name of the method that each layer used."""
    dix: Array
    """Dix's interval velocity in m/s, as ``[layer, node]``."""
    scans: tuple[HorizonScan, ...]
    scanned: tuple[Array, ...]
    """For each scan, the mid-layer velocity that its factors multiply."""


def first_model(
    line: Line,
    velocities: TimeVelocities,
    horizons: Horizons,
    anisotropy: LayerAnisotropy,
    wells: Sequence[Well],
    settings: IntervalVelocitySettings,
) -> tuple[LayeredModel, VelocityScans]:
    """Build the starting depth model, and keep the scans behind it for the report.

    The horizons are de-migrated to zero-offset times. Then, from the top down, each layer is given its
    velocity and its base is map-migrated through the layers above.

    Parameters
    ----------
    line : the cleaned line, whose gathers coherency inversion scans.
    velocities : the velocities of the time migration.
    horizons : the layer boundaries, in migrated two-way time.
    anisotropy : each layer's starting η and δ.
    wells : they give each layer's velocity gradient. There may be none.
    settings : each layer's method, and the grid of the depth images.
    """
    wells = timed_from_floating_datum(wells, line.survey)
    x, methods = line.survey.x, _methods(horizons.layer_names, settings)
    scale = Scale.of(line.survey, velocities)
    spacing = float(np.clip(NODE_CMPS * x.step, *np.multiply(NODE_SPACING, scale.wavelength)))
    nodes = Axis.spanning(x.start, x.end, settings.node_spacing_m or spacing)
    rays = demigrate_horizons(horizons, velocities, scale, line.survey.ground)
    inner = resampled(rays.vertical_time, x, nodes.values)
    times = np.vstack([np.zeros(nodes.size), inner, np.maximum(inner[-1], line.time.end)])
    by_dix, bounded = dix(velocities, nodes, times, scale)
    for name in np.array(horizons.layer_names)[np.r_[bounded[:-1].mean(1) > BOUNDED_SHARE, False]]:
        warn(f"Dix's formula gives no plausible velocity under {name}, so its starting value was bounded.")
    interval = by_dix
    if "constrained" in methods:
        chosen = np.equal(methods, "constrained")[:, None]
        interval = np.where(chosen, constrained(velocities, nodes, times, scale), by_dix)

    even = np.ones(nodes.size)
    blank = LayeredModel(
        horizons.names, x, Axis(0, 1, 1), 0 * horizons.values, nodes, np.zeros(len(methods)),
        interval, 0 * interval, np.outer(anisotropy.eta, even), np.outer(anisotropy.delta, even),
        water=False, scale=scale, ground=line.survey.ground,
    )  # fmt: skip
    sea = _sea_velocity(line, blank, rays)
    gradient = gradient_prior(wells, horizons, line.survey.datum, scale.period)[0]
    if sea:
        remark(f"The top layer is the sea, at {sea:.0f} m/s: uniform and isotropic.")
        blank.vnmo[0], blank.eta[0], blank.delta[0], gradient[0], methods[0] = sea, 0, 0, 0, "sea"
    model = _with_gradients(replace(blank, water=bool(sea)), times, gradient, rays)

    scans, scanned = [], []
    for layer in np.flatnonzero(np.equal(methods[:-1], "coherency")).tolist():
        scans.append(scan_velocity(line, model, rays, layer))
        scanned.append(model.mid_vnmo(nodes.values)[layer])
        model = place_interfaces(scaled(model, layer, best_factor(scans[-1], scale.wavelength)), rays)
    model = _with_half_space(model, wells, line.survey.datum)
    model = replace(model, z=_depth_axis(model, line, settings))
    record(depth_step_m=model.z.step, max_depth_m=model.z.end, node_spacing_m=round(nodes.step, 2))
    return model, VelocityScans(tuple(methods), by_dix.copy(), tuple(scans), tuple(scanned))


def _methods(names: tuple[str, ...], settings: IntervalVelocitySettings) -> list[str]:
    chosen = by_layer("interval_velocity.methods", settings.methods, ("all", *names))
    usual = [chosen.get("all", "dix" if layer < DIX_LAYERS else "coherency") for layer in range(len(names))]
    methods: list[str] = [chosen.get(name, method) for name, method in zip(names, usual, strict=True)]
    if methods[-1] == "coherency":  # the half-space has no base to follow
        methods[-1] = "dix"
    return methods


def _sea_velocity(line: Line, model: LayeredModel, rays: NormalRays) -> float | None:
    """The top layer's velocity, measured on the gathers, if it is that of sea water.

    Wide angles distort a shallow sea floor's moveout. So a layer that is as thick as the water is deep is the
    sea whatever its gathers say, and keeps the velocity of the direct wave.
    """
    if not line.survey.marine:
        return None
    guess = line.survey.speeds.surface
    model = replace(model, vnmo=np.full_like(model.vnmo, guess), eta=0 * model.eta, delta=0 * model.delta)
    factor, weight = scan_velocity(line, place_interfaces(model, rays), rays, 0).best()
    if not weight.any():  # too shallow for the offsets to measure
        return guess if np.median(rays.time[0]) * guess / 2 < np.abs(line.headers.offset).min() * 2 else None
    measured = guess * weighted_median(factor, weight)
    if is_sea_water(measured, guess):
        return measured
    if (depth := line.survey.water_depth) is None:
        return None
    miss = np.median(np.abs(rays.time[0] - 2 * depth / guess))
    return guess if miss < SEA_FLOOR_MISS * model.scale.period else None


def _with_gradients(model: LayeredModel, times: Array, gradient: Array, rays: NormalRays) -> LayeredModel:
    """Turn interval velocities into velocities that grow with depth and have the same rms."""
    duration = np.diff(times, axis=0) / 2 / np.sqrt(1 + 2 * model.delta)
    gradients = np.outer(gradient, np.ones(model.nodes.size))
    at_top = model.vnmo / np.sqrt(expm1_ratio(2 * gradients * duration))
    thickness = at_top * duration * expm1_ratio(gradients * duration)
    top = model.bounds(model.nodes.values)[0] + np.cumsum(thickness, axis=0) - thickness
    reference = (top + thickness / 2).mean(1)
    vnmo = at_top + gradients * (reference[:, None] - top)
    z = Axis.spanning(0, float((top + thickness)[-1].mean()), model.scale.wavelength / 11)
    return place_interfaces(replace(model, z=z, reference=reference, vnmo=vnmo, gradient=gradients), rays)


def _with_half_space(model: LayeredModel, wells: Sequence[Well], datum: float) -> LayeredModel:
    """Start the rock below the last horizon, where the stacking velocities may have followed multiples.

    It takes the mean velocity of a well that enters it, or else is no slower than the rock above.
    """
    x, vnmo = model.nodes.values, model.vnmo.copy()
    above, below = model.vnmo_at(x, model.bounds(x)[-2])[-2:]
    change = np.maximum(smoothed(above, model.nodes, 4 * model.nodes.step) - below, 0)
    for well in wells:
        if curve := calibrate_well(well):
            at, base = well.x_at(curve.depth[-1:]), float(curve.two_way_time(curve.depth[-1], datum))
            if base - (top := model.vertical_times(at)[-2, 0]) > LEAST_DRILLED * model.scale.period:
                thickness = np.ptp(curve.depth_at(np.array([top, base]), datum))
                middle = model.bounds(at)[-2] + thickness / 2
                change = 2 * thickness / (base - top) - model.vnmo_in(len(model.names), x, middle)
    vnmo[-1] += change
    return replace(model, vnmo=vnmo)


def _depth_axis(model: LayeredModel, line: Line, settings: IntervalVelocitySettings) -> Axis:
    assert line.survey.band is not None
    x = model.nodes.values
    quarter = np.median(model.mid_vnmo(x), axis=1).min() / line.survey.band.high / 4
    step = settings.depth_step_m or max((s for s in DEPTH_STEPS if s <= quarter), default=DEPTH_STEPS[0])
    reached = float(np.median(model.depth_at(x, np.full(len(x), RECORD_SHARE * line.time.end))))
    reached = max(reached, BELOW_LAST_HORIZON * model.depth.max())
    bottom = settings.max_depth_m or np.ceil(reached / (20 * step)) * 20 * step  # a round number of samples
    axis = Axis(0, step, max(round(bottom / step), 8) + 1)
    _check_depth_axis(axis, model, quarter, line.survey.band.high / line.survey.band.peak * quarter, settings)
    return axis


def _check_depth_axis(
    z: Axis, model: LayeredModel, needed: float, coarsest: float, settings: IntervalVelocitySettings
) -> None:
    """A step of ``needed`` metres holds the whole band, and one over ``coarsest`` aliases its peak."""
    if settings.depth_step_m and not needed / FINEST_STEP <= z.step <= coarsest:
        why = "would alias the image" if z.step > coarsest else "is far finer than the waves resolve"
        raise InputError(
            f"'interval_velocity.depth_step_m' cannot be {z.step:g}: that {why}. Give about {needed:.2g}, or "
            "leave it out."
        )
    if settings.max_depth_m and settings.max_depth_m < (first := float(model.depth[0].min())):
        raise InputError(
            f"'interval_velocity.max_depth_m' cannot be {settings.max_depth_m:g}: the first horizon is "
            f"{first:.3g} m deep. Give a depth in metres below that, or leave it out."
        )
    if z.size > MOST_DEPTHS or z.size * model.x.size > MAX_GRID_CELLS:
        raise InputError(
            f"The depth images would have {model.x.size:,} traces of {z.size:,} samples, past the limit of "
            f"{MOST_DEPTHS:,} samples or {MAX_GRID_CELLS:,} cells. Raise interval_velocity.depth_step_m, now "
            f"{z.step:g}, or lower interval_velocity.max_depth_m, now {z.end:g}."
        )
