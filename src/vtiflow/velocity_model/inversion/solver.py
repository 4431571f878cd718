"""Reflection tomography in the migrated domain, after Stork (1992).

Gauss-Newton steps update every layer's velocity, gradient and η, and the depths of the interfaces, at once.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from vtiflow._runtime import MEDIAN_TO_SIGMA, Array, weighted_median
from vtiflow.data import Diffractors, Scale, Well
from vtiflow.medium import ETA_BOUNDS
from vtiflow.velocity_model.inversion.equations import EquationBlock, NormalEquations, Penalty
from vtiflow.velocity_model.inversion.interfaces import demigrate_interfaces, place_interfaces
from vtiflow.velocity_model.inversion.prior import Prior, columns_of, penalties
from vtiflow.velocity_model.inversion.reflections import (
    ReflectionFit,
    ReflectionPicks,
    fit_reflections,
    reflection_blocks,
    tie_blocks,
)
from vtiflow.velocity_model.inversion.scatterers import diffraction_blocks, locate_diffractors
from vtiflow.velocity_model.inversion.well_tie import tied_to_wells
from vtiflow.velocity_model.layered import LayeredModel
from vtiflow.velocity_model.rays.paths import ETA, GRADIENT, KINDS, VNMO

BEST_PICK = 0.006
"""No pick is trusted to better than this share of the dominant period."""
INDEPENDENT_PICKS = 4
"""Neighbouring offsets share their errors, so the picks of one facet amount to this many measurements."""
CORRELATION_LENGTH = 1.35
"""In wavelengths. Gathers closer than this share their traces, so together they count as one."""
LARGEST_STEP = {VNMO: 0.15, GRADIENT: 0.022, ETA: 0.08}
"""How far the linearised times can be trusted in one step: a share of Vnmo, a gradient times the period, and
η.
"""
VNMO_BOUNDS = (0.1, 4.0)
"""In multiples of the line's typical velocity. They are wide, and only stop a runaway."""
GRADIENT_BOUNDS = (-0.045, 0.165)
"""For a gradient times the period. They are −0.8 and 3 /s at 18 Hz, since rock seldom slows much with
depth.
"""
LARGEST_CHANGE = 0.3
"""No single node's Vnmo changes by more than this share in one step, even if few rays reach it."""
LEAST_SCATTER = 0.7
"""A layer with few picks may fit them by luck, so its scatter is at least this share of the whole line's."""
STRAY_PICK, STRAY_FACET = 3, 2
"""A pick, or a whole facet, has half its weight when its residual is this many standard errors."""
DIFFRACTION_PICK = 3 * BEST_PICK
"""Diffractions are weaker than reflections, so their picks are trusted to no better than this many
periods.
"""
FIRST_LOOSENING = 3.0
"""The first step loosens the prior this much, so that it does not lock in the starting model's smoothness."""
STEP_SHARES = (1.0, 0.4)
"""If a whole step raises the cost, a shorter one is tried."""
CONVERGED = 0.99
"""Once the prior is back to full strength, the steps end when one leaves more than this share of the cost."""


@dataclass(frozen=True)
class Problem:
    """The inverse problem: all the data and assumptions that constrain the model.

    Parameters
    ----------
    freedom : multiplies the change that the prior expects along a layer. A lower value gives a smoother
        model.
    diffractors : their picks are fitted beside the reflections, if they are given.
    wells : they set δ. ``datum`` is the elevation of the model's depth zero, in metres.
    """

    picks: ReflectionPicks
    spacing: float
    """Metres between the gathers that were picked."""
    scale: Scale
    prior: Prior
    freedom: float = 1.0
    diffractors: Diffractors | None = None
    wells: tuple[Well, ...] = ()
    datum: float = 0.0
    variability: float = 1.0
    """Scales the changes that the prior expects of a grid. See ``GridPrior``."""
    in_hills: bool = False
    """Whether the picks were made from a floating datum."""
    sees_delta: bool = False
    """Whether a grid's reflections help to fit δ. They do under a tilted axis, once a well sets its level."""


class WeightedPicks(NamedTuple):
    """The picks as they fit one model, with the weights that the solver gives them."""

    fit: ReflectionFit
    weight: Array
    """``[facet, pick]``: one over the pick's variance, in 1/s², reduced for outliers."""
    error: Array
    """For each facet, the standard error of a good pick, in seconds."""

    def refitted(self, fit: ReflectionFit) -> "WeightedPicks":
        """The same weights on another ``fit`` of the picks, less any that it finds no ray for."""
        return WeightedPicks(fit, self.weight * fit.found, self.error)


def weigh_picks(problem: Problem, fit: ReflectionFit) -> WeightedPicks:
    """Weight each layer's picks by their own scatter in ``fit``, and reduce the weight of stray picks and
    facets.
    """
    quality = problem.picks.weight * fit.found
    weight, floor = quality, BEST_PICK * problem.scale.period
    error = np.full(len(quality), floor)
    for _ in range(2):
        moveout = np.abs(fit.moveout(weight))
        overall = max(_scatter(moveout, quality), floor)
        for layer in np.unique(fit.facets.layer):
            own = fit.facets.layer == layer
            error[own] = max(_scatter(moveout[own], quality[own]), LEAST_SCATTER * overall, floor)
        size = (moveout / error[:, None]) ** 2
        facet_size = (quality * size).sum(1, keepdims=True) / (quality.sum(1, keepdims=True) + 1e-30)
        weight = quality / (1 + size / STRAY_PICK**2) / (1 + facet_size / STRAY_FACET**2)
    independent = min(problem.spacing / (CORRELATION_LENGTH * problem.scale.wavelength), 1)
    counted = INDEPENDENT_PICKS / quality.shape[1] * independent
    return WeightedPicks(fit, weight * counted / error[:, None] ** 2, error)


