"""Two choices that the held-out shots make for the splines: how rough the rock is, and where its axis lies.

Rough splines always fit the picks better. Where the beds are even, what they add is only the picks' errors,
as slow and fast bodies that are not there. So they have to beat an evenly bedded earth that is fitted afresh.
"""

import math
from dataclasses import replace
from typing import NamedTuple

from vtiflow.data import Line
from vtiflow.signal import Comparison
from vtiflow.tomography.iteration import Iteration, following_beds
from vtiflow.tomography.recorded import compare_models
from vtiflow.tomography.rounds import ROUGH, STEPS
from vtiflow.velocity_model import LayeredModel
from vtiflow.velocity_model.inversion import Prior, Problem, fit_reflections, solve, steep_dip

FRESH_STEPS = 3
"""The most Gauss-Newton steps of a fit that starts again from the layers."""
LEAST_DIP = 10.0
"""In degrees. Unless a tenth of the beds dip this much, a tilted axis moves the image too little to try."""
AXIS_ROUGHNESS = ROUGH / 4
"""In a trial of the axis, rough rock is allowed only this much of ``Problem.roughness``."""
SHARED, LEAST_SHARED = 0.012, 0.001
"""Statics and thin beds shift a pick alike in every shot, so fitting them also gains on the held-out ones.
This share of the mismatch is therefore a further error of the test, or at least the second."""
SHARED_WITH_MULTIPLES = 0.022
"""The same on a line that holds what is left of its multiples, which do so too."""


class Choice(NamedTuple):
    """The model that won, and the tests that it went through, by the names "rough" and "tilt"."""

    model: LayeredModel
    tests: dict[str, Comparison]


def choose_earth(
    line: Line,
    start: LayeredModel,
    prior: Prior,
    iteration: Iteration,
    problem: Problem,
    axis: str,
    has_multiples: bool,
) -> Choice:
    """Update the rough model of ``iteration``, or fit an evenly bedded one from ``start`` if that is as good.

    ``problem`` holds the iteration's picks, and ``prior`` takes the place of its own for evenly bedded rock.
    ``axis`` is as in ``Setup``.
    """
    model, picks = iteration.model, problem.picks
    is_open = axis == "auto" and steep_dip(fit_reflections(model, picks).facets, picks.clarity) >= LEAST_DIP
    tilt = following_beds(model, iteration.moveout).tilt if is_open or axis == "bedding" else model.tilt
    start, bedded = replace(start, tilt=tilt), replace(problem, prior=prior)
    if is_open:
        even = try_axis(line, start, bedded, FRESH_STEPS)
    else:
        even = Choice(solve(start, bedded, FRESH_STEPS), {})
    rough = solve(replace(model, tilt=None if is_open else tilt), replace(problem, roughness=ROUGH), STEPS)
    found = compare_models(line, picks, even.model, rough)
    shared = max((SHARED_WITH_MULTIPLES if has_multiples else SHARED) * (1 - found.before), LEAST_SHARED)
    tests = {"rough": found._replace(error=math.hypot(found.error, shared))}
    if not tests["rough"].is_better:
        return Choice(even.model, even.tests | tests)
    if not is_open:
        return Choice(rough, tests)
    # An earth that does not fit is no judge of the axis.
    again = try_axis(line, replace(rough, tilt=tilt), replace(problem, roughness=AXIS_ROUGHNESS), STEPS)
    return Choice(rough if again.model.tilt is None else again.model, again.tests | tests)


def try_axis(line: Line, tilted: LayeredModel, problem: Problem, steps: int) -> Choice:
    """Fit a ``tilted`` model, and the same with a vertical axis. Neither is the freer, so the better wins.

    Splines can flatten the gathers with either axis. But under the wrong one they can do so only by making
    the rock of one bed change with its dip, which the ``problem`` should hardly allow.
    """
    vertical, tilted = (solve(start, problem, steps) for start in (replace(tilted, tilt=None), tilted))
    found = compare_models(line, problem.picks, vertical, tilted)
    return Choice(tilted if found.after > found.before else vertical, {"tilt": found})
