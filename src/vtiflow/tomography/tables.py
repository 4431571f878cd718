"""The tables that tomography delivers."""

from collections.abc import Sequence

import numpy as np

from vtiflow._runtime import Array, remark
from vtiflow.data import Diffractors, Survey, datum_static, epsilon_of
from vtiflow.tomography.appraisal import Appraisal, LayerEstimate
from vtiflow.tomography.setup import Setup
from vtiflow.velocity_model import LayeredModel
from vtiflow.velocity_model.inversion import HorizonScan, locate_diffractors, well_ties

Columns = dict[str, Sequence[str] | Array]


def _decimals(survey: Survey) -> int:
    """For metres: enough to show a tenth of a CMP bin."""
    return max(int(np.ceil(1 - np.log10(survey.x.step))), 1)


def layer_table(appraisal: Appraisal, survey: Survey) -> Columns:
    """The columns of ``layers.csv``: each layer's parameters, with their errors and statuses."""

    def columns(name: str, unit: str, estimate: LayerEstimate, digits: int) -> Columns:
        value, error = (np.round(part, digits) + 0.0 for part in (estimate.value, estimate.error))
        return {name + unit: value, f"{name}_error{unit}": error, f"{name}_status": estimate.status}

    vnmo, eta, delta = appraisal.vnmo.value, appraisal.eta.value, appraisal.delta.value
    first, last = np.rint(survey.cdp_at(np.array([appraisal.first_x, appraisal.last_x]))).astype(int)
    return {
        "layer": appraisal.names,
        **columns("top_depth", "_m", appraisal.top, _decimals(survey)),
        **columns("vnmo", "_m_s", appraisal.vnmo, 1),
        **columns("gradient", "_per_s", appraisal.gradient, 3),
        **columns("eta", "", appraisal.eta, 4),
        **columns("delta", "", appraisal.delta, 4),
        "vp0_m_s": np.round(vnmo / np.sqrt(1 + 2 * delta), 1),
        "epsilon": np.round(epsilon_of(eta, delta), 4) + 0.0,
        "first_cdp": np.full(len(vnmo), first),
        "last_cdp": np.full(len(vnmo), last),
    }


def tie_table(isotropic: LayeredModel, final: LayeredModel, setup: Setup, survey: Survey) -> Columns:
    """The columns of ``well_ties.csv``: each drilled depth beside its depth in the two models."""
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
        **{name: values.round(_decimals(survey)) + 0.0 for name, values in numbers.items()},
    }


def diffractor_table(model: LayeredModel, diffractors: Diffractors, survey: Survey) -> Columns:
    """The columns of ``diffractors.csv``: each diffractor's place in depth, and how well its picks fit."""
    placed = locate_diffractors(model, diffractors)
    x, z, misfit = np.array([(point.x, point.z, point.misfit) for point in placed]).reshape(-1, 3).T
    return {
        "cdp": survey.cdp_at(x).round(1),
        "depth_m": z.round(_decimals(survey)),
        "x_m": x.round(_decimals(survey)),
        "twt_ms": (1000 * (diffractors.time + datum_static(survey.ground, diffractors.x))).round(1),
        "quality": diffractors.quality.round(2),
        "picks": np.array([len(point.weight) for point in placed], int),
        "misfit_ms": (1000 * misfit).round(2),
    }


def scan_table(scans: Sequence[HorizonScan]) -> Columns:
    """The columns of ``epsilon_scan.csv``: each layer's mean semblance along the line, at each trial ε."""
    return {
        "layer": [scan.layer for scan in scans for _ in scan.trials],
        "epsilon": np.round([trial for scan in scans for trial in scan.trials], 4) + 0.0,
        "semblance": np.round([mean for scan in scans for mean in scan.semblance.mean(0)], 4),
    }
