"""Reflection tomography on a grid, after Stork (1992): Gauss-Newton steps, solved by conjugate gradients.

The picks are times and slopes that no model changes, so several steps follow one migration.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter

from vtiflow._runtime import Array, in_threads
from vtiflow.medium import ETA_BOUNDS
from vtiflow.velocity_model.gridded import GriddedModel
from vtiflow.velocity_model.inversion.bedding import bedding
from vtiflow.velocity_model.inversion.grid_equations import (
    GridEquations,
    WellTimes,
    diffraction_equations,
    reflection_equations,
    well_equations,
    well_times,
)
from vtiflow.velocity_model.inversion.grid_prior import GridPrior
from vtiflow.velocity_model.inversion.interfaces import adjust_interfaces, demigrate_interfaces
from vtiflow.velocity_model.inversion.reflections import ReflectionFit, fit_reflections
from vtiflow.velocity_model.inversion.scatterers import (
    INDEPENDENT_PICKS as DIFFRACTION_MEASUREMENTS,
    locate_diffractors,
)
from vtiflow.velocity_model.inversion.solver import (
    DIFFRACTION_PICK,
    INDEPENDENT_PICKS,
    STEP_SHARES,
    Problem,
    WeightedPicks,
)
from vtiflow.velocity_model.inversion.well_tie import BOUNDS

BEST_PICK = 0.015
"""No dense pick is trusted to better than this share of the period at which it was picked."""
SCATTER_WINDOW = (2.0, 1.5)
"""A facet's error is the scatter within this many wavelengths of it, along the line and in depth."""
STRAY = 2.0
"""A pick has half its weight when it and its facet miss by this many times that scatter."""
LATE = 3.0
"""A facet that is late at far offsets counts its squared miss this many times. Multiples are late, and so
are the branches of a reflection that first-arrival migration does not follow.
"""
CORRELATION_LENGTH = 0.8
"""In wavelengths at the period of picking. Facets closer than this share their errors, and count as one."""
CORRELATION_IN_HILLS = 3.2
"""The same on a floating datum. There the picks also share what the statics have missed of the weathering,
and residual statics take out nothing longer than this."""
LEAST_ETA = -0.01
"""Thin layers and shales never give a negative η. A grid that may have one pairs it with too much below."""
MOST_ITERATIONS = 60
"""Of conjugate gradients. What they have not fitted by then is left to the next step."""
SETTLED, SETTLED_OVER = 0.01, 10
"""They end sooner if this many in a row add less than this share to the fall in cost."""
LARGEST_STEP, MOST_NODES = (0.12, 0.06, 0.06), 0.98
"""How far the linearised times can be trusted in one step, for each field, at this share of the nodes."""
JUMPED = 5
"""A ray whose residual grows by more standard errors than this has jumped branch, and costs no more."""
ERROR_SAMPLES = 8
"""Errors are measured on this many trial earths, which gives them to a quarter before any averaging."""
TRIAL_ITERATIONS = 200
"""Of conjugate gradients for each. No later step follows, so all that they leave unfitted passes for error.
The fall in cost is no guide to when to stop, since a few broad changes make nearly all of it."""


