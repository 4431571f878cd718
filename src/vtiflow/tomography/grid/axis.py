"""The choice between a vertical symmetry axis and one that is normal to the beds.

A grid is free enough to flatten the gathers with either. But under the wrong axis it can do so only by making
the rock of one bed change with its dip. So both are fitted as earths that change little along their beds, and
the one that then leaves the gathers flatter is kept.
"""

from dataclasses import replace

from vtiflow.velocity_model import GriddedModel
from vtiflow.velocity_model.inversion import (
    Problem,
    fit_reflections,
    grid_cost,
    normal_to_bedding,
    rms_dip,
    solve_grid,
    weigh_locally,
)

LEAST_DIP = 6.0
"""In degrees, rms. Under gentler beds the tilt moves the image little, and cannot be measured."""
TRIAL_FREEDOM = 0.35
"""The trial earths may change along their beds by this share of what a grid otherwise may."""
TRIAL_STEPS = 5
"""Gauss-Newton steps: enough to leave the other axis' solution behind."""
LEAST_GAIN = 0.01
"""The tilt must lower the misfit by this share, which is about what another step would."""


def with_better_axis(model: GriddedModel, problem: Problem, coarseness: float) -> GriddedModel:
    """A VTI ``model`` as it is, or refitted with its axis normal to the beds if that suits the picks better.

    ``coarseness`` is the period at which the picks were made, over that of ``problem``.
    """
    state = weigh_locally(problem, fit_reflections(model, problem.picks), coarseness)
    facets, weight = state.fit.facets, state.weight.sum(1)
    if rms_dip(facets, weight) < LEAST_DIP:
        return model
    trial = replace(problem, freedom=TRIAL_FREEDOM * problem.freedom, diffractors=None)
    vertical, tilted = (
        solve_grid(start, trial, coarseness, TRIAL_STEPS, state)
        for start in (model, normal_to_bedding(model, facets, weight))
    )
    ratio = grid_cost(tilted, trial, coarseness, state) / grid_cost(vertical, trial, coarseness, state)
    return replace(tilted if ratio < 1 - LEAST_GAIN else model, tilted_misfit=ratio)
