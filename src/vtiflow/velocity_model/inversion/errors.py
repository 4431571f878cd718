"""The model's errors, from how well this survey recovers random earths."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from vtiflow._runtime import Array, in_threads
from vtiflow.velocity_model.depth_model import resampled
from vtiflow.velocity_model.gridded import GriddedModel
from vtiflow.velocity_model.inversion.equations import NormalEquations
from vtiflow.velocity_model.inversion.linearised import Change
from vtiflow.velocity_model.inversion.prior import BURIAL, FIXED, columns_of
from vtiflow.velocity_model.inversion.problem import Problem, WeightedPicks
from vtiflow.velocity_model.inversion.solver import linearise, times_in_wells
from vtiflow.velocity_model.layered import LayeredModel
from vtiflow.velocity_model.rays.paths import DELTA, ETA, GRADIENT, VNMO

SAMPLES = 10
"""Errors are measured on this many trial earths, which gives them to a fifth before any averaging."""
ITERATIONS = 50
"""Of conjugate gradients for each. No later step follows, so what they leave unfitted passes for error."""
ALONE = 3.0
"""The trial earths may jump this many times as far across horizons, so that no layer seems measured because
its neighbour is. Their gradients stray as much further from that of burial, which the fit holds tightly."""


def error_samples(
    model: LayeredModel, problem: Problem, state: WeightedPicks, x: Array
) -> Iterator[tuple[Array, Array]]:
    """Trial earths drawn from the prior, and the errors with which this survey's rays recover them.

    Each earth's times are modelled along the rays of ``state``, given noise, and inverted. What is not
    recovered is a sample of the posterior error. Both are changes of ln Vnmo, η and δ, as ``[field, x, z]``.
    """
    spread = problem.prior.gradient_error
    spread = np.where(spread > FIXED, np.maximum(spread, ALONE * BURIAL[1] / model.scale.period), spread)
    problem = replace(problem, prior=replace(problem.prior, gradient_error=spread))
    linear = linearise(model, problem, state, times_in_wells(model, problem), loosened=ALONE)
    layers = NormalEquations(len(linear.normal.right))
    layers.add_penalties(linear.penalties)
    layer = (model.z.values > model.bounds(x)[1:-1, :, None]).sum(0)
    own, below = (layer, np.arange(len(x))[:, None]), model.z.values - model.reference[layer]
    vnmo = model.vnmo_in(layer.T, x, model.z.values[:, None]).T

    def fields(change: Change) -> Array:
        speed, gradient, eta, delta = (
            resampled(change.layers[columns_of(model, kind)], model.nodes, x)[own]
            for kind in (VNMO, GRADIENT, ETA, DELTA)
        )
        found = np.array([(speed + gradient * below) / vnmo, eta, delta])
        if isinstance(model, GriddedModel):
            found += [model.on_columns(field.reshape(model.grid.shape[:2]), x) for field in change.splines]
        return found

    def trial(seed: int) -> tuple[Array, Array]:
        random = np.random.default_rng(seed)
        earth = Change(layers.draw(random), linear.prior.draw(random) if linear.prior else np.empty((0, 0)))
        found = linear.solve(linear.times(earth) + random.standard_normal(len(linear.residual)), ITERATIONS)
        return fields(earth), fields(Change(earth.layers - found.layers, earth.splines - found.splines))

    return in_threads(trial, range(SAMPLES))
