"""The rounds of picking and updating that fit a grid, from low frequencies and long scales to fine ones."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from vtiflow.data import Axis, Line
from vtiflow.migration import signal_band
from vtiflow.tomography.grid.axis import is_dipping, with_better_axis
from vtiflow.tomography.grid.sharpening import sharp_band, sharpened
from vtiflow.tomography.iteration import Iteration, following_beds
from vtiflow.tomography.picking import EVERY, FEWEST_GATHERS, ResidualMoveout, pick_moveout
from vtiflow.tomography.setup import Setup
from vtiflow.velocity_model import GriddedModel
from vtiflow.velocity_model.inversion import Problem, ReflectionPicks, solve_grid

COARSENESS = ((0.25, 0.85), (2.7, 1.0))
"""The period of picking, in finest periods, falls geometrically between these shares of the rounds."""
GATHER_SPACING = 0.19
"""In wavelengths at the period of picking. The image's are half as long, and 60° dips must not alias."""
REFINED_VARIABILITY = 0.3
"""What layers that nearly fit have left out is expected to be this share of what a whole earth holds."""
CONFORMABLE_FREEDOM = 0.5
"""Rock whose axis follows its beds was folded whole, so it changes along them by only this share as much."""
FIRST_STEPS, STEPS = 4, 2
"""The Gauss-Newton steps of the first round, which has furthest to go, and of each later one."""


class Round(NamedTuple):
    """Round ``number``, counted from zero, of a "grid" or a "refined" model with so many ``updates``.

    The round after the last update only measures the model.
    """

    kind: str
    number: int
    updates: int

    @property
    def coarseness(self) -> float:
        """The period of picking, in finest periods. Layers that nearly fit need no coarse rounds."""
        if self.kind == "refined" or self.number + 1 >= self.updates:
            return 1.0
        return float(
            np.exp(np.interp((self.number + 1) / self.updates, COARSENESS[0], np.log(COARSENESS[1])))
        )


def _columns(line: Line, model: GriddedModel, coarseness: float) -> Axis:
    wavelength = model.scale.velocity / sharp_band(signal_band(line), coarseness).peak
    widest = max(model.x.size // (EVERY * FEWEST_GATHERS), 1)
    return model.x[:: int(np.clip(round(GATHER_SPACING * wavelength / model.x.step), 1, widest))]


def pick_round(
    line: Line, model: GriddedModel, setup: Setup, round_: Round, chunk: int = 0, chunks: int = 1
) -> ResidualMoveout:
    """Pick ``line`` densely in ``model``, at the frequency of ``round_``, in one of ``chunks`` stretches."""
    polarity = setup.polarity[[setup.names.index(name) for name in model.names]]
    columns = _columns(line, model, round_.coarseness)
    return pick_moveout(sharpened(line, round_.coarseness), model, columns, polarity, "grid", chunk, chunks)


def grid_problem(
    line: Line, model: GriddedModel, picks: ReflectionPicks, setup: Setup, round_: Round
) -> Problem:
    """The inverse problem of one round's ``picks``."""
    return replace(
        setup.problem(picks, "vti"),
        spacing=EVERY * _columns(line, model, round_.coarseness).step,
        scale=model.scale,
        variability=REFINED_VARIABILITY if round_.kind == "refined" else 1.0,
        freedom=setup.freedom * (1.0 if model.tilt is None else CONFORMABLE_FREEDOM),
        sees_delta=model.tilt is not None and any(len(well.checkshot_depth) for well in setup.wells),
        in_hills=model.ground is not None,
    )


def _with_axis(line: Line, iteration: Iteration[GriddedModel], setup: Setup, round_: Round) -> GriddedModel:
    """The iteration's model, with the axis that this round is to fit. ``axis.py`` has the reasons."""
    model, picks, trial = iteration.model, iteration.moveout.picks, round_.updates // 2
    if setup.axis != "auto":
        return following_beds(model, iteration.moveout) if setup.axis == "bedding" else model
    is_tilted, is_early_in_hills = model.tilt is not None, round_.number < trial and model.ground is not None
    if round_.number == trial and (is_tilted or is_dipping(model, picks)):
        problem = replace(grid_problem(line, model, picks, setup, round_), freedom=setup.freedom)
        model = with_better_axis(model, problem, round_.coarseness)
        is_tilted = model.tilt is not None
    if is_tilted or (is_early_in_hills and is_dipping(model, picks)):
        return following_beds(model, iteration.moveout)
    return model


def with_even_delta(model: GriddedModel, setup: Setup) -> GriddedModel:
    """The ``model`` with its layers' δ replaced by their mean down to the deepest check shot, if any.

    A layer's δ has made up for the error of its Vnmo at the well. Left there, it would hide that error from
    the check shots, which can now correct Vnmo itself.
    """
    drilled = [well.checkshot_depth.max() for well in setup.wells if len(well.checkshot_depth)]
    if not drilled:
        return model
    rock, bounds = slice(int(model.water), None), model.bounds(model.nodes.values)
    thickness = np.diff(np.minimum(bounds, max(drilled) + setup.datum), axis=0)[rock].mean(1) + 1e-9
    delta = model.delta.copy()
    delta[rock] = np.average(delta[rock], axis=0, weights=thickness)
    return model.with_delta(delta)


def update_grid(line: Line, iteration: Iteration[GriddedModel], setup: Setup, round_: Round) -> GriddedModel:
    """Solve for the next model to migrate, from the ``iteration`` that ``round_`` picked on ``line``."""
    model = iteration.model
    if np.isnan(iteration.misfit) or round_.number == round_.updates:
        return model
    model = _with_axis(line, iteration, setup, round_)
    problem = grid_problem(line, model, iteration.moveout.picks, setup, round_)
    if round_.number:
        return solve_grid(model, problem, round_.coarseness, STEPS)
    if round_.kind == "refined":
        model = with_even_delta(model, setup)
    # The picks do not depend on the model that made them, so its guesses need not be carried on.
    return solve_grid(replace(model, grid=model.expected), problem, round_.coarseness, FIRST_STEPS)
