"""One iteration of tomography: measure the residual moveout (RMO) of the gathers, and update the model."""

from dataclasses import dataclass, replace
from typing import Generic

import numpy as np
from typing_extensions import TypeVar

from vtiflow.data import surface_depth
from vtiflow.tomography.picking import ResidualMoveout
from vtiflow.tomography.setup import Setup
from vtiflow.velocity_model import DepthModel, LayeredModel, resampled
from vtiflow.velocity_model.inversion import (
    MOVE_SMOOTHING,
    fit_reflections,
    normal_to_bedding,
    robust_smooth,
    solve,
)

STEPS, FIRST_LOOSENING = 6, 3.0
"""The most Gauss-Newton steps of an update of the layers, and how much the first loosens their prior."""
FLAT = 0.1
"""Gathers count as flat when their mean RMO is under this share of the dominant period."""
NARROW_MUTE = 1.6
"""Until then, far picks may have skipped a cycle. So an update starts with offsets within this many
depths.
"""

M = TypeVar("M", bound=DepthModel, default=LayeredModel)
L = TypeVar("L", bound=LayeredModel)
LARGEST_RMO = 0.25
"""A pick counts for at most this many periods in the misfit, so that a few stray events do not decide it."""


@dataclass(frozen=True)
class Iteration(Generic[M]):
    """A model that was migrated, and what its gathers showed."""

    model: M
    moveout: ResidualMoveout
    misfit: float
    """The picks' mean residual moveout in seconds; NaN if nothing could be picked."""


def measure_misfit(model: M, moveout: ResidualMoveout) -> Iteration[M]:
    """Measure the mean RMO of the picks in ``model``, whichever model they were made in."""
    fit = fit_reflections(model, moveout.picks)
    weight = moveout.picks.weight**2 * fit.found
    weight *= (weight > 0).sum(1, keepdims=True) > 1
    size = np.minimum(np.abs(fit.moveout(weight)), LARGEST_RMO * model.scale.period)
    return Iteration(model, moveout, float(np.average(size, weights=weight)) if weight.any() else np.nan)


def update_layers(iteration: Iteration, setup: Setup, kind: str) -> LayeredModel:
    """Solve for the next model to migrate. ``kind`` is "iso", which holds η and δ at zero, or "vti"."""
    model, picks = snap_interfaces(iteration.model, iteration.moveout), iteration.moveout.picks
    if np.isnan(iteration.misfit):
        return model
    if kind == "vti" and setup.axis == "bedding":
        model = following_beds(model, iteration.moveout)
    if kind == "vti" and iteration.misfit > FLAT * model.scale.period:
        depth = iteration.moveout.z - surface_depth(model.ground, iteration.moveout.x)
        near = picks.right - picks.left < NARROW_MUTE * depth[:, None]
        model = solve(
            model, setup.problem(replace(picks, weight=picks.weight * near), kind), 2, FIRST_LOOSENING
        )
    return solve(model, setup.problem(picks, kind), STEPS, FIRST_LOOSENING)


def following_beds(model: L, moveout: ResidualMoveout) -> L:
    """The model with its symmetry axis normal to the reflectors that its own migration shows."""
    picks = moveout.picks
    facets = model.ray_tracer().map_migrate(picks.x, picks.zero_offset_time, picks.slope, picks.deepest)
    return normal_to_bedding(model, facets, picks.clarity)


def snap_interfaces(model: LayeredModel, moveout: ResidualMoveout) -> LayeredModel:
    """Move the model's interfaces onto the reflections that its own migration shows."""
    depth, top = model.depth.copy(), surface_depth(model.ground, model.x.values)
    for k, thickness in enumerate(np.diff(model.depth, axis=0, prepend=top[None])):
        own = moveout.horizon == k
        miss = moveout.z[own] - resampled(model.depth[k : k + 1], model.x, moveout.x[own])[0]
        wanted = depth[k] + robust_smooth(
            moveout.x[own], miss, model.x, MOVE_SMOOTHING * model.scale.wavelength
        )
        depth[k] = top = top + np.clip(wanted - top, thickness / 2, 1.5 * thickness)  # a pinch-out stays shut
    return replace(model, depth=depth)
