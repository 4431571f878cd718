"""The two models that the loop hands on, and what can be said of them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from vtiflow._runtime import Array, doubt, record, remark, warn
from vtiflow.data import Diffractors, Line, Section, Survey
from vtiflow.signal import Comparison
from vtiflow.tomography.appraisal import Appraisal, ErrorMaps, LayerEstimate, appraise
from vtiflow.tomography.epsilon_gather import EpsilonGather, clearest_gather
from vtiflow.tomography.far_offsets import moveout_by_horizon
from vtiflow.tomography.iteration import Iteration
from vtiflow.tomography.rounds import dense_problem
from vtiflow.tomography.schedule import Progress, concluded
from vtiflow.tomography.setup import Setup
from vtiflow.tomography.tables import Columns, diffractor_table, layer_table, tie_table
from vtiflow.tomography.vti_start import scan_epsilon
from vtiflow.velocity_model import LayeredModel
from vtiflow.velocity_model.inversion import HorizonScan, demigrate_interfaces, fit_reflections, weigh_picks

MODEL_NAMES = {"start": "starting layers", "vti": "layers", "grid": "grid", "given": "given"}
"""What the summary calls each kind of final model."""
TRIALS = {
    "vti": ("layers", "Fitting the layers"),
    "grid": ("grid", "Freeing the splines"),
    "rough": ("rough", "Letting the rock change quickly along its beds"),
    "tilt": ("tilt", "Tilting the axis with the beds"),
}
"""What the summary and the report call each test on the held-out shots."""
FLAT_STRETCH = 0.5
"""A fitted model of even beds flattens offsets out to this stretch, and they cancel leftover multiples."""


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
    """The ε scan of each layer of ``scanned``, the VTI layers: a check that does not use the picks."""
    scanned: LayeredModel | None
    appraisal: Appraisal
    layers: Columns
    ties: Columns
    diffractors: Columns
    """The three tables that are delivered."""
    errors: ErrorMaps | None = None
    """Of a model that was fitted."""
    multiples: Section | None = None
    """From 0 to 1: how much of what was picked about each point is multiples."""
    example: EpsilonGather | None = None
    """The gather behind the clearest peak of the ε scans."""
    refuted: tuple[Array, Array] | None = None
    """Depths, and the metres by which each may be out for what the rocks or the water's depth contradict."""
    max_stretch: float = 0.0
    """The stretch to which the final model's gathers can be stacked, if that is beyond the line's own."""

    def with_its_mute(self, line: Line) -> Line:
        """The ``line`` with the stretch mute for an image through the final model."""
        widest = max(line.survey.max_stretch, self.max_stretch)
        return replace(line, survey=replace(line.survey, max_stretch=widest))


def final_models(line: Line, setup: Setup, progress: Progress, diffractors: Diffractors) -> Outcome:
    """Conclude the schedule, appraise its model, tie it to the wells, and place the ``diffractors`` in it."""
    is_dense, survey = progress.kind not in ("iso", "vti"), line.survey
    progress = concluded(line, progress)
    final, isotropic, kind, misfits = progress.best, progress.isotropic, progress.kind, progress.misfits
    assert final is not None and isotropic is not None
    picks = final.moveout.picks
    problem = (
        dense_problem(line, final.model, picks, setup, progress.prior, progress.has_won("rough"))
        if is_dense
        else setup.problem(picks, "vti")
    )
    state = weigh_picks(problem, fit_reflections(final.model, picks))
    (appraisal, errors), trust = appraise(final, problem, state, kind != "start"), state.weight.sum(1)
    trials = {name: Comparison(*found) for name, found in progress.trials.items()}
    if (
        errors
        and progress.rival
        and (lost := trials.get(progress.rival[0]))
        and not (lost.is_better or lost.is_worse)
    ):
        errors = replace(errors, depth=_with_difference(errors.depth, final.model, progress.rival[1]))
    scanned, scans, example = progress.layers if is_dense else final.model, list[HorizonScan](), None
    if scanned is not None:
        rays = demigrate_interfaces(scanned)
        scans = [
            scan_epsilon(line, scanned, rays, layer)
            for layer in range(int(scanned.water), len(scanned.names))
        ]
        example = clearest_gather(line, scanned, rays, scans)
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
    _explain_trials(trials, kind)
    _explain_axis(final.model, setup.axis, trials.get("tilt"))
    for key, model in (("moveout_iso_m", isotropic.model), ("moveout_at_picks_m", final.model)):
        if found := [far for far in moveout_by_horizon(model, final.moveout) if np.isfinite(far)]:
            record(**{key: round(max(found), 1)})
    for key in ("mistie_before_m", "mistie_after_m") if len(ties["well"]) else ():
        record(**{key: round(float(np.sqrt(np.mean(np.square(np.array(ties[key], float))))), 1)})
    _warn_of_what_is_unknown(appraisal, survey, bool(len(ties["well"])))
    return Outcome(
        isotropic.model, final, dict(misfits), trust / (trust.max(initial=0) or 1), tuple(scans), scanned,
        appraisal, layer_table(appraisal, survey), ties,
        diffractor_table(final.model, diffractors, survey), errors, progress.multiples, example,
        max_stretch=FLAT_STRETCH * (kind in ("vti", "grid") and not progress.has_won("rough")),
    )  # fmt: skip


def _with_difference(error: Section, model: LayeredModel, rival: LayeredModel) -> Section:
    """The ``error`` of depth, widened to a ``rival`` that the held-out shots cannot tell from the model."""
    x, z = error.x.values, error.vertical.values
    times, others = (each.rock(error.x).vertical_time(x) for each in (model, rival))
    apart = [np.interp(time, other, z, right=np.nan) - z for time, other in zip(times, others, strict=True)]
    return replace(error, values=np.hypot(error.values, np.nan_to_num(apart) / 2 * (error.values > 0)))


def _explain_trials(trials: dict[str, Comparison], kind: str) -> None:
    record(
        held_out_tests={
            TRIALS[name][0]: np.round(np.minimum(found, 1), 4).tolist() for name, found in trials.items()
        }
    )
    for name, found in trials.items():
        if np.isfinite(found.error):
            result = "a gain" if found.is_better else "a loss" if found.is_worse else "no more than chance"
            remark(
                f"{TRIALS[name][1]} took the match to the held-out shots from {found.before:.3f} to "
                f"{found.after:.3f} ± {found.error:.3f}, which is {result}."
            )
    if kind == "start":
        remark("Tomography predicted those shots no better than the starting model did, so that was kept.")


def _explain_axis(model: LayeredModel, asked: str, trial: Comparison | None) -> None:
    record(
        symmetry_axis="vertical"
        if model.tilt is None
        else "given"
        if asked == "given"
        else "normal to the beds"
    )
    # Migration resolves no less than half a wavelength along the line.
    if (
        trial
        and not (trial.is_better or trial.is_worse)
        and (shift := sideslip(model)) > model.scale.wavelength / 2
    ):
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
            "That takes reflections that stay clear to offsets of 1.5 times their depth; the spread is "
            f"{survey.max_offset:.0f} m."
        )
