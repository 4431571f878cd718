"""The model's errors as maps, and each layer's means with their errors and whether the data decided them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.ndimage import gaussian_filter, gaussian_filter1d

from vtiflow._runtime import Array
from vtiflow.data import Section
from vtiflow.tomography.iteration import Iteration
from vtiflow.tomography.setup import DELTA_ERROR
from vtiflow.velocity_model import GivenModel, GriddedModel, LayeredModel, moveout_fields
from vtiflow.velocity_model.inversion import (
    FIXED,
    Problem,
    WeightedPicks,
    drilled_layers,
    error_samples,
    times_in_wells,
)

RESOLVED = {"vnmo": 0.04, "gradient": 0.011, "eta": 0.04, "delta": 0.04}
"""A parameter counts as measured when its error is under this.

The limit for Vnmo is a share of it. That for the gradient is the share by which velocity changes in a
wavelength.
"""
LEAST_RESOLUTION = 0.5
"""The data must also remove this share of its prior variance."""
SHARED_ERROR = (0.007, 0.012)
"""The errors of ln Vnmo and η that no averaging removes. Fine beds and stretch bias all picks alike."""
AVERAGED_OVER = (1.5, 1.0)
"""The maps are of each field's mean over this many wavelengths, along the line and in depth."""
POOLED_OVER = (3.0, 1.5)
"""A variance from a few trial earths is itself noisy, so it is pooled over this many wavelengths."""
THIN = 0.18
"""In wavelengths. A thinner layer is all but pinched out, and counts for less."""
HORIZON_ERROR = 0.02
"""How well a reflection's peak marks its boundary, in dominant periods."""


@dataclass(frozen=True)
class LayerEstimate:
    """One parameter's value, standard error and status, with an entry for each layer.

    A status is "measured" if the data decided the value, "unresolved" if the prior did, and "fixed" if it was
    held.
    """

    value: Array
    error: Array
    status: tuple[str, ...]


@dataclass(frozen=True)
class Appraisal:
    """Each layer's means along the well-covered part of the line, from ``first_x`` to ``last_x`` in
    metres.
    """

    names: tuple[str, ...]
    first_x: float
    last_x: float
    vnmo: LayerEstimate
    gradient: LayerEstimate
    eta: LayerEstimate
    delta: LayerEstimate
    top: LayerEstimate
    """The depth of each layer's top. It is "uncalibrated" under any layer whose δ is not known."""


@dataclass(frozen=True)
class ErrorMaps:
    """Standard errors, on columns a wavelength apart."""

    vnmo: Section
    """As a share of Vnmo."""
    eta: Section
    depth: Section
    """In metres: what the errors of Vnmo above a point, and of δ if a well ties the line, add up to."""
    resolution: Section
    """From 0 to 1: the share of the prior variance of Vnmo that the data remove."""


class _LayerMeans:
    """Each layer's mean of a field on the columns ``x``, and its mean gradient, over the ``covered`` ones."""

    def __init__(self, model: LayeredModel, x: Array, covered: Array) -> None:
        bounds, z, step = model.bounds(x)[..., None], model.z.values, model.z.step
        below, thickness = z - (bounds[1:] + bounds[:-1]) / 2, np.diff(bounds, axis=0)
        # A cell that an interface cuts is left out. A layer that holds no whole cell takes the nearest.
        whole = np.abs(below) < np.maximum((thickness - step) / 2, step / 1.9)
        present = np.clip(thickness / (THIN * model.scale.wavelength), 1e-6, 1) * covered[:, None]
        mean = whole * present / whole.sum(-1, keepdims=True).clip(1) + 1e-30
        self.mean = mean / mean.sum((1, 2), keepdims=True)
        below -= (self.mean * below).sum(-1, keepdims=True) / self.mean.sum(-1, keepdims=True)
        self.slope = self.mean * below / ((self.mean * below**2).sum((1, 2), keepdims=True) + step**2 / 12)

    def of(self, fields: Array, unit: Array | float = 1.0) -> Array:
        """``[(Vnmo, η, δ, gradient), layer]`` of ``fields[3, x, z]``. The first field is in this ``unit``."""
        return np.vstack(
            [np.tensordot(fields, self.mean, ((1, 2), (1, 2))), np.tensordot(self.slope, fields[0] * unit)]
        )