def _scatter(size: Array, weight: Array) -> float:
    """The standard deviation that the weighted median of absolute values implies."""
    return MEDIAN_TO_SIGMA * weighted_median(size, weight) if weight.any() else 0.0


def data_blocks(model: LayeredModel, problem: Problem, state: WeightedPicks) -> Iterator[EquationBlock]:
    """The equations of the reflection and diffraction picks.

    Neighbouring beds and the wavelet's stretch bias a reflector's picks alike all along it, so each
    reflector shares two errors, quadratic and quartic in offset. They widen the error bars only.
    """
    picks, facets = problem.picks, state.fit.facets
    offset = np.where(state.weight > 0, picks.right - picks.left, 0)
    square = (offset / (offset.max(1, keepdims=True) + 1e-9)) ** 2
    patterns = state.error[:, None, None] * np.stack([square, 4 * square * (square - 1)], axis=-1)
    bounds, count = model.bounds(facets.x), np.arange(len(offset))
    top, base = bounds[facets.layer, count], bounds[facets.layer + 1, count]
    third = np.clip(3 * np.nan_to_num(facets.z - top) / (base - top + 1e-9), 0, 2).astype(int)
    sources = 2 * (3 * facets.layer + third)[:, None] + np.arange(2)
    yield from reflection_blocks(model, picks, state.fit, state.weight, patterns, sources)
    if problem.diffractors is not None:
        scatterers = locate_diffractors(model, problem.diffractors)
        yield from diffraction_blocks(model, scatterers, DIFFRACTION_PICK * problem.scale.period)


def normal_equations(
    model: LayeredModel, problem: Problem, state: WeightedPicks, terms: list[Penalty]
) -> NormalEquations:
    """The linearised equations of the picks, of the horizons' zero-offset times, and of the prior
    ``terms``.
    """
    equations = NormalEquations(model.vnmo.size * KINDS)
    equations.add_blocks(data_blocks(model, problem, state))
    equations.add_blocks(tie_blocks(model))
    equations.add_penalties(terms)
    return equations


def solve(model: LayeredModel, problem: Problem, steps: int = 6) -> LayeredModel:
    """Update ``model`` to fit the picks of ``problem``, in at most ``steps`` Gauss-Newton steps.

    The picks do not depend on the model, so no migration is needed between steps. The horizons keep their
    zero-offset times, and δ is tied to the wells after every step.
    """
    horizons = demigrate_interfaces(model)
    fit = fit_reflections(model, problem.picks)
    for step in range(steps):
        state = weigh_picks(problem, fit)
        loosened = max(FIRST_LOOSENING - step, 1.0)
        terms = list(penalties(model, problem.prior, problem.freedom * loosened**0.5, loosened))
        update = _limited(model, normal_equations(model, problem, state, terms).solve())
        for share in STEP_SHARES:
            trial = place_interfaces(_updated(model, share * update), horizons)
            trial_fit = fit_reflections(trial, problem.picks, fit)
            weight = state.weight * trial_fit.found
            before = _cost(fit, weight, terms, 0 * update)
            after = _cost(trial_fit, weight, terms, share * update)
            if after < before:
                model, fit = trial, trial_fit
                break
        if problem.wells:
            tied = tied_to_wells(model, problem.wells, problem.datum, problem.prior)
            model = place_interfaces(tied, horizons)
            fit = fit_reflections(model, problem.picks, fit)
        if loosened == 1 and after > CONVERGED * before:
            break
    return tied_to_wells(model, problem.wells, problem.datum, problem.prior) if problem.wells else model


def _cost(fit: ReflectionFit, weight: Array, terms: list[Penalty], update: Array) -> float:
    prior = sum(t.weight @ (t.residual - (t.factors * update[t.columns]).sum(0)) ** 2 for t in terms)
    return float((weight * fit.moveout(weight) ** 2).sum() + prior)


def _limited(model: LayeredModel, update: Array) -> Array:
    """The update, shortened until nine tenths of each layer's nodes take a step that can be trusted."""
    sizes = [
        np.quantile(np.abs(update[columns_of(model, kind)]) / unit, 0.9, axis=1).max() / LARGEST_STEP[kind]
        for kind, unit in ((VNMO, model.vnmo), (GRADIENT, 1 / model.scale.period), (ETA, 1.0))
    ]
    return np.asarray(update / max(*sizes, 1.0))


def _moved(values: Array, change: Array, bounds: Array) -> Array:
    """The changed values, within the bounds. One that the user set outside them goes no further out."""
    return np.asarray(np.clip(values + change, np.minimum(bounds[0], values), np.maximum(bounds[1], values)))


def _updated(model: LayeredModel, update: Array) -> LayeredModel:
    vnmo, gradient, eta = (update[columns_of(model, kind)] for kind in (VNMO, GRADIENT, ETA))
    vnmo = np.clip(vnmo, -LARGEST_CHANGE * model.vnmo, LARGEST_CHANGE * model.vnmo)
    return replace(
        model,
        vnmo=_moved(model.vnmo, vnmo, np.multiply(VNMO_BOUNDS, model.scale.velocity)),
        gradient=_moved(model.gradient, gradient, np.divide(GRADIENT_BOUNDS, model.scale.period)),
        eta=np.clip(model.eta + eta, *ETA_BOUNDS),
    )
