"""Reflection tomography in the migrated domain, after Stork (1992).

Gauss-Newton steps update the layers, their interfaces and any splines at once. The picks are times and slopes
that no model changes, so several steps follow one migration.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar, cast

import numpy as np

from vtiflow._runtime import Array
from vtiflow.medium import ETA_BOUNDS
from vtiflow.velocity_model.depth_model import resampled
from vtiflow.velocity_model.gridded import GriddedModel
from vtiflow.velocity_model.inversion.grid_prior import GridPrior
from vtiflow.velocity_model.inversion.interfaces import (
    NormalRays,
    adjust_interfaces,
    demigrate_interfaces,
    place_interfaces,
)
from vtiflow.velocity_model.inversion.linearised import Change, Linearised
from vtiflow.velocity_model.inversion.prior import FIXED, columns_of, penalties
from vtiflow.velocity_model.inversion.problem import Problem, WeightedPicks, weigh_picks
from vtiflow.velocity_model.inversion.reflections import fit_reflections, reflection_blocks, tie_blocks
from vtiflow.velocity_model.inversion.scatterers import (
    LocatedDiffractor,
    diffraction_blocks,
    diffraction_cost,
    locate_diffractors,
)
from vtiflow.velocity_model.inversion.well_tie import WellTimes, well_times
from vtiflow.velocity_model.layered import LayeredModel
from vtiflow.velocity_model.rays.paths import BASE, DELTA, ETA, GRADIENT, VNMO

LARGEST_STEP = {VNMO: 0.15, GRADIENT: 0.022, ETA: 0.08, DELTA: 0.1}
"""How far the linearised times can be trusted in one step: a share of Vnmo, a gradient times the period, η
and δ."""
MOST_NODES = 0.9, 0.98
"""This share of each layer's nodes must take such a step, and this share of the splines'."""
LARGEST_CHANGE = 0.3
"""No single node's Vnmo changes by more than this share in one step, even if few rays reach it."""
VNMO_BOUNDS = (0.1, 4.0)
"""In multiples of the line's typical velocity. They are wide, and only stop a runaway."""
GRADIENT_BOUNDS = (-0.045, 0.165)
"""For a gradient times the period: −0.8 and 3 /s at 18 Hz, since rock seldom slows much with depth."""
DELTA_BOUNDS = (-0.25, 0.45)
"""A δ outside this range is a fault in the tie, and not a property of rock."""
LEAST_ETA = -0.01
"""Thin layers and shales never give a negative η. Splines that may have one pair it with too much below."""
DIFFRACTION_PICK = 0.018
"""Diffractions are weaker than reflections, so no pick of one is trusted to under this many periods."""
JUMPED = 5
"""A ray whose residual grows by more standard errors than this has jumped branch, and costs no more."""
STEP_SHARES = (1.0, 0.4)
"""If a whole step raises the cost, a shorter one is tried."""
CONVERGED = 0.01
"""The steps end when one takes less than this share from the data's misfit."""
M = TypeVar("M", bound=LayeredModel)


def times_in_wells(model: LayeredModel, problem: Problem) -> list[WellTimes]:
    """What the wells give this ``model``. Layers cannot follow a sonic, which gave their gradients."""
    return well_times(model, problem.wells, problem.datum, isinstance(model, GriddedModel))


def _scatterers(model: LayeredModel, problem: Problem) -> list[LocatedDiffractor]:
    return [] if problem.diffractors is None else locate_diffractors(model, problem.diffractors)


def linearise(
    model: LayeredModel,
    problem: Problem,
    state: WeightedPicks,
    wells: Sequence[WellTimes],
    scatterers: list[LocatedDiffractor] | None = None,
    loosened: float = 1.0,
) -> Linearised:
    """The equations of all the data and priors. ``loosened`` widens the jumps expected across horizons."""
    points = _scatterers(model, problem) if scatterers is None else scatterers
    blocks = [
        *reflection_blocks(model, problem.picks, state.fit, state.weight),
        *diffraction_blocks(model, points, DIFFRACTION_PICK * problem.scale.period),
        *(times.block(model, times.weight(model)) for times in wells),
        *tie_blocks(model),
    ]
    tied, prior = (
        [np.where(drilled_layers(model, [t]), t.x.mean(), np.nan) for t in wells if not t.is_sonic],
        None,
    )
    held = replace(
        problem.prior, delta_error=np.where(drilled_layers(model, wells), problem.prior.delta_error, FIXED)
    )
    terms = list(penalties(model, held, problem.freedom * loosened**0.5, loosened, tied))
    if isinstance(model, GriddedModel):
        reflectors = state.fit.facets, state.weight.sum(1), problem.loudness
        prior = GridPrior(
            model, *reflectors, problem.freedom * problem.roughness, problem.coarseness, bool(tied)
        )
    return Linearised(model, blocks, terms, prior)


def drilled_layers(model: LayeredModel, wells: Sequence[WellTimes]) -> Array:
    """Whether a tie lies well inside each layer, or below it. Only then can its δ be measured."""
    found = np.zeros(len(model.reference), bool)
    for times in wells:
        if not times.is_sonic:
            bounds = model.bounds(times.x)
            enough = np.minimum(np.diff(bounds, axis=0) / 2, 2 * model.scale.wavelength)
            found |= (model.depth_at(times.x, times.time) > bounds[:-1] + enough).any(1)
    return found


