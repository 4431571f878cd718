"""The anisotropy stage's pictures and tables."""

import numpy as np

from vtiflow.anisotropy import RESOLVED, AnisotropyEstimate, DiffractorFit, anisotropy_class
from vtiflow.data import Diffractors, epsilon_of
from vtiflow.report.chapter import Chapter
from vtiflow.report.style import COLOURS, number, panels

_MOST_PANELS = 6
"""The most diffractors whose traveltime curves are drawn, so that each panel stays legible."""


def _add_layer_figure(chapter: Chapter, estimate: AnisotropyEstimate) -> None:
    layers, place = estimate.layers, np.arange(len(estimate.layers.names))
    tied = bool(set(layers.delta_source) - {"assumed", "water"})
    figure, axes = panels(1, 1 + tied, 2 + 0.35 * len(place), sharey=True)
    for n, (kind, (eta, error)) in enumerate(estimate.separately.items()):
        if (shown := error < RESOLVED).any():
            y, label = place[shown] + (n - 1) * 0.2, kind.capitalize()
            axes[0].errorbar(eta[shown], y, xerr=error[shown], fmt="o", color=COLOURS[n], label=label)
    adopted = ("η", layers.eta, layers.eta_error), ("δ", layers.delta, layers.delta_error)
    for ax, (name, values, error) in zip(axes, adopted, strict=False):
        ax.errorbar(values, place + 0.2, xerr=error, fmt="o", color="black", label="Adopted")
        ax.axvline(0, color="grey", linewidth=0.6)
        ax.set_xlabel(f"Interval {name}")
    axes[0].set_yticks(place, layers.names, parse_math=False)
    axes[0].set(ylabel="Layer under", ylim=(len(place) - 0.5, -0.5))
    axes[0].legend()
    chapter.add_figure(
        figure,
        "layers",
        "The first estimate of each layer's anisotropy, with one standard error. It seeds the depth model,"
        " which tomography then refines.",
    )


def _add_layer_table(chapter: Chapter, estimate: AnisotropyEstimate) -> None:
    layers = estimate.layers
    alone = [(np.where(error < RESOLVED, eta, np.nan), error) for eta, error in estimate.separately.values()]
    rows = [
        (
            name,
            *(number(eta[n], 3, error[n]) for eta, error in (*alone, (layers.eta, layers.eta_error))),
            layers.eta_source[n],
            number(layers.delta[n], 3, layers.delta_error[n]),
            layers.delta_source[n],
            number(epsilon_of(layers.eta[n], layers.delta[n]), 3),
        )
        for n, name in enumerate(layers.names)
    ]
    kinds = (f"η from {kind}" for kind in estimate.separately)
    columns = ("Layer under", *kinds, "η", "Source", "δ", "Source", "ε")
    chapter.add_table(
        "Interval anisotropy before tomography. A dash is an unresolved value.",
        columns,
        rows,
        heading="Anisotropy by layer",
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
    row = [str(fit.number + 1), f"{point.vnmo:.0f}", number(point.eta, 3), f"{misfit:.1f}"]
    if polynomial is None:
        return row + ["–"] * 8
    values = point.epsilon, point.delta, polynomial.epsilon, polynomial.delta
    kind = anisotropy_class(point.epsilon, point.delta) or "none"
    numbers = [number(value, 3) for value in values]
    return [
        *row,
        f"{point.depth:.0f}",
        f"{point.vp0:.0f}",
        *numbers,
        f"{polynomial.r_squared:.4f}",
        str(kind),
    ]


def add_anisotropy(chapter: Chapter, estimate: AnisotropyEstimate, diffractors: Diffractors) -> None:
    """Add to a ``chapter`` the anisotropy ``estimate`` by layer, and the fits to the ``diffractors``."""
    if chapter.shear:
        chapter.notes.remarks.append("The line may be of shear waves, so no ε, δ or η is shown for it.")
        return
    _add_layer_figure(chapter, estimate)
    _add_layer_table(chapter, estimate)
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
        heading="Fits to the diffractors",
    )
