"""What a model must also meet, however flat its gathers: the range of real rocks, and the water's depth.

A fit finds some value for whatever it is given. The wrong well gives a δ that no rock has, with a small error
and flat gathers, so such a value is evidence against the data and not a measurement.
"""

from dataclasses import replace

import numpy as np

from vtiflow._runtime import Array, doubt
from vtiflow.data import DEPTH_TOLERANCE, FINEST_PERIODS, ModelCheck, Survey
from vtiflow.medium import ETA_BOUNDS
from vtiflow.tomography.appraisal import Appraisal, LayerEstimate
from vtiflow.tomography.setup import VNMO_ERROR
from vtiflow.velocity_model import DepthModel

LAYER_DELTA = (-0.12, 0.3)
"""The δ of a layer as thick as seismic waves resolve. Only single samples go further (Thomsen, 1986)."""
MEAN_DELTA = (-0.05, 0.2)
"""The δ of all the rock above a reflector, in which beds of either sign partly cancel."""
LAYER_ETA = (ETA_BOUNDS[0] + 0.03, ETA_BOUNDS[1] - 0.1)
"""An η outside this range has run up against the bounds of the fit."""
LAYER_VNMO = (0.0, 7500.0)
"""In m/s. No rock of the crust is faster."""


def against_the_rocks(appraisal: Appraisal, model: DepthModel, has_ties: bool) -> tuple[Appraisal, Array]:
    """Doubt each value of the ``appraisal`` that no rock has, and count it as measured no longer.

    Also returns the metres by which each layer's base may be out for that.
    """
    names, thickness = np.array(appraisal.names), np.diff(layer_bounds(appraisal, model))
    share = np.zeros(len(names))
    if has_ties and (found := _odd_delta(appraisal, thickness)):
        doubt(
            f"The well does not fit the seismic: to tie it takes δ = {found}, which is outside what rocks "
            "do, so do not rely on the depths. Check that it is the right well at the right CDP, the unit "
            "and datum of its depths, and whether its times are one-way. If all that holds, the seismic "
            "velocities may follow multiples."
        )
        # Every tie is to the same well, so none of its δ stands.
        share = np.abs(np.sqrt(1 + 2 * appraisal.delta.value) - 1) * _is(appraisal.delta, "fixed", False)
        appraisal = replace(appraisal, delta=_withdrawn(appraisal.delta, share > 0, share))
    if (odd := _outside(appraisal.vnmo, LAYER_VNMO)).any():
        doubt(
            f"The velocity reaches {appraisal.vnmo.value[odd].max():.0f} m/s in {', '.join(names[odd])}, "
            "faster than any rock, so do not rely on the depths from there down. Check the unit of the "
            "offsets and the sample interval with `vtiflow inspect`, and the velocity picks in the report."
        )
        share = np.maximum(share, odd * VNMO_ERROR)
        appraisal = replace(appraisal, vnmo=_withdrawn(appraisal.vnmo, odd, share * appraisal.vnmo.value))
    if (odd := _outside(appraisal.eta, LAYER_ETA)).any():
        doubt(
            f"η is at the limit of what rocks do in {', '.join(names[odd])}, so do not rely on η or ε there. "
            "The far offsets may hold multiples or refractions, or a velocity boundary may lack its horizon. "
            "Look at the image gathers, and give --horizons on the main boundaries."
        )
        appraisal = replace(appraisal, eta=_withdrawn(appraisal.eta, odd, appraisal.eta.value))
    return appraisal, np.cumsum(share * thickness)


def against_the_water_depth(
    appraisal: Appraisal, model: DepthModel, survey: Survey, check: ModelCheck
) -> float:
    """Doubt a sea floor that is not at the ``survey``'s water depth, and return the metres between them."""
    if survey.water_depth is None or not model.water:
        return 0.0
    x = check.full_fold_x
    imaged, given = model.bounds(x)[1], np.interp(x, survey.x.values, survey.water_depth)
    miss = float(np.median(imaged - given))
    finest = FINEST_PERIODS * check.period * appraisal.vnmo.value[0]
    if abs(miss) <= max(DEPTH_TOLERANCE * float(np.median(given)), finest):
        return 0.0
    digits = max(1 - int(np.floor(np.log10(abs(miss)))), 0)
    doubt(
        f"The sea floor is imaged at {np.median(imaged):.{digits}f} m, but the water depth is "
        f"{np.median(given):.{digits}f} m, so every reflector may be {abs(miss):.{digits}f} m too "
        f"{'deep' if miss > 0 else 'shallow'}. Check the headers' water depth and its unit, the recording "
        "delay, and that the first horizon is the sea floor."
    )
    return abs(miss)


def layer_bounds(appraisal: Appraisal, model: DepthModel) -> Array:
    """The mean depth of each layer's top, and last of the model's base, in metres."""
    return np.asarray(np.maximum.accumulate(np.r_[appraisal.top.value, model.z.end]))


def _odd_delta(appraisal: Appraisal, thickness: Array) -> str:
    """The δ that is out of range and where it is, in words; empty if there is none."""
    delta = appraisal.delta
    if (odd := _outside(delta, LAYER_DELTA)).any():
        worst = int(np.argmax(odd * np.abs(delta.value)))
        return f"{delta.value[worst]:.2f} in the layer under {appraisal.names[worst]}"
    measured = _is(delta, "measured")
    above = np.logical_or.accumulate(measured[::-1])[::-1] & _is(delta, "fixed", False)
    if measured.sum() < 2 or not (weight := above * thickness).any():
        return ""
    mean, error = (np.average(each, weights=weight) for each in (delta.value, delta.error))
    is_odd = not MEAN_DELTA[0] - error < mean < MEAN_DELTA[1] + error
    return f"{mean:.2f} on average over all the rock that it drills" if is_odd else ""


def _is(estimate: LayerEstimate, status: str, wanted: bool = True) -> Array:
    return np.asarray((np.array(estimate.status) == status) == wanted)


def _outside(estimate: LayerEstimate, limits: tuple[float, float]) -> Array:
    """Which layers were fitted to a value that lies outside the ``limits`` by more than its error."""
    beyond = np.maximum(limits[0] - estimate.value, estimate.value - limits[1])
    return np.asarray((beyond > estimate.error) & _is(estimate, "fixed", False))


def _withdrawn(estimate: LayerEstimate, where: Array, extra: Array) -> LayerEstimate:
    status = np.where(where, "unresolved", estimate.status)
    return LayerEstimate(estimate.value, np.hypot(estimate.error, where * extra), tuple(status.tolist()))
