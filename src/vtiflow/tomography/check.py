"""Correct the solver's errors and statuses by the evidence of all the gathers, not only of its own picks."""

from dataclasses import replace

import numpy as np

from vtiflow._runtime import Array, doubt, record
from vtiflow.data import DEPTH_TOLERANCE, ModelCheck, Section, Survey
from vtiflow.tomography.appraisal import RESOLVED, Appraisal, LayerEstimate
from vtiflow.tomography.outcome import Outcome, record_what_is_known
from vtiflow.tomography.plausibility import against_the_rocks, against_the_water_depth, layer_bounds
from vtiflow.tomography.setup import DELTA_ERROR, ETA_ERROR, VNMO_ERROR
from vtiflow.tomography.tables import layer_table

LEAST_PICKED = 0.5
"""The share of the full-fold line that must have picks. Elsewhere the model is only carried along."""


def checked_outcome(outcome: Outcome, check: ModelCheck, survey: Survey) -> Outcome:
    """Widen the errors of ``outcome`` and lower its statuses where ``check`` shows that the gathers are not
    flat.

    The table of layers is made again to match. The run is also doubted if too little of the line was picked,
    or if the model is not plausible.
    """
    _doubt_the_picks(outcome, check)
    model = outcome.final.model
    appraisal, at_bases = against_the_rocks(outcome.appraisal, model, bool(len(outcome.ties["well"])))
    refuted = np.r_[0, np.hypot(at_bases, against_the_water_depth(appraisal, model, survey, check))]
    appraisal = widen_errors(appraisal, model.scale.period, check)
    top = _widened(appraisal.top, refuted[:-1], DEPTH_TOLERANCE * appraisal.top.value)
    appraisal = replace(appraisal, top=top)
    record_what_is_known(appraisal)
    layers = layer_table(appraisal, survey)
    return replace(
        outcome, appraisal=appraisal, layers=layers, refuted=(layer_bounds(appraisal, model), refuted)
    )


def model_depth_error(checked: Outcome) -> Section:
    """The standard error of depth that the fit leaves, and what the rocks refute, in metres.

    With no well it leaves δ out. A model that the user gave has no error of its own.
    """
    model = checked.final.model
    none = Section(np.zeros((model.nodes.size, model.z.size)), model.nodes, model.z, "depth")
    error = checked.errors.depth if checked.errors else none
    assert checked.refuted
    return replace(error, values=np.hypot(error.values, np.interp(error.vertical.values, *checked.refuted)))


def widen_errors(appraisal: Appraisal, period: float, check: ModelCheck) -> Appraisal:
    """Widen each layer's errors by the share of it in which the gathers are not flat.

    Where they are not, a parameter is known no better than before tomography. If that is a share u of a
    layer, the layer's mean takes u² of that error, since small patches err in both directions. A wavelet that
    is late by d seconds lowers Vnmo at time t by the share d/2t, and deepens every boundary.
    """
    share, bounds, delay = check.unconfirmed, check.times, check.delay
    velocity = np.hypot(share**2 * VNMO_ERROR, delay / np.maximum(bounds[:-1] + bounds[1:], 1e-9))
    thickness = np.diff(appraisal.top.value)
    depth = np.hypot(np.cumsum(thickness * velocity[:-1]), delay * appraisal.vnmo.value[:-1] / 2)

    def of_layer(name: str, extra: Array, unit: Array | float = 1.0) -> LayerEstimate:
        # If the gathers contradict most of a layer, the limit is zero, so nothing in it counts as measured.
        return _widened(getattr(appraisal, name), extra * unit, RESOLVED[name] * unit * (share <= 0.5))

    return replace(
        appraisal,
        vnmo=of_layer("vnmo", velocity, appraisal.vnmo.value),
        gradient=of_layer("gradient", share**2 * 2 * RESOLVED["gradient"], 1 / period),
        eta=of_layer("eta", share**2 * ETA_ERROR),
        delta=of_layer("delta", np.minimum(velocity, DELTA_ERROR)),
        top=_widened(appraisal.top, np.r_[0, depth], DEPTH_TOLERANCE * appraisal.top.value),
    )


def _widened(estimate: LayerEstimate, extra: Array, limit: Array | float) -> LayerEstimate:
    status = np.array(estimate.status, object)
    error = np.where(status == "fixed", estimate.error, np.hypot(estimate.error, extra))
    status[(status == "measured") & (extra > limit)] = "unresolved"
    return LayerEstimate(estimate.value, error, tuple(status))


def _doubt_the_picks(outcome: Outcome, check: ModelCheck) -> None:
    moveout, nodes = outcome.final.moveout, outcome.final.model.nodes
    picked = nodes.nearest(moveout.x[(moveout.picks.weight > 0).sum(1) > 1])
    share = float(np.isin(nodes.nearest(check.full_fold_x), picked).mean())
    record(picked_line_percent=round(100 * share))
    if 0 < share < LEAST_PICKED:
        doubt(
            f"Tomography could pick reflections along only {share:.0%} of the line, and elsewhere the model "
            "is carried along from there. Give --horizons that follow clear reflections, or --velocities."
        )
