"""Inverse problems about a model, for the tests of the solver."""

import numpy as np

from vtiflow.velocity_model import GriddedModel
from vtiflow.velocity_model.inversion import Prior, ReflectionPicks

NO_PICKS = ReflectionPicks(*np.empty((3, 0)), np.empty(0, int), *np.empty((6, 0, 8)))


def prior_about(model, vnmo=0.15, gradient=0.3, eta=0.1, delta=0.08):
    """The model's own values, with these errors."""
    layers = model.layers if isinstance(model, GriddedModel) else model
    means = layers.mid_vnmo(model.nodes.values), model.gradient, model.eta, model.delta
    errors = np.outer([vnmo, gradient, eta, delta], np.ones(len(model.reference)))
    return Prior(*(each for pair in zip(means, errors, strict=True) for each in pair))


def exact_picks(model, facets, offsets):
    rays = model.ray_tracer().reflect(facets, np.column_stack([np.zeros(len(offsets)), offsets]))
    normal = rays.left[:, 0], rays.time[:, 0], 2 * rays.left_slowness[:, 0], facets.layer
    return ReflectionPicks(*normal, *(part[:, 1:] for part in rays[:5]), 1.0 * np.isfinite(rays.time[:, 1:]))