def solve(model: M, problem: Problem, steps: int, loosened: float = 1.0) -> M:
    """Update ``model`` to fit the data of ``problem``, in at most ``steps`` Gauss-Newton steps.

    The interfaces keep their zero-offset times, and δ is held wherever no well measures it. The first step
    widens the layers' prior ``loosened`` times, so that it need not lock in a starting model's smoothness.
    """
    horizons, wells = demigrate_interfaces(model), times_in_wells(model, problem)
    fit, points = fit_reflections(model, problem.picks), _scatterers(model, problem)
    for step in range(steps):
        state, weights = weigh_picks(problem, fit), [times.weight(model) for times in wells]
        linear = linearise(model, problem, state, wells, points, max(loosened - step, 1.0))
        terms, prior = linear.penalties, linear.prior
        pulls = Change(linear.normal.right, -prior.pull(_departure(model)) if prior else np.zeros(1))
        change = linear.solve(linear.residual, problem.iterations, pulls)
        del linear  # before the next step's rays are traced
        for share in np.divide(STEP_SHARES, _excess(model, change)):
            trial = _updated(model, Change(share * change.layers, share * change.splines), horizons)
            trial_fit, trial_points = fit_reflections(trial, problem.picks, fit), _scatterers(trial, problem)
            weight = state.weight * trial_fit.found
            before = np.abs(fit.moveout(weight))
            after = np.minimum(np.abs(trial_fit.moveout(weight)), before + JUMPED * state.error[:, None])
            misfits, costs = [], []
            for each, moveout, placed, part in (
                (model, before, points, 0),
                (trial, after, trial_points, share),
            ):
                misfit = (weight * moveout**2).sum() + diffraction_cost(
                    placed, DIFFRACTION_PICK * problem.scale.period
                )
                misfits.append(
                    misfit
                    + sum((t.residual(each, w) ** 2).sum() for t, w in zip(wells, weights, strict=True))
                )
                cost = sum(
                    t.weight @ (t.residual - part * (t.factors * change.layers[t.columns]).sum(0)) ** 2
                    for t in terms
                )
                costs.append(
                    misfits[-1]
                    + cost
                    + (np.vdot(_departure(each), prior.pull(_departure(each))) if prior else 0)
                )
            if costs[1] < costs[0]:
                model, fit, points = trial, trial_fit, trial_points
                break
        if step + 1 >= loosened and costs[0] - costs[1] < CONVERGED * misfits[0]:
            break
    return cast(M, _bounded(model)) if isinstance(model, GriddedModel) else model


def _bounded(model: GriddedModel) -> GriddedModel:
    """The model with splines that take neither η nor δ out of its bounds."""
    grid, x = model.grid.copy(), model.across.values
    layer = np.maximum((model.down.values > model.bounds(x)[1:-1, :, None]).sum(0), int(model.water))
    for field, (low, high) in ((1, (LEAST_ETA, ETA_BOUNDS[1])), (2, DELTA_BOUNDS)):
        own = model.fields(x)[1 + field][layer, np.arange(len(x))[:, None]]
        grid[..., field] = np.clip(grid[..., field], np.minimum(low - own, 0), np.maximum(high - own, 0))
    return replace(model, grid=grid)


def _departure(model: LayeredModel) -> Array:
    """The splines less what is expected of them, as ``[field, node]``."""
    assert isinstance(model, GriddedModel)
    return np.asarray((model.grid - model.expected).reshape(-1, model.grid.shape[-1]).T)


def _excess(model: LayeredModel, change: Change) -> float:
    """How many times longer a step is than one that can be trusted; at least 1."""
    units = {VNMO: model.vnmo, GRADIENT: 1 / model.scale.period, ETA: 1.0, DELTA: 1.0}
    sizes = [
        np.quantile(np.abs(change.layers[columns_of(model, kind)]) / unit, MOST_NODES[0], axis=1).max()
        / LARGEST_STEP[kind]
        for kind, unit in units.items()
    ]
    fields = zip(change.splines, (VNMO, ETA, DELTA), strict=False)
    return float(
        max(
            1.0,
            *sizes,
            *(np.quantile(np.abs(field), MOST_NODES[1]) / LARGEST_STEP[kind] for field, kind in fields),
        )
    )


def _moved(values: Array, change: Array, low: Array | float, high: Array | float) -> Array:
    """The changed values, within the bounds. One that is outside them already goes no further out."""
    moved = np.round(values + change, 7)  # so that a value that is held stays exact
    return np.asarray(np.clip(moved, np.minimum(low, values), np.maximum(high, values)))


def _updated(model: M, change: Change, horizons: NormalRays) -> M:
    """The changed model, with its interfaces at their zero-offset times."""
    vnmo, gradient, eta, delta, base = (
        change.layers[columns_of(model, kind)] for kind in (VNMO, GRADIENT, ETA, DELTA, BASE)
    )
    vnmo = np.clip(vnmo, -LARGEST_CHANGE * model.vnmo, LARGEST_CHANGE * model.vnmo)
    model = replace(
        model,
        vnmo=_moved(model.vnmo, vnmo, *np.multiply(VNMO_BOUNDS, model.scale.velocity)),
        gradient=_moved(model.gradient, gradient, *np.divide(GRADIENT_BOUNDS, model.scale.period)),
        eta=_moved(model.eta, eta, *ETA_BOUNDS),
        delta=_moved(model.delta, delta, *DELTA_BOUNDS),
    )
    if not isinstance(model, GriddedModel):
        return cast(M, place_interfaces(model, horizons))
    grid = model.grid + change.splines.T.reshape(model.grid.shape)
    depth = model.depth + resampled(base, model.nodes, model.x.values)[:-1]
    return cast(M, adjust_interfaces(replace(model, grid=grid, depth=depth), horizons))
