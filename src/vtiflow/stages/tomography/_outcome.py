"""The two models that the loop hands on, and what can be said of them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from vtiflow.core._axis import Array
from vtiflow.core._diffractors import Diffractors
from vtiflow.core._horizons import Horizons
from vtiflow.core._layered import LayeredModel
from vtiflow.core._line import Line
from vtiflow.core._notes import record, remark, warn
from vtiflow.core._survey import Survey
from vtiflow.inversion._horizon_scan import Scan
from vtiflow.inversion._interfaces import demigrate_interfaces
from vtiflow.inversion._reflections import fit_reflections
from vtiflow.inversion._scatterers import locate
from vtiflow.inversion._solver import weigh
from vtiflow.inversion._well_tie import well_ties
from vtiflow.stages.tomography._appraisal import Appraisal, Estimate, appraise
from vtiflow.stages.tomography._iteration import Iteration
from vtiflow.stages.tomography._picking import Moveout
from vtiflow.stages.tomography._setup import Setup
from vtiflow.stages.tomography._vti_start import scan_epsilon

Columns = dict[str, Sequence[str] | Array]


@dataclass(frozen=True)
class Outcome:
    isotropic: LayeredModel
    final: Iteration
    misfits: dict[str, Sequence[float]]
    """Each iteration's residual moveout in seconds, for "iso" and "vti"."""
    trust: Array
    """The weight that the solver gives each of the final facets, from 0 to 1."""
    scans: tuple[Scan, ...]
    """The ε scan of each layer in the final model: a check that does not use the picks."""
    appraisal: Appraisal
    layers: Columns
    ties: Columns
    diffractors: Columns
    """The three tables that are delivered."""


def conclude(
    line: Line,
    isotropic: Iteration,
    final: Iteration,
    misfits: Mapping[str, Sequence[float]],
    setup: Setup,
    diffractors: Diffractors,
) -> Outcome:
    """Appraise the final model, tie it to the wells, place the diffractors in it, and say what was found."""
    survey, rays = line.survey, demigrate_interfaces(final.model)
    scans = tuple(
        scan_epsilon(line, final.model, rays, layer)
        for layer in range(int(final.model.water), len(final.model.names))
    )
    problem = setup.problem(final.moveout.picks, "vti")
    appraisal, trust = (
        appraise(final, problem),
        weigh(problem, fit_reflections(final.model, problem.picks)).weight.sum(1),
    )
    ties = _tie_table(isotropic.model, final.model, setup)
    if np.isnan(final.misfit):
        warn("No reflection could be followed across offset, so the depth model is the starting one.")
    else:
        remark(
            f"Tomography used {(final.moveout.picks.weight > 0).sum()} automatic picks on "
            f"{len(final.moveout.x)} reflector facets."
        )
        record(residual_moveout_ms=round(1000 * final.misfit, 2))
    record(isotropic_iterations=len(misfits["iso"]) - 1, vti_iterations=len(misfits["vti"]) - 1)
    for name, model in (("iso", isotropic.model), ("vti", final.model)):
        if found := [far for far in moveout_by_horizon(model, final.moveout) if np.isfinite(far)]:
            record(**{f"moveout_{name}_m": round(max(found), 1)})
    if len(ties["well"]):
        record(
            **{
                key: round(float(np.sqrt(np.mean(np.square(np.array(ties[key], float))))), 1)
                for key in ("mistie_before_m", "mistie_after_m")
            }
        )
    _say_what_is_known(appraisal, survey, bool(len(ties["well"])))
    return Outcome(
        isotropic.model, final, dict(misfits), trust / (trust.max(initial=0) or 1), scans,
        appraisal, _layer_table(appraisal, survey), ties,
        _diffractor_table(final.model, diffractors, survey),
    )  # fmt: skip


def interfaces(model: LayeredModel, confidence: Array) -> Horizons:
    return Horizons(model.names, model.x, model.depth, "depth", confidence)


def far_offset_moveout(model: LayeredModel, moveout: Moveout) -> Array:
    """For each facet, the depth of its farthest good picks less that of its nearest, in this model."""
    picks, fit = moveout.picks, fit_reflections(model, moveout.picks)
    weight = picks.weight * fit.found * (picks.weight > picks.weight.max(1, keepdims=True) / 2)
    offset = np.where(weight > 0, picks.right - picks.left, 0)
    share, depth = (
        offset / (offset.max(1, keepdims=True) + 1e-9),
        np.nan_to_num(fit.residual / fit.rays.by_depth),
    )
    near, far = (
        (w * depth).sum(1) / np.where(w.any(1), w.sum(1), np.nan)
        for w in (weight * (share <= 0.4), weight * (share > 0.7))
    )
    return np.asarray(far - near)


