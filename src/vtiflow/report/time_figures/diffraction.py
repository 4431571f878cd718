"""The diffraction stage's pictures and table."""

import numpy as np

from vtiflow._runtime import Array
from vtiflow.data import Axis, Diffractors, Line, Section, TimeVelocities
from vtiflow.diffractions import Detection, defocus_shot
from vtiflow.report.chapter import Chapter
from vtiflow.report.excerpts import shown_offset_section, shown_shot
from vtiflow.report.style import (
    COLOURS,
    HALO,
    amplitude_bar,
    compare_sections,
    compare_traces,
    gather_name,
    panels,
    shared_clip,
    show_seismic,
)
from vtiflow.traveltime import fit_point

_MARKERS = {"point": "o", "edge": "s", "given": "D"}


def _offset_section(line: Line, rows: Array) -> Section:
    """Traces at their midpoints, on an even axis."""
    x = line.headers.midpoint[rows]
    axis = Axis.spanning(x[0], x[-1], max(np.ptp(x) / max(len(x) - 1, 1), line.survey.x.step))
    nearest = np.rint(np.interp(axis.values, x, np.arange(len(x)))).astype(int)
    return Section(line.traces[rows][nearest], axis, line.time, "time")


def _brighten(axes: Array, values: Array) -> None:
    """Clip hard: diffractions are far weaker than the reflections that set the usual clip."""
    clip = shared_clip(values, percentile=88)
    for image in (image for ax in axes for image in ax.images):
        image.set_clim(-clip, clip)
        if image.colorbar:
            image.colorbar.set_ticks([-clip, 0, clip], labels=["−1", "0", "1"])


def _add_sections(chapter: Chapter, line: Line, wavefield: Line) -> None:
    rows, headers = shown_offset_section(line), line.headers
    shown = {"Input": _offset_section(line, rows), "Diffractions": _offset_section(wavefield, rows)}
    figure, axes = compare_sections(shown, across=True)
    _brighten(axes, shown["Input"].values)
    chapter.add_figure(
        figure,
        "separation",
        f"The section at {np.abs(headers.offset[rows]).mean():.0f} m offset, before and after plane-wave"
        " destruction. Continuous reflections should be gone, and the tails of diffractions should remain.",
    )


def _add_shot(
    chapter: Chapter, line: Line, wavefield: Line, velocities: TimeVelocities, diffractors: Diffractors
) -> None:
    rows = shown_shot(line, diffractors)
    if len(rows) < 2:
        return
    shown = {
        "Input": line.traces[rows],
        "Plane-wave destruction": wavefield.traces[rows],
        "Reflection focusing": defocus_shot(line, rows, velocities),
    }
    order = np.argsort(line.headers.offset[rows])
    offset, source = line.headers.offset[rows[order]], line.headers.source_x[rows[order]]
    figure, axes = compare_traces({name: each[order] for name, each in shown.items()}, offset, line.time)
    _brighten(axes, line.traces[rows])
    for number in range(len(diffractors.x)):
        picks = diffractors.picks.of(number)
        near = np.abs(picks.source_x - source[0]) < max(np.ptp(picks.source_x) / 30, 1)
        if near.any():
            fit = fit_point(picks)
            moved = picks.time - fit.one_way(picks.source_x) + fit.one_way(source[:1])
            style = {"color": COLOURS[number % len(COLOURS)], "scalex": False, "scaley": False}
            axes[1].plot(picks.receiver_x[near] - source[0], moved[near], ".", markersize=4, **style)
    caption = f"{gather_name(line.headers[rows], line.survey)}, and its diffractions by each method."
    dots = " Dots are the picks nearest this shot, one colour a diffractor." if axes[1].lines else ""
    chapter.add_figure(figure, "shot", caption + dots)


def _add_focus(chapter: Chapter, found: Detection) -> None:
    figure, (ax,) = panels(height=5.5)
    image = found.image.narrowed()
    amplitude_bar(show_seismic(ax, image, clip=shared_clip(image.values, percentile=99.7)), ax)
    x, time = found.diffractors.x / 1000, found.diffractors.time
    for colour, (kind, marker) in zip(COLOURS, _MARKERS.items(), strict=False):
        if (own := np.array([each == kind for each in found.kinds], bool)).any():
            ax.plot(x[own], time[own], marker, ms=16, mfc="none", mec=colour, label=kind.capitalize())
            ax.legend(loc="lower left", markerscale=0.5)
    for number, place in enumerate(zip(x, time, strict=True), 1):
        ax.annotate(str(number), place, (10, 6), textcoords="offset points", path_effects=HALO)
    chapter.add_figure(
        figure,
        "focus",
        "The diffractions after time migration. A focus is listed only if both flanks of its diffraction are"
        " coherent; roughness along a continuous reflector is not.",
    )


def add_diffraction(
    chapter: Chapter, line: Line, wavefield: Line, velocities: TimeVelocities, found: Detection
) -> None:
    """Add to a ``chapter`` the separation of a ``line``'s diffractions, and the diffractors ``found``.

    ``wavefield`` is the line after plane-wave destruction, of which only the report's excerpt is read. One
    shot's reflections are also removed by focusing, with the NMO ``velocities``.
    """
    _add_sections(chapter, line, wavefield)
    _add_shot(chapter, line, wavefield, velocities, found.diffractors)
    _add_focus(chapter, found)
    diffractors = found.diffractors
    rows = [
        (
            str(n + 1),
            kind,
            f"{line.survey.cdp_at(diffractors.x[n]):.0f}",
            f"{diffractors.time[n]:.3f}",
            f"{diffractors.quality[n]:.2f}",
            str(len(diffractors.picks.of(n).time)),
        )
        for n, kind in enumerate(found.kinds)
    ]
    if rows:
        columns = ("Diffractor", "Kind", "CDP", "Apex time (s)", "Coherence", "Picks")
        chapter.add_table(
            "Diffractors, at their places in migrated time.", columns, rows, heading="Diffractors"
        )