def appraise(
    final: Iteration, problem: Problem, state: WeightedPicks, is_fitted: bool = True
) -> tuple[Appraisal, ErrorMaps | None]:
    """Find each layer's means, and all the errors. ``state`` holds the picks as they fit the final model.

    A model that the user gave has no errors: its values are all "fixed". Unless the model ``is_fitted`` to
    the picks, its layers are known no better than the prior says.
    """
    model, is_given = final.model, isinstance(final.model, GivenModel)
    x = model.x[
        :: int(np.clip(model.scale.wavelength / model.x.step, 1, max(model.x.size // model.nodes.size, 1)))
    ]
    first_x, last_x = model.nodes.values[covered_nodes(final)][[0, -1]]
    covered = (np.arange(x.size) >= x.nearest(first_x)) & (np.arange(x.size) <= x.nearest(last_x))
    earth, means = model.earth(x) if is_given else model.rock(x), _LayerMeans(model, x.values, covered)
    fields, bounds = moveout_fields(earth.vp0, earth.epsilon, earth.delta), model.bounds(x.values)
    vnmo, eta, delta, gradient = means.of(fields)
    is_tied, in_rock = (
        drilled_layers(model, times_in_wells(model, problem)),
        model.z.values >= bounds[int(model.water), :, None],
    )
    cells, at_tops = model.scale.wavelength / np.array([x.step, model.z.step]), model.z.nearest(bounds[:-1])

    powers, of_layers, of_tops = (
        np.zeros((4, x.size, model.z.size)),
        np.zeros((2, 4, len(vnmo))),
        np.zeros(len(vnmo)),
    )
    count = 0
    for drawn, error in () if is_given else error_samples(model, problem, state, x.values):
        # Vp0 is Vnmo/√(1 + 2δ), and a depth at a given vertical time errs by the sum of its shares above.
        moved = (
            np.cumsum((error[0] - error[2]) * (model.z.values >= bounds[0, :, None]), axis=1) * model.z.step
        )
        averaged = gaussian_filter([drawn[0], *error[:2]], (0, *(cells * AVERAGED_OVER)), mode="nearest")
        powers += np.array([*averaged, moved]) ** 2
        of_layers += np.array([means.of(each, fields[0]) for each in (drawn, error)]) ** 2
        of_tops += moved[np.arange(x.size), at_tops][:, covered].mean(1) ** 2
        count += 1
    prior_spread, spread = np.sqrt(of_layers / max(count, 1))
    spread = spread if is_fitted else prior_spread
    is_resolved = spread**2 < (1 - LEAST_RESOLUTION) * prior_spread**2

    def is_held(name: str) -> Array:
        by_user = (getattr(problem.prior, f"{name}_error") == FIXED) & (not isinstance(model, GriddedModel))
        return np.asarray(by_user | is_given | ((np.arange(len(vnmo)) < model.water) & (name != "vnmo")))

    def estimate(
        name: str, value: Array, error: Array, is_known: Array, unit: Array | float = 1.0
    ) -> LayerEstimate:
        status = np.where(is_known & (error < RESOLVED[name] * unit), "measured", "unresolved")
        return LayerEstimate(
            value, error * ~is_held(name), tuple(np.where(is_held(name), "fixed", status).tolist())
        )

    # At a well, δ absorbs any error in Vnmo. So a tied depth does not carry the error that all picks share.
    share, is_open = np.hypot(spread[0], SHARED_ERROR[0]), ~is_tied & ~is_held("delta")
    delta_error = np.where(is_tied, np.hypot(spread[2], SHARED_ERROR[0]), DELTA_ERROR)
    tops = bounds[:, covered].mean(1)
    untied = np.r_[0, np.cumsum((np.diff(tops) * DELTA_ERROR * is_open) ** 2)]
    marking = np.r_[0, HORIZON_ERROR * model.scale.period * vnmo[:-1] / 2]
    is_calibrated = np.logical_and.accumulate(~is_open | (np.diff(tops) < THIN * model.scale.wavelength))[:-1]
    appraisal = Appraisal(
        model.layer_names,
        float(first_x),
        float(last_x),
        estimate("vnmo", vnmo, share * vnmo, is_resolved[0] & state.weight.any(), vnmo),
        estimate("gradient", gradient, spread[3], is_resolved[3], 1 / model.scale.period),
        estimate("eta", eta, np.hypot(spread[1], SHARED_ERROR[1]), is_resolved[1] & state.weight.any()),
        estimate("delta", delta, delta_error, is_tied),
        LayerEstimate(
            tops[:-1],
            np.sqrt(of_tops / max(count, 1) + untied[:-1] + marking**2),
            ("fixed", *np.where(is_calibrated, "fixed" if is_given else "measured", "uncalibrated").tolist()),
        ),
    )
    if not count:
        return appraisal, None
    powers[:3] = gaussian_filter(powers[:3], (0, *(cells * POOLED_OVER)), mode="nearest")
    powers[3] = gaussian_filter1d(powers[3], cells[0] * POOLED_OVER[0], axis=0, mode="nearest")
    below_wells = [np.interp(model.z.values, column, np.sqrt(untied)) for column in bounds.T]
    depth = np.hypot(
        np.sqrt(powers[3] / count), np.multiply(below_wells, (is_tied & ~is_held("delta")).any())
    )
    resolution = np.where(in_rock, np.clip(1 - powers[1] / (powers[0] + 1e-30), 0, 1), 1)
    maps = *(np.sqrt(powers[1:3] / count) * in_rock), depth * in_rock, resolution
    return appraisal, ErrorMaps(*(Section(values, x, model.z, "depth") for values in maps))


def covered_nodes(final: Iteration[Any]) -> Array:
    """The run of nodes that have at least half the usual weight of picks."""
    nodes = final.model.nodes
    weight = np.bincount(nodes.nearest(final.moveout.x), final.moveout.picks.weight.sum(1), nodes.size)
    weight = gaussian_filter1d(weight.astype(float), 1.0)
    first, last = np.flatnonzero(weight >= np.quantile(weight, 0.75) / 2)[[0, -1]]
    return (np.arange(nodes.size) >= first) & (np.arange(nodes.size) <= last)
