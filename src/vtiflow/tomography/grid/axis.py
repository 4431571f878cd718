"""The choice between a vertical symmetry axis and one that is normal to the beds.

A grid is free enough to flatten the gathers with either. But under the wrong axis it can do so only by making
the rock of one bed change with its dip. So both are fitted as earths that change little along their beds, and
the tilt is kept if it then leaves the gathers clearly flatter.

The picks and their weights come from the axis that has been in use, which favours it. So a grid starts with
the likelier one: normal to the beds in hills, where folding came after the shale was laid, and else vertical.
"""

from dataclasses import replace

from vtiflow.tomography.loop import CLEAR_AXIS, LEAST_DIP
from vtiflow.velocity_model import GriddedModel
from vtiflow.velocity_model.inversion import (
    Problem,
    ReflectionPicks,
    fit_reflections,
    grid_cost,
    normal_to_bedding,
    solve_grid,
    steep_dip,
    weigh_locally,
)

TRIAL_FREEDOM = 0.35
"""The trial earths may change along their beds by this share of what a grid otherwise may."""
TRIAL_STEPS = 5
"""Gauss-Newton steps: enough to leave the other axis' solution behind."""


def is_dipping(model: GriddedModel, picks: ReflectionPicks) -> bool:
    """Whether enough of the picked beds dip for the axis to matter."""
    return steep_dip(fit_reflections(model, picks).facets, picks.clarity) >= LEAST_DIP


def with_better_axis(model: GriddedModel, problem: Problem, coarseness: float) -> GriddedModel:
    """The ``model`` as it is, or refitted with the other axis if that suits the picks better.

    ``coarseness`` is the period at which the picks were made, over that of ``problem``.
    """
    state = weigh_locally(problem, fit_reflections(model, problem.picks), coarseness)
    trial = replace(problem, freedom=TRIAL_FREEDOM * problem.freedom, diffractors=None)
    vertical, tilted = (
        solve_grid(start, trial, coarseness, TRIAL_STEPS, state)
        for start in (
            replace(model, tilt=None),
            normal_to_bedding(model, state.fit.facets, problem.picks.clarity),
        )
    )
    ratio = grid_cost(tilted, trial, coarseness, state) / grid_cost(vertical, trial, coarseness, state)
    better = tilted if ratio < 1 - CLEAR_AXIS else vertical
    return replace(model if (better.tilt is None) == (model.tilt is None) else better, tilted_misfit=ratio)