def moveout_by_horizon(model: LayeredModel, moveout: Moveout) -> tuple[float, ...]:
    """The median size of ``far_offset_moveout`` along each horizon; NaN where it was not picked."""
    far = np.abs(far_offset_moveout(model, moveout))
    picked = (far[(moveout.horizon == k) & np.isfinite(far)] for k in range(len(model.names)))
    return tuple(float(np.median(values)) if len(values) else np.nan for values in picked)


def _layer_table(appraisal: Appraisal, survey: Survey) -> Columns:
    def columns(name: str, unit: str, estimate: Estimate, digits: int) -> Columns:
        value, error = (np.round(part, digits) + 0.0 for part in (estimate.value, estimate.error))
        return {name + unit: value, f"{name}_error{unit}": error, f"{name}_status": estimate.status}

    vnmo, eta, delta = appraisal.vnmo.value, appraisal.eta.value, appraisal.delta.value
    first, last = np.rint(survey.cdp_at(np.array([appraisal.first_x, appraisal.last_x]))).astype(int)
    return {
        "layer": appraisal.names,
        **columns("top_depth", "_m", appraisal.top, 1),
        **columns("vnmo", "_m_s", appraisal.vnmo, 1),
        **columns("gradient", "_per_s", appraisal.gradient, 3),
        **columns("eta", "", appraisal.eta, 4),
        **columns("delta", "", appraisal.delta, 4),
        "vp0_m_s": np.round(vnmo / np.sqrt(1 + 2 * delta), 1),
        "epsilon": np.round(delta + eta * (1 + 2 * delta), 4) + 0.0,
        "first_cdp": np.full(len(vnmo), first),
        "last_cdp": np.full(len(vnmo), last),
    }


def _tie_table(isotropic: LayeredModel, final: LayeredModel, setup: Setup) -> Columns:
    wells, markers, depths = [], [], [np.empty((3, 0))]
    for well in setup.wells:
        before, after = (well_ties(model, well, setup.datum) for model in (isotropic, final))
        if well.tops and (strangers := [top for top in well.tops if top not in after.labels]):
            remark(
                f"No horizon bears the name of these tops of {well.name}, so they were not tied: "
                f"{', '.join(strangers)}."
            )
        shown = after.inside & before.inside
        wells += [well.name] * int(shown.sum())
        markers += [label or "check shot" for label, kept in zip(after.labels, shown, strict=True) if kept]
        depths.append(np.array([after.drilled, before.modelled, after.modelled])[:, shown] - setup.datum)
    drilled, before_m, after_m = np.hstack(depths)
    numbers = {"well_depth_m": drilled, "isotropic_depth_m": before_m, "vti_depth_m": after_m}
    numbers |= {"mistie_before_m": before_m - drilled, "mistie_after_m": after_m - drilled}
    return {
        "well": wells,
        "marker": markers,
        **{name: values.round(1) + 0.0 for name, values in numbers.items()},
    }


def _diffractor_table(model: LayeredModel, diffractors: Diffractors, survey: Survey) -> Columns:
    placed = locate(model, diffractors)
    x, z, misfit = np.array([(point.x, point.z, point.misfit) for point in placed]).reshape(-1, 3).T
    return {
        "cdp": survey.cdp_at(x).round(1),
        "depth_m": z.round(1),
        "x_m": x.round(1),
        "twt_ms": (1000 * diffractors.time).round(1),
        "quality": diffractors.quality.round(2),
        "picks": np.array([len(point.weight) for point in placed], int),
        "misfit_ms": (1000 * misfit).round(2),
    }


def _say_what_is_known(appraisal: Appraisal, survey: Survey, has_ties: bool) -> None:
    def layers(estimate: Estimate, status: str) -> str:
        return ", ".join(
            name for name, own in zip(appraisal.names, estimate.status, strict=True) if own == status
        )

    resolved, assumed = [], []
    for label, estimate, fallback in (
        ("Interval NMO velocity", appraisal.vnmo, "the stacking velocities"),
        ("η", appraisal.eta, "zero or the layers beside it"),
        ("δ", appraisal.delta, "zero"),
    ):
        if found := layers(estimate, "measured"):
            resolved.append(f"{label} is measured in: {found}.")
        if open_ := layers(estimate, "unresolved"):
            assumed.append(f"{label} is not resolved, and stays near {fallback}, in: {open_}.")
    record(resolved=resolved, assumed=assumed)
    if not has_ties and "uncalibrated" in appraisal.top.status:
        warn(
            "No well ties the line, and surface P waves cannot measure δ: it is taken as zero. Depths and "
            "Vp0 are "
            "uncalibrated, and too great by about 1% for each 0.01 of the true δ."
        )
    deep = [
        name
        for name, status in zip(appraisal.names[:-1], appraisal.eta.status, strict=False)
        if status == "unresolved"
    ]
    if deep:
        warn(
            f"η, and so ε, cannot be resolved in {len(deep)} of the {len(appraisal.names) - 1} layers "
            f"({', '.join(deep)}). "
            "That takes clear reflections at offsets beyond 1.5 times their depth; the longest here is "
            f"{survey.max_offset:.0f} m."
        )
