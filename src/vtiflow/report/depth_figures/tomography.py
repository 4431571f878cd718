"""Tomography's chapter."""

from dataclasses import replace

import numpy as np
from matplotlib.ticker import MaxNLocator

from vtiflow._runtime import span
from vtiflow.data import Axis, epsilon_of
from vtiflow.report.chapter import Chapter
from vtiflow.report.depth_figures.layered import scan_panels, show_model
from vtiflow.report.style import COLOURS, X_LABEL, number, panels, show_field, show_gather
from vtiflow.tomography import EpsilonGather, ErrorMaps, LayerEstimate, Outcome, far_offset_moveout, flattest

KINDS = {
    "iso": "Isotropic, near offsets",
    "vti": "VTI, all usable offsets",
    "grid": "Splines, from low frequencies to high",
}


def draw_tomography(chapter: Chapter, outcome: Outcome) -> None:
    """Add to a ``chapter`` the ``outcome`` of tomography: its convergence, residual moveout and models."""
    _convergence(chapter, outcome)
    _moveout(chapter, outcome)
    model = outcome.final.model
    if outcome.example and not chapter.shear:
        _epsilon_gather(chapter, outcome.example)
    if (layers := outcome.scanned) and outcome.scans and not chapter.shear:
        chosen = []
        for scan in outcome.scans:
            _, _, eta, delta = (
                field[layers.layer_names.index(scan.layer)] for field in layers.fields(scan.x.values)
            )
            chosen.append(epsilon_of(eta, delta))
        chapter.add_figure(
            scan_panels(outcome.scans, [scan.trials for scan in outcome.scans], chosen, "ε"),
            "epsilon_scans",
            "Semblance of the unmigrated gathers along each layer's base as its ε varies, in the fitted "
            "layers. The line is their ε, and should follow the ridge. No ridge means that the "
            "offsets do not measure it.",
        )
    figure, axes = panels(2, 1, 7.5, sharex=True)
    speeds = np.percentile(model.mid_vnmo(model.nodes.values), [0, 100]) * [0.97, 1.08]
    show_model(axes[0], outcome.isotropic, "vp0", "Isotropic model", speeds)
    show_model(axes[1], model, "vp0", f"{chapter.final} model", speeds)
    axes[0].label_outer()
    chapter.add_figure(figure, "models", "The two models that are migrated, on one colour scale.")
    if outcome.errors:
        _error_maps(chapter, outcome.errors)
    _tables(chapter, outcome)


def _epsilon_gather(chapter: Chapter, gather: EpsilonGather) -> None:
    figure, axes = panels(1, len(gather.epsilon), 3.4, sharey=True)
    lags, middle = Axis(1000 * gather.lags.start, 1000 * gather.lags.step, gather.lags.size), len(axes) // 2
    for n, (ax, epsilon, values) in enumerate(zip(axes, gather.epsilon, gather.values, strict=True)):
        title = f"ε = {number(epsilon, 2)}" + ": the model's" * (n == middle)
        show_gather(ax, values, gather.offsets, lags, title=title, clip=2.0)
        ax.axhline(0, color=COLOURS[1], linewidth=0.8)
        ax.set_ylabel("" if n else "Time after the model's (ms)")
    place = f"CDP {chapter.survey.cdp_at(gather.x):.0f}" if chapter.survey else f"{gather.x:.0f} m"
    chapter.add_figure(
        figure,
        "epsilon_gather",
        f"The base of the layer under {gather.layer} at {place}, after ray-traced moveout with five values "
        "of that layer's ε. With too little the far offsets turn up, which is the hockey stick, and with too "
        "much they turn down.",
    )


def _convergence(chapter: Chapter, outcome: Outcome) -> None:
    kinds = {
        kind: title.replace("VTI", chapter.final) for kind, title in KINDS.items() if kind in outcome.misfits
    }
    figure, axes = panels(1, len(kinds), 3.2, sharey=True)
    for ax, (kind, title) in zip(axes, kinds.items(), strict=True):
        misfits = 1000 * np.array(outcome.misfits[kind])
        best = flattest(outcome.misfits[kind]) if kind in ("iso", "vti") else len(misfits) - 1
        ax.plot(misfits, "o-", color=COLOURS[0])
        ax.plot(
            best, misfits[best], "o", color=COLOURS[1], markersize=11, fillstyle="none", label="handed on"
        )
        ax.set(title=title, xlabel="Updates", ylabel="Mean residual moveout (ms)")
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))
        ax.label_outer()
    axes[0].set_ylim(bottom=0)
    axes[-1].legend()
    chapter.add_figure(
        figure,
        "convergence",
        "How far the migrated gathers are from flat after each update. A loop of layers stops when that no "
        "longer falls, and hands on its best model. The splines have other picks, and run all their updates.",
    )


