"""δ from wells: the stretch between the depths that moveout gives and those that were drilled."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from vtiflow._runtime import Array
from vtiflow.data import Well, datum_static
from vtiflow.velocity_model.depth_model import resampled
from vtiflow.velocity_model.inversion.prior import Prior
from vtiflow.velocity_model.layered import LayeredModel
from vtiflow.wells import time_to_sea_level

CHECKSHOT_ERROR = 0.0135
"""The error of a check shot's depth in the model, in wavelengths. It is 1.5 m on an oil-industry line."""
TOP_ERROR = 0.027
"""The same for a top. It is larger, because a top also carries the error of its horizon's pick."""
BOUNDS = (-0.25, 0.45)
"""A δ outside this range is a fault in the tie, and not a property of a layer of rock."""
_PLACINGS = 4
"""The hole's position in a layer and the layer's depth there depend on each other. This many rounds settle
both.
"""
_STRAY_TIE = 3
"""A tie has half its weight when it misses by this many standard errors."""
_INFORMATIVE = 0.7
"""A well is used for a layer only if it cuts the error of δ to this share of the prior's, halving the
variance.
"""


class Ties(NamedTuple):
    """A well's tops, then its check shots, beside the model. Depths are below the seismic datum."""

    labels: list[str]
    """The horizon's name, or empty for a check shot."""
    x: Array
    """Where the hole is along the line."""
    drilled: Array
    thickness: Array
    """``[tie, layer]``: how much of each layer the model has above the tie."""
    inside: Array
    """Whether the tie lies within the image, and below any weathering."""
    surface: Array

    @property
    def modelled(self) -> Array:
        return np.asarray(self.surface + self.thickness.sum(1))


def well_ties(model: LayeredModel, well: Well, datum: float) -> Ties:
    """Compare a well's drilled depths with the model, at the place where the hole is at each depth.

    A top is tied to the horizon of its name, and a check shot at its vertical time. ``datum`` is the
    elevation of the model's depth zero, in metres.
    """
    names = [name.casefold() for name in model.names]
    tops = {name: depth for name, depth in well.tops.items() if name.casefold() in names}
    drilled = np.r_[list(tops.values()), well.checkshot_depth]
    x = well.x_at(drilled)
    bounds = model.bounds(x).T
    at_tops = [bounds[tie, names.index(name.casefold()) + 1] for tie, name in enumerate(tops)]
    shallow = model.vnmo_in(0, np.array([well.x]), np.array(datum / 2))[0]
    time = 2 * (well.checkshot_time + time_to_sea_level(well, datum, shallow))
    time += datum_static(model.ground, well.x) - datum_static(model.ground, x[len(tops) :])
    depth = np.r_[at_tops, model.depth_at(x[len(tops) :], time)]
    thickness = np.clip(depth[:, None] - bounds[:, :-1], 0, np.diff(bounds))
    inside = (depth > (model.ground.base_at(x) if model.ground else 0)) & (depth <= bounds[:, -1])
    return Ties([*tops, *[""] * len(time)], x, drilled + datum, thickness, inside, bounds[:, 0])


def _in_layers(model: LayeredModel, well: Well, datum: float) -> Array:
    """Where along the line the hole is, halfway down each layer."""
    x = np.full(len(model.layer_names), well.x)
    for _ in range(_PLACINGS):
        bounds = model.bounds(x)
        x = well.x_at(np.diagonal(bounds[1:] + bounds[:-1]) / 2 - datum)
    return x


def _delta_at_well(model: LayeredModel, well: Well, datum: float, prior: Prior) -> tuple[Array, Array]:
    """Each layer's δ at the well, and its standard error were the seismic Vnmo exact.

    A layer's drilled thickness is its thickness at δ = 0 over √(1 + 2δ), which is linear in that factor.
    """
    ties, x = well_ties(model, well, datum), _in_layers(model, well, datum)
    design = (ties.thickness * np.sqrt(1 + 2 * model.fields(ties.x)[3].T))[ties.inside]
    expected = 1 / np.sqrt(1 + 2 * np.diagonal(resampled(prior.delta, model.nodes, x)))
    error = np.array([TOP_ERROR if label else CHECKSHOT_ERROR for label in ties.labels])[ties.inside]
    error = error * model.scale.wavelength
    weight, misfit = error**-2.0, (ties.drilled - ties.surface)[ties.inside] - design @ expected
    for _ in range(4):
        covariance = np.linalg.inv(design.T * weight @ design + np.diag(prior.delta_error**-2.0))
        change = covariance @ (design.T * weight @ misfit)
        left = (misfit - design @ change) / error
        scale = max(1.5 * float(np.median(np.abs(left))), 1.0) if len(left) else 1.0
        weight = (scale * error) ** -2.0 / (1 + (left / scale / _STRAY_TIE) ** 2)
    delta = (np.maximum(expected + change, 0.1) ** -2 - 1) / 2
    return np.where(prior.delta_error > 1e-4, np.clip(delta, *BOUNDS), delta), np.sqrt(np.diag(covariance))


def deltas_at_wells(
    model: LayeredModel, wells: Sequence[Well], datum: float, prior: Prior
) -> tuple[Array, Array, Array]:
    """Each layer's δ at each well, its standard error, and whether the well constrains it enough to be used.

    All three are ``[well, layer]``. ``datum`` is the elevation of the model's depth zero, in metres.
    """
    found = np.reshape(
        [_delta_at_well(model, well, datum, prior) for well in wells], (-1, 2, len(prior.delta))
    )
    return found[:, 0], found[:, 1], found[:, 1] < _INFORMATIVE * prior.delta_error


def tied_to_wells(model: LayeredModel, wells: Sequence[Well], datum: float, prior: Prior) -> LayeredModel:
    """Stretch the model in depth to the δ that the wells give. Vnmo and η stay as they are at each vertical
    time.

    δ is interpolated along each layer between the wells that drill it, and is the prior's in the other
    layers. ``datum`` is the elevation of the model's depth zero, in metres.
    """
    values, _, drilled = deltas_at_wells(model, wells, datum, prior)
    delta, places = prior.delta.copy(), np.array([_in_layers(model, well, datum) for well in wells])
    for layer in np.flatnonzero(drilled.any(0)):
        used = sorted(np.flatnonzero(drilled[:, layer]), key=places[:, layer].__getitem__)
        delta[layer] = np.interp(model.nodes.values, places[used, layer], values[used, layer])
    return model.with_delta(delta)
