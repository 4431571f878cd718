"""What is assumed before any pick is fitted: rough values, and that layers vary slowly along the line."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from vtiflow._runtime import Array
from vtiflow.velocity_model.gridded import GriddedModel
from vtiflow.velocity_model.inversion.equations import Penalty
from vtiflow.velocity_model.layered import LayeredModel
from vtiflow.velocity_model.rays.paths import BASE, DELTA, ETA, GRADIENT, KINDS, VNMO

FIXED = 1e-6
"""The standard error that stands for a value known exactly."""
MEMORY = 72.0
"""A prior value counts as one measurement in this many wavelengths of line, however close the nodes are."""
DRIFT_LENGTH = 9.0
"""In wavelengths, which is about a kilometre on an oil-industry line."""
DRIFT = {VNMO: 0.008, GRADIENT: 0.0008, ETA: 0.012, DELTA: 0.002}
"""The usual change along a layer over that length: a share of Vnmo, a gradient times the period, η and δ."""
DELTA_BETWEEN_WELLS = 0.03
"""Between two wells, δ may change by this much over that length, since they measure the change."""
JUMP = {VNMO: 0.01, GRADIENT: 0.011, ETA: 0.02, DELTA: 0.02}
"""The usual change across a horizon that is only a bed, in the same units as ``DRIFT``."""
NEGATIVE_ETA = 0.01
"""Neither thin beds nor shales make η negative, so it is expected to go no further below zero than this."""
BURIAL, MATRIX = (0.033, 0.002), 5500.0
"""The gradient that burial alone gives the most porous rock and its spread, times the period; and the
velocity in m/s of rock that has no pores left to close, and so no gradient."""
LARGEST_MOVE = 1.8
"""One update is expected to move an interface by this many wavelengths. It steadies nodes that no ray
reaches.
"""

Terms = Sequence[tuple[Array, Array | float]]
"""The columns and factors of each term of a set of equations."""
SEA_STIFFNESS = 1e4
"""The sea is uniform, so a change along it costs this many times as much as one along a layer of rock."""


@dataclass(frozen=True)
class Prior:
    """What each parameter is expected to be. Means are ``[layer, node]``, and there is one error for each
    layer.

    ``vnmo`` is in m/s halfway down the layer, and its standard error is a share of it. ``gradient`` and its
    error are in 1/s. An error of ``FIXED`` holds a parameter at its mean.
    """

    vnmo: Array
    vnmo_error: Array
    gradient: Array
    gradient_error: Array
    eta: Array
    eta_error: Array
    delta: Array
    delta_error: Array


def compacting(prior: Prior, model: LayeredModel) -> Prior:
    """The ``prior`` for a ``model`` of evenly bedded splines, whose layers' gradients stand for burial.

    A sonic's gradient is partly the order of its beds, which the splines carry along the dip. Left in a
    layer's gradient, it would make each bed too fast where it lies deeper than in the well.
    """
    mean, spread = np.divide(BURIAL, model.scale.period)
    vnmo = np.median(model.mid_vnmo(model.nodes.values), axis=1, keepdims=True)
    is_held, usual = prior.gradient_error <= FIXED, mean * np.maximum(1 - vnmo / MATRIX, 0)
    gradient = np.where(is_held[:, None], prior.gradient, usual)
    return replace(prior, gradient=gradient, gradient_error=np.where(is_held, FIXED, spread))


def columns_of(model: LayeredModel, kind: int) -> Array:
    """The index among the unknowns of each parameter of one ``kind``, such as ``VNMO``, as ``[layer,
    node]``.
    """
    layers = len(model.reference)
    return np.asarray((np.arange(model.nodes.size) * layers + np.arange(layers)[:, None]) * KINDS + kind)


def _penalty(terms: Terms, residual: Array, weight: Array | float) -> Penalty:
    flat = [np.broadcast_to(part, residual.shape).ravel() for term in terms for part in term]
    weights = np.broadcast_to(weight, residual.shape).ravel()
    return Penalty(np.array(flat[::2]), np.array(flat[1::2]), residual.ravel(), weights)


def _blocky(change: Array, usual: Array | float) -> Array:
    """The weights of a Cauchy law, which hold small changes down but let a large one through."""
    return np.asarray(1 / (usual**2 + change**2 / 3))


def penalties(
    model: LayeredModel, prior: Prior, freedom: float, loosened: float = 1.0, wells: Sequence[Array] = ()
) -> Iterator[Penalty]:
    """The prior as equations for an update of ``model``. ``freedom`` scales the lateral change expected.

    ``loosened`` widens the jumps expected across horizons. ``wells`` holds each one's place in each
    layer, or NaN where it does not tie δ.
    Once the model has splines, those take any large change along the line, and the layers only drift.
    """
    has_splines = isinstance(model, GriddedModel)
    model = model.layers if isinstance(model, GriddedModel) else model
    x, step = model.nodes.values, model.nodes.step
    v, k, eta, delta = (columns_of(model, kind) for kind in (VNMO, GRADIENT, ETA, DELTA))
    period, wavelength = model.scale.period, model.scale.wavelength
    share = step / min(MEMORY * wavelength, step * model.nodes.size)
    bounds = model.bounds(x)
    below = bounds[:-1] - model.reference[:, None], bounds[1:] - model.reference[:, None]
    middle = model.mid_vnmo(x)

    velocity = [(v, 1 / middle), (k, (below[0] + below[1]) / 2 / middle)]
    yield _penalty(velocity, np.log(prior.vnmo / middle), share / prior.vnmo_error[:, None] ** 2)
    yield _penalty([(k, 1.0)], prior.gradient - model.gradient, share / prior.gradient_error[:, None] ** 2)
    yield _penalty([(eta, 1.0)], prior.eta - model.eta, share / prior.eta_error[:, None] ** 2)
    yield _penalty([(eta, 1.0)], -model.eta, share * (model.eta < 0) / NEGATIVE_ETA**2)
    yield _penalty([(delta, 1.0)], prior.delta - model.delta, share / prior.delta_error[:, None] ** 2)
    yield _penalty([(columns_of(model, BASE), 1.0)], 0 * middle, (LARGEST_MOVE * wavelength) ** -2)

    scale = model.vnmo.mean(1, keepdims=True)
    # Rock compacts as it is buried, so velocity is compared at one depth below the sea floor or the ground.
    buried = bounds[int(model.water)] - bounds[int(model.water)].mean()
    drifting: dict[int, tuple[Terms, Array]] = {
        VNMO: ([(v, 1 / scale), (k, buried / scale)], (model.vnmo + model.gradient * buried) / scale),
        GRADIENT: ([(k, period)], model.gradient * period),
        ETA: ([(eta, 1.0)], model.eta),
    }
    for kind, (own, values) in drifting.items():
        usual = np.full((len(scale), 1), freedom * DRIFT[kind] * np.sqrt(step / (DRIFT_LENGTH * wavelength)))
        change = np.diff(values, axis=1)
        weight = _blocky(change * (not has_splines), usual)
        if model.water:
            weight[0] = SEA_STIFFNESS / usual[0] ** 2
        sides = [
            (columns[:, side], sign * np.broadcast_to(factor, columns.shape)[:, side])
            for columns, factor in own
            for side, sign in ((slice(1, None), 1), (slice(-1), -1))
        ]
        yield _penalty(sides, -change, weight)

    places = np.vstack([np.full(len(v), np.nan), *wells])
    first, final = (pick.reduce(places)[:, None] for pick in (np.fmin, np.fmax))
    between = (x[1:] > first) & (x[:-1] < final) & (final - first > step)
    drift = np.where(between, DELTA_BETWEEN_WELLS, DRIFT[DELTA]) ** 2 * step / (DRIFT_LENGTH * wavelength)
    yield _penalty([(delta[:, 1:], 1.0), (delta[:, :-1], -1.0)], -np.diff(model.delta), 1 / drift)

    # The sea floor is left free. So is the top of the half-space, while one gradient stands for all below it.
    last = len(model.names) - (not has_splines)
    upper, lower = slice(int(model.water), max(last, 0)), slice(int(model.water) + 1, last + 1)
    above, under = model.vnmo_at(x, bounds[1:])[upper], model.vnmo_at(x, bounds[:-1])[lower]
    across = [(v[lower], 1 / under), (k[lower], below[0][lower] / under)]
    across += [(v[upper], -1 / above), (k[upper], -below[1][upper] / above)]
    steeper = model.gradient[lower] - model.gradient[upper]
    free = 1.0 * (np.minimum(prior.delta_error[lower], prior.delta_error[upper]) > FIXED)[:, None]
    jumps: dict[int, tuple[Terms, Array]] = {
        VNMO: (across, np.log(under / above)),
        GRADIENT: ([(k[lower], period), (k[upper], -period)], period * steeper),
        ETA: ([(eta[lower], 1.0), (eta[upper], -1.0)], model.eta[lower] - model.eta[upper]),
        DELTA: (
            [(delta[lower], free), (delta[upper], -free)],
            free * (model.delta[lower] - model.delta[upper]),
        ),
    }
    # A horizon is either a bed, across which nothing changes, or a boundary, across which anything may.
    size = np.sqrt(sum((change / JUMP[kind]) ** 2 for kind, (_, change) in jumps.items()))
    for kind, (terms, change) in jumps.items():
        yield _penalty(terms, -change, share * _blocky(size, loosened) / JUMP[kind] ** 2)
