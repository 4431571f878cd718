"""A smooth depth model from stacking velocities alone, for when there is no moveout or no time for more."""

import numpy as np
from scipy.ndimage import gaussian_filter1d

from vtiflow._runtime import Array, InputError, between, record, remark
from vtiflow.data import Axis, Band, Earth, Line, Scale, TimeVelocities
from vtiflow.io import MAX_GRID_CELLS
from vtiflow.velocity_model.dix_inversion import constrained
from vtiflow.velocity_model.settings import IntervalVelocitySettings

_NODES = 2.0
"""Velocities are converted every so many wavelengths along the line, and interpolated between."""
_ETA_PERIODS = 3.0
"""Interval η is a difference of fourth powers, which is noise unless it is smoothed over so many periods."""
_MOST_ETA = 0.3
"""Few rocks have more, so a larger interval value is a fault of the picks."""


def earth_from_stacking(
    line: Line, band: Band, velocities: TimeVelocities, settings: IntervalVelocitySettings
) -> Earth:
    """The earth under a ``line`` whose rms ``velocities`` these are, if it were flat under each CMP.

    Interval velocities come from the constrained form of Dix (1955), and vertical rays take them to depth.
    δ is zero. The interval η is that part of the effective η which the layering does not explain.
    ``settings`` give the depth step, which by default suits the signal's ``band``, and the greatest depth.
    """
    survey = line.survey
    scale = Scale(1 / band.peak, float(np.median(velocities.vnmo)))
    nodes = Axis.spanning(survey.x.start, survey.x.end, max(_NODES * scale.wavelength, survey.x.step))
    edges = Axis.spanning(0, line.time.end, scale.period)
    speed = constrained(velocities, nodes, np.tile(edges.values[:, None], nodes.size), scale).T
    eta = _interval_eta(*velocities.at(nodes.values[:, None], edges.values[1:]))
    thickness = speed * edges.step / 2
    depth = survey.surface_at(nodes.values)[:, None] + np.cumsum(thickness, axis=1) - thickness / 2
    step = settings.depth_step_m or min(float(f"{speed.min() / band.high / 5:.1g}"), 10.0)
    z = Axis(0.0, step, max(round((settings.max_depth_m or np.median(depth[:, -1])) / step), 8) + 1)
    if z.size * survey.x.size > MAX_GRID_CELLS:
        raise InputError(
            f"The depth image would have {survey.x.size:,} traces of {z.size:,} samples, past the limit of "
            f"{MAX_GRID_CELLS:,} cells. Raise interval_velocity.depth_step_m, now {step:g}."
        )

    def gridded(values: Array) -> Array:
        columns = np.array([np.interp(z.values, *each) for each in zip(depth, values, strict=True)])
        return between(columns, (survey.x.values - nodes.start) / nodes.step).astype(np.float32)

    record(depth_step_m=z.step, max_depth_m=z.end)
    remark(
        "The depth model is the stacking velocities, converted by Dix's formula. It assumes flat layers and "
        "δ = 0, so depths are uncalibrated."
    )
    vp0, ground = gridded(speed), survey.ground and survey.ground.bare()
    return Earth(survey.x, z, vp0, gridded(eta), np.zeros_like(vp0), ground=ground)


def _interval_eta(vnmo: Array, effective: Array) -> Array:
    """The η of equal steps of time, as ``[node, step]``, by the ``vnmo`` and ``effective`` η under each."""
    if not effective.any():
        return np.zeros_like(vnmo)
    steps = np.arange(1, vnmo.shape[1] + 1)
    second, fourth = (np.diff(steps * each, prepend=0) for each in (vnmo**2, vnmo**4 * (1 + 8 * effective)))
    quartic, isotropic = gaussian_filter1d([fourth, second**2], _ETA_PERIODS, mode="nearest")
    return np.asarray(np.clip((quartic / isotropic - 1) / 8, 0, _MOST_ETA))
