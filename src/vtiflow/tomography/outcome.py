"""The two models that the loop hands on, and what can be said of them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from vtiflow._runtime import Array, doubt, record, remark, warn
from vtiflow.data import Diffractors, Line, Survey
from vtiflow.tomography.appraisal import Appraisal, LayerEstimate, appraise
from vtiflow.tomography.epsilon_gather import EpsilonGather, clearest_gather
from vtiflow.tomography.far_offsets import moveout_by_horizon
from vtiflow.tomography.grid.error_maps import ErrorMaps, appraise_grid, error_maps
from vtiflow.tomography.grid.rounds import Round, grid_problem
from vtiflow.tomography.iteration import Iteration
from vtiflow.tomography.loop import CLEAR_AXIS
from vtiflow.tomography.setup import Setup
from vtiflow.tomography.tables import Columns, diffractor_table, layer_table, tie_table
from vtiflow.tomography.vti_start import scan_epsilon
from vtiflow.velocity_model import GivenModel, GriddedModel, LayeredModel, with_interfaces
from vtiflow.velocity_model.inversion import (
    HorizonScan,
    demigrate_interfaces,
    error_samples,
    fit_reflections,
    weigh_locally,
    weigh_picks,
)

MODEL_NAMES = {"vti": "layers", "refined": "layers refined on a grid", "grid": "grid", "given": "given"}
"""What the summary calls each kind of final model."""


@dataclass(frozen=True)
class Outcome:
    """The result of tomography: the flattest isotropic and VTI models, and what is known of their
    accuracy.
    """

    isotropic: LayeredModel
    final: Iteration
    misfits: dict[str, Sequence[float]]
    """Each iteration's residual moveout in seconds, by the kind of model."""
    trust: Array
    """The weight that the solver gives each of the final facets, from 0 to 1."""
    scans: tuple[HorizonScan, ...]
    """The ε scan of each layer in the final model: a check that does not use the picks."""
    appraisal: Appraisal
    layers: Columns
    ties: Columns
    diffractors: Columns
    """The three tables that are delivered."""
    errors: ErrorMaps | None = None
    """Of a model that was fitted on a grid."""
    example: EpsilonGather | None = None
    """The gather behind the clearest peak of the ε scans."""
    refuted: tuple[Array, Array] | None = None
    """Depths, and the metres by which each may be out for what the rocks or the water's depth contradict."""


def final_models(
    line: Line,
    isotropic: Iteration,
    final: Iteration,
    misfits: Mapping[str, Sequence[float]],
    setup: Setup,
    diffractors: Diffractors,
    layered: LayeredModel | None = None,
    kind: str = "vti",
) -> Outcome:
    """Appraise the final model, compare it with the wells, place the diffractors in it, and record the
    findings.

    Parameters
    ----------
    isotropic, final : the flattest iteration of the isotropic loop, and the one that is handed on.
    misfits : the mean residual moveout of every iteration in seconds, by the kind of model.
    layered : the layered model whose horizons divide a gridded ``final`` model into named layers.
    kind : that of ``final``: "vti" for layers, or else "grid", "refined" or "given".
    """
    survey, errors, example, scans = line.survey, None, None, list[HorizonScan]()
    if isinstance(final.model, GriddedModel):
        final, appraisal, trust, errors = _appraised_grid(
            line, final, setup, layered or isotropic.model, kind
        )
    else:
        rays, layers = (
            demigrate_interfaces(final.model),
            range(int(final.model.water), len(final.model.names)),
        )
        scans = [scan_epsilon(line, final.model, rays, layer) for layer in layers]
        example = clearest_gather(line, final.model, rays, scans)
        problem = setup.problem(final.moveout.picks, "vti")
        state = weigh_picks(problem, fit_reflections(final.model, problem.picks))
        appraisal, trust = appraise(final, problem, state), state.weight.sum(1)
    ties = tie_table(isotropic.model, final.model, setup, survey)
    if kind == "given":
        remark("The given model was migrated as it stands, so no error is stated for it.")
    elif np.isnan(final.misfit):
        doubt(
            "No reflection could be followed across offset, so the depth model is the starting one. Give "
            "--horizons that follow clear reflections, or --velocities."
        )
    else:
        remark(
            f"Tomography used {(final.moveout.picks.weight > 0).sum()} automatic picks on "
            f"{len(final.moveout.x)} reflector facets."
        )
        record(pick_misfit_ms=round(1000 * final.misfit, 2))
    record(isotropic_iterations=len(misfits["iso"]) - 1, vti_iterations=len(misfits.get("vti", [0])) - 1)
    record(depth_model=MODEL_NAMES[kind])
    _explain_axis(final.model, setup.axis)
    for key, model in (("moveout_iso_m", isotropic.model), ("moveout_at_picks_m", final.model)):
        if kind in ("grid", "given"):
            break  # its facets are not picked on the horizons
        if found := [far for far in moveout_by_horizon(model, final.moveout) if np.isfinite(far)]:
            record(**{key: round(max(found), 1)})
    for key in ("mistie_before_m", "mistie_after_m") if len(ties["well"]) else ():
        record(**{key: round(float(np.sqrt(np.mean(np.square(np.array(ties[key], float))))), 1)})
    _warn_of_what_is_unknown(appraisal, survey, bool(len(ties["well"])))
    return Outcome(
        isotropic.model, final, dict(misfits), trust / (trust.max(initial=0) or 1), tuple(scans),
        appraisal, layer_table(appraisal, survey), ties,
        diffractor_table(final.model, diffractors, survey), errors, example,
    )  # fmt: skip


