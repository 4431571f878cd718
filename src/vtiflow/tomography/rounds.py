"""The rounds that fit the splines, from low frequencies and long scales to fine ones, and try the axis."""

from dataclasses import replace

import numpy as np

from vtiflow.data import Axis, Earth, Line
from vtiflow.migration import signal_band
from vtiflow.signal import Comparison
from vtiflow.tomography.iteration import Iteration, following_beds
from vtiflow.tomography.picking import FEWEST_GATHERS, ResidualMoveout, pick_moveout
from vtiflow.tomography.picking_plan import DENSE, PLANS
from vtiflow.tomography.recorded import compare_models, loudness
from vtiflow.tomography.setup import Setup
from vtiflow.tomography.sharpening import sharp_band, sharpened
from vtiflow.velocity_model import (
    GriddedModel,
    LayeredModel,
    as_given,
    on_grid,
    with_interfaces,
    with_plain_half_space,
)
from vtiflow.velocity_model.inversion import (
    Prior,
    Problem,
    ReflectionPicks,
    fit_reflections,
    solve,
    steep_dip,
)

COARSENESS = ((0.15, 0.7), (2.7, 1.0))
"""The period of picking, in finest periods, falls geometrically between these shares of the rounds."""
GATHER_SPACING = 0.19
"""In wavelengths at the period of picking. The image's are half as long, and 60° dips must not alias."""
STEPS = 2
"""The most Gauss-Newton steps in a round."""
COARSE_FREEDOM = 3.0
"""The coarse rounds loosen the prior along the beds this much, so that it does not lock in wrong layers."""
LEAST_DIP = 10.0
"""In degrees. Unless a tenth of the beds dip this much, a tilted axis moves the image too little to try."""
TRIAL_FREEDOM = 0.35
"""In a trial of the axis, the rock may change along its beds by this share of what it otherwise may."""


def coarseness_of(line: Line, number: int, updates: int) -> float:
    """The period at which round ``number`` picks, in finest periods. The last update picks at the finest."""
    wanted = np.exp(np.interp((number + 1) / max(updates, 1), COARSENESS[0], np.log(COARSENESS[1])))
    return sharp_band(signal_band(line)).peak / sharp_band(signal_band(line), float(wanted)).peak


def with_splines(
    line: Line, layers: LayeredModel, gradient: float, earth: Earth | None = None, is_given: bool = False
) -> GriddedModel:
    """The ``layers`` with splines and a half-space of this ``gradient``; or the user's ``earth``.

    The splines are drawn toward that earth. If it ``is_given``, it is migrated as it stands.
    """
    # The splines' lengths follow the shortest period that can be picked, which may be under the dominant.
    layers = replace(layers, scale=replace(layers.scale, period=1 / sharp_band(signal_band(line)).peak))
    if earth is None:
        return with_plain_half_space(on_grid(layers), gradient)
    given = as_given(layers, earth)
    model = given if is_given else on_grid(layers, given.given)
    return with_interfaces(replace(model, expected=model.grid), layers)


def _plan(coarseness: float) -> str:
    return "coarse" if coarseness > 1 else "grid"


def _columns(line: Line, model: LayeredModel, coarseness: float) -> Axis:
    wavelength = model.scale.velocity / sharp_band(signal_band(line), coarseness).peak
    widest = max(model.x.size // (DENSE.every * FEWEST_GATHERS), 1)
    return model.x[:: int(np.clip(round(GATHER_SPACING * wavelength / model.x.step), 1, widest))]


def pick_densely(
    line: Line, model: LayeredModel, setup: Setup, coarseness: float, chunk: int = 0, chunks: int = 1
) -> ResidualMoveout:
    """Pick ``line`` in ``model`` at one ``coarseness``, in one of ``chunks`` stretches."""
    shaped = sharpened(line, coarseness)
    if coarseness > 1:  # a lower band needs fewer depths
        step = model.z.step * signal_band(line).high / signal_band(shaped).high
        model = replace(model, z=Axis.spanning(0, model.z.end, step))
    return pick_moveout(
        shaped, model, _columns(line, model, coarseness), setup.polarity, _plan(coarseness), chunk, chunks
    )


def dense_problem(
    line: Line,
    model: LayeredModel,
    picks: ReflectionPicks,
    setup: Setup,
    prior: Prior,
    coarseness: float = 1.0,
) -> Problem:
    """The inverse problem of one round's ``picks``."""
    return replace(
        setup.problem(picks, "grid"),
        spacing=PLANS[_plan(coarseness)].every * _columns(line, model, coarseness).step,
        scale=model.scale,
        prior=prior,
        coarseness=coarseness,
        freedom=setup.freedom * (COARSE_FREEDOM if coarseness > 1 else 1),
        loudness=loudness(line, picks),
    )


def try_axis(line: Line, iteration: Iteration, problem: Problem) -> tuple[LayeredModel, Comparison] | None:
    """The model with the axis that the held-out shots prefer, and their comparison of vertical with tilted.

    Splines are free enough to flatten the gathers with either axis. But under the wrong one they can do so
    only by making the rock of one bed change with its dip. So both are fitted as earths that change little
    along their beds. Neither is the freer, so the higher score wins.
    The result is None if the beds hardly dip.
    """
    model, picks = iteration.model, problem.picks
    if steep_dip(fit_reflections(model, picks).facets, picks.clarity) < LEAST_DIP:
        return None
    freedom = problem.freedom / (COARSE_FREEDOM if problem.coarseness > 1 else 1)
    trial = replace(problem, freedom=TRIAL_FREEDOM * freedom, diffractors=None)
    starts = replace(model, tilt=None), following_beds(model, iteration.moveout)
    vertical, tilted = (solve(start, trial, STEPS) for start in starts)
    found = compare_models(line, picks, vertical, tilted)
    return tilted if found.after > found.before else vertical, found
