"""δ from wells: the stretch between the depths that moveout gives and those that were drilled."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from vtiflow.core._axis import Array
from vtiflow.core._layered import LayeredModel, resampled
from vtiflow.core._well import Well
from vtiflow.inversion._prior import Prior

CHECKSHOT_ERROR = 1.5
TOP_ERROR = 3.0
"""In metres. A top also carries the error of its horizon's pick."""
BOUNDS = (-0.25, 0.45)


class Ties(NamedTuple):
    """A well's tops, then its check shots, beside the model. Depths are below the seismic datum."""

    labels: list[str]
    """The horizon's name, or empty for a check shot."""
    drilled: Array
    thickness: Array
    """``[tie, layer]``: how much of each layer the model has above the tie."""
    inside: Array
    """Whether the tie lies within the image."""

    @property
    def modelled(self) -> Array:
        return np.asarray(self.thickness.sum(1))


def well_ties(model: LayeredModel, well: Well, datum: float) -> Ties:
    """Tops tie to the horizons of their names; check shots tie at their vertical times."""
    x = np.array([well.x])
    bounds, names = model.bounds(x)[:, 0], [name.casefold() for name in model.names]
    tops = {name: depth for name, depth in well.tops.items() if name.casefold() in names}
    at_tops = [bounds[names.index(name.casefold()) + 1] for name in tops]
    # Check shots are timed from sea level; the seismic datum lies above it by this much of the top layer.
    time = 2 * (well.checkshot_time + datum / model.vnmo_at(x, np.array(datum / 2))[0, 0])
    depth = np.r_[at_tops, model.depth_at(np.full(len(time), well.x), time)]
    drilled = np.r_[list(tops.values()), well.checkshot_depth] + datum
    thickness = np.clip(depth[:, None] - bounds[:-1], 0, np.diff(bounds))
    return Ties([*tops, *[""] * len(time)], drilled, thickness, (depth > 0) & (depth <= bounds[-1]))


def _delta_at_well(model: LayeredModel, well: Well, datum: float, prior: Prior) -> tuple[Array, Array]:
    """Each layer's δ at the well, and its standard error were the seismic Vnmo exact.

    A layer's drilled thickness is its thickness at δ = 0 over √(1 + 2δ), which is linear in that factor.
    """
    ties, x = well_ties(model, well, datum), np.array([well.x])
    design = ties.thickness[ties.inside] * np.sqrt(1 + 2 * model.fields(x)[3][:, 0])
    expected = 1 / np.sqrt(1 + 2 * resampled(prior.delta, model.nodes, x)[:, 0])
    error = np.array([TOP_ERROR if label else CHECKSHOT_ERROR for label in ties.labels])[ties.inside]
    weight, misfit = error**-2.0, ties.drilled[ties.inside] - design @ expected
    for _ in range(4):
        covariance = np.linalg.inv(design.T * weight @ design + np.diag(prior.delta_error**-2.0))
        change = covariance @ (design.T * weight @ misfit)
        left = (misfit - design @ change) / error
        scale = max(1.5 * float(np.median(np.abs(left))), 1.0) if len(left) else 1.0
        weight = (scale * error) ** -2.0 / (1 + (left / scale / 3) ** 2)
    delta = (np.maximum(expected + change, 0.1) ** -2 - 1) / 2
    return np.where(prior.delta_error > 1e-4, np.clip(delta, *BOUNDS), delta), np.sqrt(np.diag(covariance))


def deltas_at_wells(
    model: LayeredModel, wells: Sequence[Well], datum: float, prior: Prior
) -> tuple[Array, Array, Array]:
    """``[well, layer]``: δ, its error, and whether the well says enough of the layer to be used."""
    found = np.array([_delta_at_well(model, well, datum, prior) for well in wells]).reshape(
        -1, 2, len(prior.delta)
    )
    return found[:, 0], found[:, 1], found[:, 1] < 0.7 * prior.delta_error


def tied_to_wells(model: LayeredModel, wells: Sequence[Well], datum: float, prior: Prior) -> LayeredModel:
    """The model stretched to the wells' δ, carried along each layer between those that drill it."""
    ordered = sorted(wells, key=lambda well: well.x)
    values, _, drilled = deltas_at_wells(model, ordered, datum, prior)
    delta, places = prior.delta.copy(), np.array([well.x for well in ordered])
    for layer in np.flatnonzero(drilled.any(0)):
        delta[layer] = np.interp(
            model.nodes.values, places[drilled[:, layer]], values[drilled[:, layer], layer]
        )
    return model.with_delta(delta)