def _moveout(chapter: Chapter, outcome: Outcome) -> None:
    moveout = outcome.final.moveout
    if not len(moveout.x):
        return
    models = {"Isotropic model": outcome.isotropic, f"{chapter.final} model": outcome.final.model}
    left = {title: far_offset_moveout(model, moveout) for title, model in models.items()}
    limit = max(
        float(np.percentile(np.abs(np.nan_to_num(left["Isotropic model"]) * (outcome.trust > 0.05)), 99)), 5.0
    )
    figure, axes = panels(1, 2, 4.5, sharey=True)
    size = 24 * np.sqrt(outcome.trust)
    for ax, (title, values) in zip(axes, left.items(), strict=True):
        dots = ax.scatter(
            moveout.x / 1000, moveout.z, size, values, cmap="coolwarm", vmin=-limit, vmax=limit, linewidths=0
        )
        ax.set(
            title=title,
            xlabel=X_LABEL,
            ylabel="Depth (m)",
            ylim=(outcome.final.model.z.end, 0),
            facecolor="0.35",
        )
        ax.label_outer()
    figure.colorbar(dots, ax=list(axes), label="Far less near offsets (m)", pad=0.01)
    chapter.add_figure(
        figure,
        "moveout",
        "Every reflector that was picked, sized by its weight and coloured by the moveout that each model "
        "leaves at its far offsets. Blue is the hockey stick: far offsets imaged too shallow.",
    )


def _error_maps(chapter: Chapter, errors: ErrorMaps) -> None:
    figure, axes = panels(2, 2, 6.5, sharex=True, sharey=True)
    percent = replace(errors.vnmo, values=100 * errors.vnmo.values)
    show_field(axes[0], percent, "Error of Vnmo", "%", cmap="magma", vmin=0)
    if chapter.shear:
        axes[1].set_axis_off()
    else:
        show_field(axes[1], errors.eta, "Error of η", "η", cmap="magma", vmin=0)
    show_field(axes[2], errors.depth, "Error of depth", "m", cmap="magma", vmin=0)
    show_field(axes[3], errors.resolution, "Resolution of Vnmo", "Share of variance removed", vmin=0, vmax=1)
    for ax in axes:
        ax.label_outer()
    chapter.add_figure(
        figure,
        "errors",
        "The model's standard errors, from how well this survey's rays recover random earths. Where the "
        "resolution is low, the model is mostly what was assumed. They leave out picks on the wrong event.",
    )


def _tables(chapter: Chapter, outcome: Outcome) -> None:
    def cells(estimate: LayerEstimate, digits: int) -> list[str]:
        forms = {
            "measured": "{} ± {}",
            "fixed": "{} (fixed)",
            "uncalibrated": "{} ± {} (no well)",
            "unresolved": "not resolved",
        }
        rows = zip(estimate.value.round(digits) + 0.0, estimate.error, estimate.status, strict=True)
        return [
            forms[status].format(f"{value:.{digits}f}", f"{error:.{digits}f}")
            for value, error, status in rows
        ]

    found = outcome.appraisal
    ends = np.array([found.first_x, found.last_x])
    first, last = chapter.survey.cdp_at(ends) if chapter.survey else ends
    over = f"CDP {span(first, last, '.0f')}" if chapter.survey else f"{span(first, last, '.0f')} m"
    anisotropy = {} if chapter.shear else {"η": cells(found.eta, 3), "δ": cells(found.delta, 3)}
    chapter.add_table(
        f"Each layer's mean over {over}, with one standard error. A layer bears the name of the horizon at "
        "its top.",
        ("Layer", "Top (m)", "Vnmo (m/s)", "Gradient (1/s)", *anisotropy),
        zip(
            found.names,
            cells(found.top, 0),
            cells(found.vnmo, 0),
            cells(found.gradient, 2),
            *anisotropy.values(),
            strict=True,
        ),
        heading="The layers",
    )
    keys = ("well", "marker", "well_depth_m", "mistie_before_m", "mistie_after_m")
    rows = [[str(cell) for cell in row] for row in zip(*(outcome.ties[key] for key in keys), strict=True)]
    if shown := [row for row in rows if row[1] != "check shot"] or rows[:: len(rows) // 10 + 1]:
        chapter.add_table(
            "Seismic less drilled depth at the wells. well_ties.csv also has every check shot.",
            ("Well", "Marker", "Drilled (m)", "Isotropic mistie (m)", f"{chapter.final} mistie (m)"),
            shown,
            heading="Well ties",
        )
