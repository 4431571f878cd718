"""Correct the solver's errors and statuses by the evidence of all the gathers, not only of its own picks."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from vtiflow._runtime import Array, doubt, record, remark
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


def model_depth_error(solved: Outcome, checked: Outcome) -> Section:
    """The standard error of depth that the fit leaves, and what the rocks refute, in metres.

    With no well it leaves δ out. ``checked`` is what ``checked_outcome`` made of the ``solved`` one.
    """
    model, appraisal = solved.final.model, solved.appraisal
    if solved.errors:
        error = solved.errors.depth
    else:
        tops = layer_bounds(appraisal, model)
        at_tops = np.r_[0, np.cumsum(np.diff(tops) * appraisal.vnmo.error / appraisal.vnmo.value)]
        if len(solved.ties["well"]):
            last = np.diff(tops)[-1] * appraisal.delta.error[-1]
            at_tops = np.r_[appraisal.top.error, np.hypot(appraisal.top.error[-1], last)]
        columns = [
            np.interp(model.z.values, bounds, at_tops) for bounds in model.bounds(model.nodes.values).T
        ]
        error = Section(np.array(columns), model.nodes, model.z, "depth")
    assert checked.refuted
    return replace(error, values=np.hypot(error.values, np.interp(error.vertical.values, *checked.refuted)))


def explain_choice(flatness: Mapping[str, Mapping[str, float]], kind: str) -> None:
    """Say why the final model is of this ``kind``, from the ``flatness`` of each kind that was weighed."""
    if "vti" not in flatness:
        return
    layers, grids = flatness["vti"], [found for name, found in flatness.items() if name != "vti"]
    record(layers_bent_percent=round(100 * layers["bent"], 1))
    opening = f"The layers left clear residual moveout in {layers['bent']:.0%} of the image"
    if not grids:
        why = "and under level ground and gentle beds" if layers.get("level_land") else "so"
        remark(f"{opening}, {why} no grid was tried.")
        return
    record(semblance_of_layers_and_grid=np.round([layers["semblance"], grids[0]["semblance"]], 3))
    remark(
        f"{opening}, so a grid was tried. The mean semblance of all the gathers is {layers['semblance']:.3f} "
        f"with the layers and {grids[0]['semblance']:.3f} with the grid, so the "
        f"{'layers were' if kind == 'vti' else 'grid was'} kept."
        + " Only the grid has the tilted axis that the picks ask for."
        * bool(grids[0].get("tilted"))
    )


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