def weigh_locally(problem: Problem, fit: ReflectionFit, coarseness: float = 1.0) -> WeightedPicks:
    """Weight the picks by the scatter around each in ``fit``, and reduce the weight of stray ones.

    A deep pick under a poor overburden scatters widely, so it counts for little until the rock above it has
    been fitted. The model is thereby built from the top down. ``coarseness`` is the period at which the picks
    were made, over that of ``problem``.
    """
    quality, scale = problem.picks.weight * fit.found, problem.scale
    total, weight, least = quality.sum(1), quality, BEST_PICK * coarseness * scale.period
    offset = np.nan_to_num(problem.picks.right - problem.picks.left)
    places = np.nan_to_num([fit.facets.x - fit.facets.x.min(initial=0), fit.facets.z])
    cells = np.maximum(places / (np.array(SCATTER_WINDOW)[:, None] * scale.wavelength / 4), 0).astype(int)
    for _ in range(2):
        moveout = fit.moveout(weight)
        facet = (quality * moveout**2).sum(1) / (total + 1e-30)
        sums = np.zeros((2, *(cells.max(1, initial=0) + 1)))
        np.add.at(sums[0], tuple(cells), total * np.log1p(facet / least**2) / 2)
        np.add.at(sums[1], tuple(cells), total)
        logs, count = (gaussian_filter(part, 4)[tuple(cells)] for part in sums)
        error = least * np.exp(logs / (count + 1e-30))
        lateness = np.where((weight * moveout * offset).sum(1) > 0, LATE, 1)
        size = (moveout**2 + facet[:, None]) / 2 * (lateness / error**2)[:, None]
        weight = quality / (1 + size / STRAY**2)
    shared = max(CORRELATION_LENGTH * coarseness, CORRELATION_IN_HILLS * problem.in_hills)
    independent = min(problem.spacing / (shared * scale.wavelength), 1)
    counted = INDEPENDENT_PICKS / quality.shape[1] * independent
    return WeightedPicks(fit, weight * counted / error[:, None] ** 2, error)


class _Linearised(NamedTuple):
    equations: GridEquations
    prior: GridPrior

    def solve(self, right: Array, most: int = MOST_ITERATIONS, settled: float = SETTLED) -> Array:
        """Solve (JᵀJ + C⁻¹)·change = ``right``. The prior preconditions it, so smooth changes come first."""
        change, left = np.zeros(right.shape), right.copy()
        direction = self.prior.spread(left)
        size, gains = np.vdot(left, direction), list[float]()
        while size > 0 and len(gains) < most:
            bent = self.equations.back(self.equations.times(direction)) + self.prior.pull(direction)
            length = size / np.vdot(direction, bent)
            change += length * direction
            left -= length * bent
            gains.append(length * size)
            if sum(gains[-SETTLED_OVER:]) <= settled * sum(gains):
                break
            smooth = self.prior.spread(left)
            size, before = np.vdot(left, smooth), size
            direction = smooth + size / before * direction
        return change


def _equations(model: GriddedModel, problem: Problem, state: WeightedPicks, ties: WellTimes) -> GridEquations:
    parts = reflection_equations(model, problem.picks, state.fit, state.weight, problem.sees_delta)
    if len(ties.x):
        parts.append(well_equations(model, ties, ties.weight(model)))
    if problem.diffractors is not None:
        parts += diffraction_equations(model, problem.diffractors, DIFFRACTION_PICK * problem.scale.period)
    return GridEquations(model, parts)


def _prior(model: GriddedModel, problem: Problem, state: WeightedPicks, coarseness: float) -> GridPrior:
    dips = bedding(model, state.fit.facets, state.weight.sum(1))
    return GridPrior(model, *dips, problem.freedom, problem.variability, coarseness, problem.sees_delta)


def _departure(model: GriddedModel) -> Array:
    """The grid less what is expected of it, as ``[field, node]``."""
    return np.asarray((model.grid - model.expected).reshape(-1, model.grid.shape[-1]).T)


