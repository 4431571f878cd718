"""The pictures of the prepared line: its geometry, its fold and its raw records."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure

from vtiflow.data import Line
from vtiflow.report.chapter import Chapter
from vtiflow.report.style import X_LABEL, compare_traces, edges, gather_name, panels

_MOST_POINTS = 2000
"""About the most stations whose elevations are drawn."""


def draw_prepare(chapter: Chapter, line: Line) -> None:
    """Add to a ``chapter`` the geometry and fold of a ``line``, its map, and its fullest gather as read."""
    chapter.survey = line.survey
    chapter.add_figure(
        _geometry(line),
        "geometry",
        "Where the live traces lie, and how many fall in each CMP bin. White stripes are dead channels or "
        "missed shots. Velocities and the image are least reliable where the fold tapers off.",
    )
    chapter.add_figure(
        _on_the_map(line), "map", "The line on the map, and the height of its sources and receivers."
    )
    if line.survey.max_offset > 0:
        chapter.add_figure(
            _raw_gather(line),
            "raw_gather",
            "The fullest gather as it was read, with a gain in time for display. The first arrivals should "
            "run smoothly with offset; steps in them point to a fault in the headers.",
        )


def map_and_fold(
    places: Mapping[str, Sequence[Sequence[float]]], fold: Sequence[int], first_cdp: int, last_cdp: int
) -> Figure:
    """The figure of ``vtiflow inspect``: a map of the line above its fold.

    ``places`` holds eastings and northings in metres, under the name of what stands there. ``fold`` has one
    count for each bin from ``first_cdp`` to ``last_cdp``.
    """
    figure, (plan, bars) = panels(2, height=8, height_ratios=(3, 1))
    styles = {
        "midpoints": (".", "0.75", 2),
        "bins": ("-", "k", 0),
        "receivers": ("v", "C0", 3),
        "sources": ("*", "C3", 5),
    }
    for name, (mark, colour, size) in styles.items():
        plan.plot(
            *np.transpose(places[name]),
            mark,
            color=colour,
            markersize=size,
            linewidth=1,
            zorder=3 if name == "bins" else 2,
            label=name.capitalize(),
        )
    plan.set(xlabel="Easting (m)", ylabel="Northing (m)", title="Map")
    plan.set_aspect("equal", adjustable="datalim")
    plan.ticklabel_format(useOffset=False, style="plain")
    plan.legend()
    half = (last_cdp - first_cdp) / (len(fold) - 1) / 2 if len(fold) > 1 else 0.5
    bars.stairs(fold, np.linspace(first_cdp - half, last_cdp + half, len(fold) + 1), fill=True)
    bars.set(xlabel="CDP", ylabel="Fold")
    return figure


def _geometry(line: Line) -> Figure:
    headers, x = line.headers, line.survey.x
    figure, (chart, fold) = panels(2, height=5.5, sharex=True, height_ratios=(2, 1))
    every = max(len(headers) // 40_000, 1)
    size = float(np.clip(20_000 / len(headers), 0.5, 12))
    chart.scatter(headers.midpoint[::every] / 1000, headers.offset[::every], size, marker="s", linewidths=0)
    chart.set(ylabel="Offset (m)", title="Midpoint and offset of each trace", xlim=edges(x, 1e-3))
    fold.stairs(np.bincount(headers.cmp), np.linspace(*edges(x, 1e-3), x.size + 1), fill=True)
    fold.set(xlabel=X_LABEL, ylabel="Fold")
    return figure


def _on_the_map(line: Line) -> Figure:
    headers, survey = line.headers, line.survey
    figure, (plan, side) = panels(1, 2, height=3.6)
    plan.plot(survey.easting / 1000, survey.northing / 1000)
    for end in (0, -1):
        place = survey.easting[end] / 1000, survey.northing[end] / 1000
        plan.plot(*place, "ko", markersize=4)
        plan.annotate(f"CDP {survey.cdp[end]}", place, (0, 6), textcoords="offset points", ha="center")
    plan.set(xlabel="Easting (km)", ylabel="Northing (km)", title="CMP bins")
    plan.margins(0.15)
    plan.set_aspect("equal", adjustable="datalim")
    plan.ticklabel_format(useOffset=False)
    for label, x, height, marker in (
        ("Receivers", headers.receiver_x, headers.receiver_elevation, "v"),
        ("Sources", headers.source_x, headers.source_elevation - headers.source_depth, "*"),
    ):
        first = np.unique(np.round(x / survey.x.step), return_index=True)[1]
        first = first[:: max(len(first) // _MOST_POINTS, 1)]
        side.plot(x[first] / 1000, height[first], marker, markersize=4, label=label)
    side.set(xlabel=X_LABEL, ylabel="Elevation (m)", title="Marine line" if survey.marine else "Land line")
    side.legend()
    return figure


def _raw_gather(line: Line) -> Figure:
    """The fullest shot record, or the fullest CMP if that holds more traces."""
    headers = line.headers
    key = max(headers.shot, headers.cmp, key=lambda numbers: np.bincount(numbers).max())
    counts = np.bincount(key)
    fullest = np.flatnonzero(counts == counts.max())
    rows = np.flatnonzero(key == fullest[len(fullest) // 2])
    rows = rows[np.argsort(headers.offset[rows])]
    gained = line.traces[rows] * line.time.values**1.5
    return compare_traces(
        {f"As read: {gather_name(headers[rows], line.survey)}": gained}, headers.offset[rows], line.time
    )[0]
