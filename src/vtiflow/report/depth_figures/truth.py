"""A modelled line's result beside its true earth."""

from dataclasses import replace
from typing import Any

import numpy as np

from vtiflow._runtime import Rows
from vtiflow.data import Earth, Section, Survey
from vtiflow.modelling import Truth
from vtiflow.report.chapter import Chapter
from vtiflow.report.style import COLOURS, balanced, compare_sections, draw_horizons, panels, show_field
from vtiflow.report.truth import ERRORS, EarthColumn, scored_places

_LABELS = ("Vp0 (m/s)", "ε", "δ", "Vnmo (m/s)", "η")


def add_truth(
    chapter: Chapter,
    truth: Truth,
    survey: Survey,
    earth: Earth[Rows],
    image: Section,
    comparison: dict[str, Any],
) -> None:
    """Add to a ``chapter`` a run's ``earth`` and depth ``image`` beside the ``truth`` of a modelled line.

    ``comparison`` is the result of ``compare_with_truth``.
    """
    worst = comparison["worst"]
    chapter.notes.remarks.append(
        "This line was modelled, so its earth is known; the processing never saw it. In the worst layer, "
        f"depth is out by {worst['depth_error_percent']:.1f}%, Vnmo by {worst['vnmo_error_percent']:.1f}%, "
        f"η by {worst['eta_error']:.3f} and δ by {worst['delta_error']:.3f}."
    )
    shift = float(survey.x_at(truth.cdp[len(truth.cdp) // 2])) - truth.earth.x.values[len(truth.cdp) // 2]
    x = replace(truth.earth.x, start=truth.earth.x.start + shift)
    places = scored_places(truth, survey, earth.x)
    _add_image(chapter, replace(truth, depths=replace(truth.depths, x=x)), shift, image)
    _add_fields(chapter, replace(truth.earth, x=x), earth, (places[0][0], places[-1][0]))
    _add_profiles(
        chapter,
        EarthColumn.of(truth.earth, places[len(places) // 2][1]),
        EarthColumn.of(earth, places[len(places) // 2][0]),
    )
    chapter.add_table(
        "Errors at the true boundaries: medians over the full-fold part of the line",
        ("Boundary", "Depth (%)", "Vertical time (ms)", "Far-offset moveout left (m)"),
        (
            (
                row["name"],
                f"{row['depth_error_percent']:.2f}",
                f"{row['time_error_ms']:.1f}",
                f"{row['far_offset_moveout_m']:.1f}",
            )
            for row in comparison["horizons"]
        ),
        heading="Errors of the boundaries",
    )
    chapter.add_table(
        "Errors in the true layers, matched in vertical time, with the true means in brackets",
        ("Layer under", "Vp0", "ε", "δ", "Vnmo", "η"),
        (
            [row["name"]]
            + [
                f"{row[key]:.1f}% ({true:.0f} m/s)"
                if key.endswith("percent")
                else f"{row[key]:.3f} ({true:.3f})"
                for key, true in zip(ERRORS, row["true"].values(), strict=True)
            ]
            for row in comparison["layers"]
        ),
        heading="Errors of the layers",
    )


def _add_image(chapter: Chapter, truth: Truth, shift: float, image: Section) -> None:
    figure, (ax,) = compare_sections({"VTI depth image and the true boundaries": balanced(image)})
    figure.set_figheight(6)
    draw_horizons(ax, truth.depths, linestyle="--")
    x, z = truth.diffractors.T
    ax.plot((x + shift) / 1000, z, "o", markersize=13, mfc="none", mec=COLOURS[1], scalex=False, scaley=False)
    caption = (
        "Each dashed line, a true boundary, should run along its reflector. Circles are the true diffractors."
    )
    chapter.add_figure(figure, "image", caption)


def _add_fields(
    chapter: Chapter, true: Earth[Rows], found: Earth[Rows], full_fold: tuple[float, float]
) -> None:
    figure, axes = panels(3, 2, 9, sharex=True, sharey=True)
    for pair, name, label in zip(axes.reshape(3, 2), ("vp0", "epsilon", "delta"), _LABELS, strict=False):
        expected, recovered = (earth.sections()[name].narrowed() for earth in (true, found))
        values = expected.values
        colours = {"cmap": "viridis", "vmin": values.min(), "vmax": max(values.max(), values.min() + 0.05)}
        show_field(pair[0], expected, f"True {label}", **colours)
        show_field(
            pair[1],
            recovered,
            f"Recovered {label}",
            label,
            **colours,
        )
        for edge in full_fold:
            pair[1].axvline(edge / 1000, color="white", linestyle=":")
    axes[0].set_ylim(true.z.end, 0)
    caption = (
        "The true earth and the recovered one, on the same colour scales. Fold is full between the dotted "
        "lines. No reflection measures the rock under the deepest boundary."
    )
    chapter.add_figure(figure, "models", caption)


def _add_profiles(chapter: Chapter, true: EarthColumn, found: EarthColumn) -> None:
    figure, axes = panels(1, 5, 5, sharey=True)
    for ax, label, expected, values in zip(
        axes, _LABELS, true.values, found.at_times(true.time), strict=True
    ):
        ax.plot(expected, true.time, color="black", label="True")
        ax.plot(
            np.where(true.time <= found.time[-1], values, np.nan),
            true.time,
            color=COLOURS[1],
            label="Recovered",
        )
        ax.set(xlabel=label, ylim=(true.time[-1], 0))
    axes[0].set_ylabel("Vertical two-way time (s)")
    axes[0].legend(loc="upper right")
    caption = (
        "Profiles at the middle of the line. Reflections give Vnmo and η; Vp0, ε and δ also need the well."
    )
    chapter.add_figure(figure, "profiles", caption)