def _appraised_grid(
    line: Line, final: Iteration[Any], setup: Setup, layered: LayeredModel, kind: str
) -> tuple[Iteration, Appraisal, Array, ErrorMaps | None]:
    """``final`` with all the horizons in it, its appraisal, the weight of each facet, and its error maps."""
    model, moveout = final.model, final.moveout
    problem = grid_problem(line, model, moveout.picks, setup, Round(kind, 0, 0))
    state = weigh_locally(problem, fit_reflections(model, problem.picks))
    earths, errors, maps = *np.empty((2, 0, *model.grid.shape)), None
    if not isinstance(model, GivenModel):
        earths, errors = error_samples(model, problem, state)
        maps = error_maps(model, earths, errors, any(len(w.checkshot_depth) or w.tops for w in setup.wells))
    # The last entry serves both a bed, whose horizon is −1, and the layer under every interface.
    number = np.array([*map(layered.names.index, model.names), len(layered.names)])
    picks = replace(moveout.picks, deepest=number[moveout.picks.deepest])
    moveout = replace(
        moveout, picks=picks, horizon=np.where(moveout.horizon < 0, -1, number[moveout.horizon])
    )
    final = Iteration(with_interfaces(model, layered), moveout, final.misfit)
    return final, appraise_grid(final, problem, earths, errors), state.weight.sum(1), maps


def _explain_axis(model: LayeredModel, asked: str) -> None:
    axis = "vertical" if model.tilt is None else "given" if asked == "given" else "normal to the beds"
    record(symmetry_axis=axis)
    if isinstance(model, GriddedModel) and (ratio := model.tilted_misfit) is not None:
        record(misfit_of_tilted_over_vertical_axis=round(ratio, 3))
        remark(
            f"An axis normal to the beds left {ratio:.0%} of the misfit that a vertical one did, so the axis "
            f"is {axis}. tomography.symmetry_axis overrules this."
        )
        # Migration resolves no less than half a wavelength along the line.
        if abs(ratio - 1) < CLEAR_AXIS and (shift := sideslip(model)) > model.scale.wavelength / 2:
            doubt(
                f"What lies under the dipping beds may be misplaced sideways by {shift:.3g} m, since the "
                "gathers hardly tell a tilted symmetry axis from a vertical one. Set "
                "tomography.symmetry_axis to bedding if those beds are shale, and otherwise to vertical."
            )


def sideslip(model: LayeredModel) -> float:
    """The metres by which an axis normal to the beds would move the deepest horizon along the line.

    A wave that goes straight down at an angle θ to the axis drifts by d ln V/dθ for each metre.
    The result holds for the tenth of the line in which it is largest.
    """
    x = model.x[:: model.x.stride(200)]
    earth, bounds = model.earth(x), model.bounds(x.values)[:-1]
    slopes, z = np.gradient(bounds, x.step, axis=1), earth.z.values
    dip = np.arctan([np.interp(z, *column) for column in zip(bounds.T, slopes.T, strict=True)])
    drift = np.sin(2 * dip) * (earth.delta + 2 * (earth.epsilon - earth.delta) * np.sin(dip) ** 2)
    return float(np.quantile(np.abs((drift * (z < bounds[-1, :, None])).sum(1)), 0.9) * earth.z.step)


def record_what_is_known(appraisal: Appraisal) -> None:
    """Keep the sentences on which parameters the data decided, for the top of the report."""

    resolved, assumed = [], []
    estimates = {"Interval NMO velocity": appraisal.vnmo, "η": appraisal.eta, "δ": appraisal.delta}
    for label, estimate in estimates.items():
        if found := ", ".join(_with_status(appraisal.names, estimate, "measured")):
            resolved.append(f"{label} is measured in: {found}.")
        if open_ := ", ".join(_with_status(appraisal.names, estimate, "unresolved")):
            assumed.append(f"{label} is not resolved, so its value is not a finding, in: {open_}.")
    record(resolved=resolved, assumed=assumed)


def _with_status(names: Sequence[str], estimate: LayerEstimate, status: str) -> list[str]:
    return [name for name, own in zip(names, estimate.status, strict=False) if own == status]


def _warn_of_what_is_unknown(appraisal: Appraisal, survey: Survey, has_ties: bool) -> None:
    calibrated = has_ties or "uncalibrated" not in appraisal.top.status
    record(depths_calibrated=calibrated)
    if not calibrated:
        warn(
            "No well ties the line, and surface P waves cannot measure δ: it is taken as zero. Depths and "
            "Vp0 are uncalibrated, and too great by about 1% for each 0.01 of the true δ."
        )
    if deep := _with_status(appraisal.names[:-1], appraisal.eta, "unresolved"):
        warn(
            f"η, and so ε, cannot be resolved in {len(deep)} of the {len(appraisal.names) - 1} layers "
            f"({', '.join(deep)}). "
            "That takes clear reflections at offsets beyond 1.5 times their depth; the longest here is "
            f"{survey.max_offset:.0f} m."
        )
