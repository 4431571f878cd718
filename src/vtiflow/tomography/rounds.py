"""The rounds that fit the splines, from low frequencies and long scales to fine ones."""

from dataclasses import replace

import numpy as np

from vtiflow.data import Axis, Earth, Line
from vtiflow.migration import signal_band
from vtiflow.tomography.picking import FEWEST_GATHERS, ResidualMoveout, pick_moveout
from vtiflow.tomography.picking_plan import DENSE, PLANS
from vtiflow.tomography.recorded import loudness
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
)

COARSEST = 2.7
"""The period of picking falls geometrically from so many finest periods."""
QUICK_ROUNDS = 2
"""It falls in so many rounds. If the rock then proves rough, it falls again over all the rest."""
GATHER_SPACING = 0.19
"""In wavelengths at the period of picking. The image's are half as long, and 60° dips must not alias."""
STEPS = 2
"""The most Gauss-Newton steps in a round."""
ROUGH = 10.0
"""Faulted rock may change along its beds by this many times as much as evenly bedded rock does. The coarse
rounds allow that on every line, so that they do not lock in wrong layers."""
PROVEN_ROUGH = 25.0
"""The same once the held-out shots have shown the rock to be rough."""
ROUGH_ITERATIONS = 80
"""Of conjugate gradients, since rough splines have many more shapes to find."""


def trial_round(updates: int) -> int:
    """The number of the first round that picks at the finest period."""
    return min(QUICK_ROUNDS, updates // 2)


def coarseness_of(line: Line, number: int, updates: int, is_rough: bool) -> float:
    """The period at which round ``number`` picks, in finest periods."""
    trial = trial_round(updates)
    if number > trial and is_rough:
        way = (number - trial) / (updates - trial)
    else:
        way = number / trial if trial else 1.0
    wanted = COARSEST ** max(1 - way, 0)
    return sharp_band(signal_band(line)).peak / sharp_band(signal_band(line), wanted).peak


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


def without_jumps(model: GriddedModel) -> GriddedModel:
    """A smooth copy of ``model``, whose horizons still name its layers. Only the sea floor stays sharp.

    In rough rock a horizon that was tracked in time cuts across faults, and would carry its jump with it.
    """
    return with_interfaces(replace(on_grid(model.layers, model.rock(model.x)), tilt=model.tilt), model)


def _plan(coarseness: float, is_rough: bool) -> str:
    return "coarse" if coarseness > 1 or is_rough else "grid"


def _columns(line: Line, model: LayeredModel, coarseness: float) -> Axis:
    wavelength = model.scale.velocity / sharp_band(signal_band(line), coarseness).peak
    widest = max(model.x.size // (DENSE.every * FEWEST_GATHERS), 1)
    return model.x[:: int(np.clip(round(GATHER_SPACING * wavelength / model.x.step), 1, widest))]


def pick_densely(
    line: Line,
    model: LayeredModel,
    setup: Setup,
    coarseness: float,
    is_rough: bool,
    chunk: int = 0,
    chunks: int = 1,
) -> ResidualMoveout:
    """Pick ``line`` in ``model`` at one ``coarseness``, in one of ``chunks`` stretches."""
    shaped = sharpened(line, coarseness)
    if coarseness > 1:  # a lower band needs fewer depths
        step = model.z.step * signal_band(line).high / signal_band(shaped).high
        model = replace(model, z=Axis.spanning(0, model.z.end, step))
    return pick_moveout(
        shaped,
        model,
        _columns(line, model, coarseness),
        setup.polarity,
        _plan(coarseness, is_rough),
        chunk,
        chunks,
    )


def dense_problem(
    line: Line,
    model: LayeredModel,
    picks: ReflectionPicks,
    setup: Setup,
    prior: Prior,
    is_rough: bool,
    coarseness: float = 1.0,
) -> Problem:
    """The inverse problem of one round's ``picks``."""
    return replace(
        setup.problem(picks, "grid"),
        spacing=PLANS[_plan(coarseness, is_rough)].every * _columns(line, model, coarseness).step,
        scale=model.scale,
        prior=prior,
        coarseness=coarseness,
        roughness=PROVEN_ROUGH if is_rough else ROUGH if coarseness > 1 else 1.0,
        loudness=loudness(line, picks),
        iterations=ROUGH_ITERATIONS if is_rough else Problem.iterations,
    )