def solve_grid(
    model: GriddedModel,
    problem: Problem,
    coarseness: float = 1.0,
    steps: int = 2,
    held: WeightedPicks | None = None,
) -> GriddedModel:
    """Update ``model`` to fit the picks, diffractions and wells of ``problem``, in at most ``steps`` steps.

    ``coarseness`` is the period at which the picks were made, over that of ``problem``. It makes the model
    smoother in proportion. The interfaces keep their zero-offset times. The picks are weighed afresh at each
    step, unless their weights are ``held``.
    """
    horizons, ties = demigrate_interfaces(model), well_times(model, problem.wells, problem.datum)
    fit = fit_reflections(model, problem.picks)
    for _ in range(steps):
        state = weigh_locally(problem, fit, coarseness) if held is None else held.refitted(fit)
        tie_weight = ties.weight(model)
        prior = _prior(model, problem, held or state, coarseness)
        linear = _Linearised(_equations(model, problem, state, ties), prior)
        change = linear.solve(
            linear.equations.back(linear.equations.residual) - prior.pull(_departure(model))
        )
        del linear  # before the next step's rays are traced
        change /= max(1.0, *(np.quantile(np.abs(change), MOST_NODES, axis=1) / LARGEST_STEP))
        for share in STEP_SHARES:
            trial = adjust_interfaces(_updated(model, share * change), horizons)
            trial_fit = fit_reflections(trial, problem.picks, fit)
            weight = state.weight * trial_fit.found
            before, after = np.abs(fit.moveout(weight)), np.abs(trial_fit.moveout(weight))
            gain = (
                weight * (before**2 - np.minimum(after, before + JUMPED * state.error[:, None]) ** 2)
            ).sum()
            for sign, each in ((1, model), (-1, trial)):
                gain += sign * (tie_weight @ ties.residual(each) ** 2 + _diffraction_cost(each, problem))
                gain += sign * np.vdot(_departure(each), prior.pull(_departure(each)))
            if gain > 0:
                model, fit = trial, trial_fit
                break
        else:
            break
    return model


def grid_cost(model: GriddedModel, problem: Problem, coarseness: float, held: WeightedPicks) -> float:
    """The squared residual moveout under the ``held`` weights, plus the departure from the prior."""
    state = held.refitted(fit_reflections(model, problem.picks))
    moveout = np.minimum(np.abs(state.fit.moveout(state.weight)), JUMPED * held.error[:, None])
    misfit = (state.weight * moveout**2).sum() * held.weight.sum() / (state.weight.sum() + 1e-30)
    departure = _departure(model)
    return float(misfit + np.vdot(departure, _prior(model, problem, held, coarseness).pull(departure)))


def _diffraction_cost(model: GriddedModel, problem: Problem) -> float:
    """The cost whose gradient the diffractions' equations give, since their errors follow their misfits."""
    points = locate_diffractors(model, problem.diffractors) if problem.diffractors is not None else []
    least = DIFFRACTION_PICK * problem.scale.period
    misfits = np.nan_to_num([point.misfit for point in points])
    return float(DIFFRACTION_MEASUREMENTS * np.log1p((misfits / least) ** 2).sum())


def _updated(model: GriddedModel, change: Array) -> GriddedModel:
    grid, rock = model.grid + change.T.reshape(model.grid.shape), slice(int(model.water), None)
    for field, (low, high), own in (
        (1, (LEAST_ETA, ETA_BOUNDS[1]), model.eta[rock]),
        (2, BOUNDS, model.delta[rock]),
    ):
        grid[..., field] = np.clip(grid[..., field], min(low - own.min(), 0), max(high - own.max(), 0))
    return replace(model, grid=grid)


def error_samples(model: GriddedModel, problem: Problem, state: WeightedPicks) -> tuple[Array, Array]:
    """Trial earths drawn from the prior, and the errors with which this survey's rays recover them.

    Each earth's times are modelled along the rays of ``state``, given noise, and inverted. What is not
    recovered is a sample of the posterior error. Both results are ``[sample, across, down, field]``.
    """
    ties = well_times(model, problem.wells, problem.datum)
    linear = _Linearised(_equations(model, problem, state, ties), _prior(model, problem, state, 1.0))

    def trial(seed: int) -> tuple[Array, Array]:
        random = np.random.default_rng(seed)
        earth = linear.prior.draw(random)
        times = linear.equations.times(earth) + random.standard_normal(len(linear.equations.residual))
        return earth, earth - linear.solve(linear.equations.back(times), TRIAL_ITERATIONS, 0.0)

    found = np.array(list(in_threads(trial, range(ERROR_SAMPLES))))
    earths, errors = found.transpose(1, 0, 3, 2).reshape(2, ERROR_SAMPLES, *model.grid.shape)
    return earths, errors
