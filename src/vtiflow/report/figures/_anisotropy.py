"""The anisotropy stage's pictures and tables."""

import numpy as np

from vtiflow.core._diffractors import Diffractors
from vtiflow.report._chapter import Chapter
from vtiflow.report._style import COLOURS, panels
from vtiflow.stages.anisotropy._estimate import RESOLVED, DiffractorFit, Estimate
from vtiflow.stages.anisotropy._polynomial import anisotropy_class

_MOST_PANELS = 6


def _with_error(value: float, error: float, digits: int = 3) -> str:
    return f"{round(value, digits) + 0.0:.{digits}f} ± {error:.{digits}f}"


def _add_layers(chapter: Chapter, estimate: Estimate) -> None:
    layers, place = estimate.layers, np.arange(len(estimate.layers.names))
    figure, (left, right) = panels(1, 2, 2 + 0.4 * len(place), sharey=True)
    series = {**estimate.separately, "adopted": (layers.eta, layers.eta_error)}
    for n, (label, (eta, error)) in enumerate(series.items()):
        shown, colour = (
            (error < RESOLVED) | (label == "adopted"),
            "black" if label == "adopted" else COLOURS[n],
        )
        if shown.any():
            y = place[shown] + (n - 1) * 0.2
            left.errorbar(eta[shown], y, xerr=error[shown], fmt="o", color=colour, label=label.capitalize())
    right.errorbar(layers.delta, place, xerr=layers.delta_error, fmt="o", color="black")
    left.set_yticks(place, layers.names, parse_math=False)
    left.set(xlabel="Interval η", ylabel="Layer under", ylim=(len(place) - 0.5, -0.5))
    right.set(xlabel="Interval δ")
    left.legend()
    for ax in (left, right):
        ax.axvline(0, color="grey", linewidth=0.6)
    chapter.add_figure(
        figure,
        "layers",
        "The first estimate of each layer's anisotropy, with one standard error. It seeds the depth model,"
        " which tomography then refines.",
    )
    rows = [
        (
            name,
            *(
                _with_error(eta[n], error[n]) if error[n] < RESOLVED else "–"
                for eta, error in estimate.separately.values()
            ),
            _with_error(layers.eta[n], layers.eta_error[n]),
            layers.eta_source[n],
            _with_error(layers.delta[n], layers.delta_error[n]),
            layers.delta_source[n],
            f"{layers.delta[n] + layers.eta[n] * (1 + 2 * layers.delta[n]):.3f}",
        )
        for n, name in enumerate(layers.names)
    ]
    columns = (
        "Layer under",
        *(f"η from {kind}" for kind in estimate.separately),
        "η",
        "Source",
        "δ",
        "Source",
        "ε",
    )
    chapter.add_table(
        "Interval anisotropy before tomography. A dash marks what is not resolved.", columns, rows
    )


def _add_curves(chapter: Chapter, fits: list[DiffractorFit], diffractors: Diffractors) -> None:
    rows = (len(fits) + 2) // 3
    figure, axes = panels(rows, min(len(fits), 3), 0.6 + 3 * rows)
    for ax, fit in zip(axes, fits, strict=False):
        picks, point = diffractors.picks.of(fit.number), fit.uniform
        aside = np.array([picks.source_x, picks.receiver_x]) - point.x
        hyperbolic = np.hypot(point.time / 2, aside / point.vnmo).sum(axis=0)
        further = aside[np.abs(aside).argmax(axis=0), np.arange(len(picks.time))] / 1000
        ax.plot(further, 1000 * (picks.time - hyperbolic), "o", color=COLOURS[0], markersize=3, label="Picks")
        ax.plot(
            further, 1000 * (fit.layered_time - hyperbolic), ".", color=COLOURS[1], markersize=2, label="Fit"
        )
        ax.set(
            title=f"Diffractor {fit.number + 1}, at {point.time:.2f} s",
            xlabel="Further end from the apex (km)",
        )
    for ax in axes[::3]:
        ax.set_ylabel("Time less hyperbolic time (ms)")
    for ax in axes[len(fits) :]:
        ax.set_axis_off()
    axes[0].legend(markerscale=2)
    chapter.add_figure(
        figure,
        "curves",
        "The picks of the clearest diffractors, and their exact times through the layers. Arriving ahead of"
        " the hyperbola at wide angles is the mark of η, and of layering.",
    )


def _diffractor_row(fit: DiffractorFit, diffractors: Diffractors) -> list[str]:
    point, polynomial = fit.uniform, fit.polynomial
    misfit = 1000 * np.std(diffractors.picks.of(fit.number).time - fit.layered_time)
    row = [str(fit.number + 1), f"{point.vnmo:.0f}", f"{point.eta:.3f}", f"{misfit:.1f}"]
    if polynomial is None:
        return row + ["–"] * 8
    values = point.epsilon, point.delta, polynomial.epsilon, polynomial.delta
    kind = anisotropy_class(point.epsilon, point.delta) or "none"
    numbers = [f"{value:.3f}" if np.isfinite(value) else "–" for value in values]
    return [
        *row,
        f"{point.depth:.0f}",
        f"{point.vp0:.0f}",
        *numbers,
        f"{polynomial.r_squared:.4f}",
        str(kind),
    ]


def add_anisotropy(chapter: Chapter, estimate: Estimate, diffractors: Diffractors) -> None:
    _add_layers(chapter, estimate)
    if not (fits := estimate.diffractors):
        return
    clearest = sorted(fits, key=lambda fit: -diffractors.quality[fit.number])[:_MOST_PANELS]
    _add_curves(chapter, sorted(clearest, key=lambda fit: fit.number), diffractors)
    columns = ["Diffractor", "Vnmo (m/s)", "η", "Layered misfit (ms)"]
    if any(fit.polynomial for fit in fits):
        columns += ["Depth (m)", "Vp0 (m/s)", "ε", "δ", "Polynomial ε", "Polynomial δ", "R²", "Class"]
    chapter.add_table(
        "All that lies above each diffractor, taken as one uniform medium: these values include the effect of"
        " layering. Where wells give the depth, the polynomial method (order 3) is shown too.",
        columns,
        [_diffractor_row(fit, diffractors)[: len(columns)] for fit in fits],
    )
