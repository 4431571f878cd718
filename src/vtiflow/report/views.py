"""One section, record or set of image gathers, drawn as a user asks: for ``plot()`` and ``vtiflow plot``."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from vtiflow._runtime import Array, InputError, MadeRows, Rows, spread_out
from vtiflow.data import Axis, Gathers, Section, Survey
from vtiflow.report.cdp_axis import X_LABEL, GatherPlaces, add_cdp_axis, short_axes_in_metres
from vtiflow.report.display import Display, draw_wiggles
from vtiflow.report.run_folder import RunFolder
from vtiflow.report.style import (
    COLOURS,
    GREY,
    VERTICAL_LABEL,
    amplitude_bar,
    draw_horizon,
    draw_wells,
    edges,
    show_field,
    show_gather,
    show_gathers,
    veil_doubt,
)

OVERLAYS = ("horizons", "wells", "confidence")
Span = tuple[float, float]
_MOST_COLUMNS = 4000
"""Enough for a figure at 300 dots per inch. A wider window has neighbouring traces averaged."""
_GATHERS = 8
"""The number of image gathers that are drawn side by side, unless each is named."""
_SPELLING = {
    word.upper(): word
    for word in (
        "VTI",
        "TTI",
        "NMO",
        "DMO",
        "CRS",
        "CMP",
        "AVO",
        "NIP",
        "RTM",
        "P",
        "Vp0",
        "Kirchhoff",
        "Thomsen",
    )
}
_UNITS = {"time": "s", "depth": "m"}


def heading(title: str) -> str:
    """A SEG-Y file's ``title`` up to its first stop, and out of the capitals that its text header has."""
    first = re.split(r"[.:] ", title)[0]
    if not first.isupper():
        return first
    words = re.sub(r"\w+", lambda word: _SPELLING.get(word[0], word[0].lower()), first)
    return words[:1].upper() + words[1:]


def within(axis: Axis, span: Span | None, margin: int = 0) -> slice:
    """The samples of an ``axis`` that lie in a ``span``, and a ``margin`` of more. There is at least one."""
    first, last = (0, axis.size - 1) if span is None else axis.nearest(np.array(span))
    return slice(max(int(first) - margin, 0), min(int(last) + margin + 1, axis.size))


def windowed(section: Section[Rows], columns: slice, most: int) -> Section:
    """Some ``columns`` of a ``section`` in memory, averaged down to ``most`` a few at a time."""
    x, numbers = section.x[columns], np.arange(section.x.size)[columns]
    values = MadeRows((x.size, section.vertical.size), lambda rows: section.values[numbers[rows]])
    return Section(values, x, section.vertical, section.domain).narrowed(most)


@dataclass(frozen=True)
class View:
    """A window on the data, and how it is shown.

    Parameters
    ----------
    cdp : the first and the last CDP. Image gathers may instead be named one by one, in ``gathers``.
    vertical : the first and the last time in seconds, or depth in metres.
    overlay : some of ``OVERLAYS``.
    """

    cdp: Span | None = None
    vertical: Span | None = None
    display: Display = field(default_factory=Display)
    overlay: Sequence[str] = ()
    gathers: Sequence[float] = ()

    def __post_init__(self) -> None:
        if unknown := [name for name in self.overlay if name not in OVERLAYS]:
            raise InputError(f"{unknown[0]!r} is no overlay. Choose from {', '.join(OVERLAYS)}.")

    def columns(self, x: Axis, survey: Survey) -> slice:
        asked: list[Any] = [*self.gathers] or ([] if self.cdp is None else [self.cdp])
        first, last = survey.cdp[0], survey.cdp[-1]
        for each in asked:
            if np.max(each) < first - 0.5 or np.min(each) > last + 0.5:
                named = " to ".join(f"{n:g}" for n in np.unique(each))
                raise InputError(f"CDP {named} is not on the line, which runs from {first:g} to {last:g}.")
        span = None if self.cdp is None else survey.x_at(np.clip(np.sort(self.cdp), first, last))
        return within(x, None if span is None else (span[0], span[1]))

    def samples(self, vertical: Axis, domain: str) -> slice:
        if self.vertical is None:
            return slice(0, vertical.size)
        top, bottom = np.clip(np.sort(self.vertical), vertical.start, vertical.end)
        if bottom - top < vertical.step:
            raise InputError(
                f"The range {self.vertical[0]:g} to {self.vertical[1]:g} holds fewer than two samples. They "
                f"run from {vertical.start:g} to {vertical.end:g} {_UNITS[domain]}."
            )
        return within(vertical, (top, bottom))


def _entitle(ax: Axes, title: str) -> None:
    ax.set_title(title, parse_math=False)


def draw_section(
    ax: Axes,
    section: Section[Rows],
    survey: Survey,
    title: str,
    quantity: str,
    view: View,
    run: RunFolder | None = None,
) -> None:
    """Draw a ``section`` of amplitudes, or of a ``quantity``, with overlays from its ``run``."""
    shown = windowed(section, view.columns(section.x, survey), _MOST_COLUMNS)
    down, display = view.samples(section.vertical, section.domain), view.display
    window = replace(shown, values=shown.values[:, down], vertical=shown.vertical[down])
    if quantity:
        show_field(ax, window, "", quantity, cmap=display.colours or "viridis")
    else:
        kilometres = Axis(shown.x.start / 1000, shown.x.step / 1000, shown.x.size)
        if image := display.paint(
            ax, display.scaled(shown.values, samples=down), kilometres, window.vertical
        ):
            amplitude_bar(image, ax)
        ax.set(xlabel=X_LABEL, ylabel=VERTICAL_LABEL[section.domain])
    limits = {"xlim": ax.get_xlim(), "ylim": ax.get_ylim()}
    if view.overlay:
        _draw_overlays(ax, window, view.overlay, run)
    ax.set(**limits)
    add_cdp_axis(ax, survey)
    short_axes_in_metres(ax)
    _entitle(ax, title)


def _draw_overlays(ax: Axes, window: Section, names: Sequence[str], run: RunFolder | None) -> None:
    if run is None:
        raise InputError("Overlays come from a run's results. Open its folder, and draw a section of that.")
    horizons = run.horizons(window.domain) if "horizons" in names else {}
    held = {"horizons": horizons, "wells": run.wells, "confidence": "confidence" in run.names}
    if lacking := [name for name in names if not held[name]]:
        raise InputError(
            f"{run.folder} holds no {lacking[0]} to lay over this section. Leave that overlay out."
        )
    if "confidence" in names:
        confidence = run.image("confidence")
        if window.domain == "time":
            confidence = run.in_time(confidence, window.x[:: window.x.stride(400)], window.vertical)
        veil_doubt(ax, confidence.narrowed())
    left, right = edges(window.x)
    for index, (name, (x, levels)) in enumerate(horizons.items()):
        if (inside := (x >= left) & (x <= right)).any():
            draw_horizon(ax, index, name, x[inside], levels[inside])
    if "wells" in names:
        draw_wells(ax, run.wells, run.survey.datum if window.domain == "depth" else None)


def draw_image_gathers(
    ax: Axes, gathers: Gathers[Rows], survey: Survey, title: str, view: View, by_angle: bool = False
) -> None:
    """Draw the ``gathers`` nearest to the CDPs that the ``view`` names, or eight across its window."""
    columns, down = view.columns(gathers.x, survey), view.samples(gathers.vertical, gathers.domain)
    chosen = columns.start + spread_out(_GATHERS, columns.stop - columns.start)
    if len(view.gathers):
        chosen = gathers.x.nearest(survey.x_at(np.array(view.gathers, float)))
    display, values = view.display, gathers.values[chosen].reshape(-1, gathers.vertical.size)
    scaled = display.scaled(values, samples=down)
    count, fold, vertical = len(chosen), len(gathers.offsets), gathers.vertical[down]
    few = Gathers(
        scaled.reshape(count, fold, -1), Axis(0, 1, count), gathers.offsets, vertical, gathers.domain
    )
    image = show_gathers(ax, few, clip=1.0, count=count, by_angle=by_angle)
    for boundary in ax.lines[-(count - 1) :] if display.wiggles and count > 1 else ():
        boundary.set(color=COLOURS[0], linewidth=1)
    ax.xaxis.set_major_formatter(GatherPlaces(gathers.x.values[chosen], survey))
    _finish_traces(ax, image, display, scaled, (np.arange(count * fold) + 0.5) / fold, vertical)
    _entitle(ax, title)


def draw_record(
    ax: Axes,
    traces: Array,
    offsets: Array,
    time: Axis,
    title: str,
    view: View,
    like: Array | None = None,
    bar: bool = True,
) -> None:
    """Draw a shot record or a CMP gather, ``traces[trace, time]``, at its true ``offsets`` in metres.

    Its gain and clip are those of the traces ``like``, by default its own. ``bar`` adds a colour bar.
    """
    down, display, order = view.samples(time, "time"), view.display, np.argsort(offsets, kind="stable")
    scaled = display.scaled(traces[order], like, down)
    image = show_gather(ax, scaled, offsets[order], time[down], clip=1.0)
    _finish_traces(ax, image, display, scaled, offsets[order], time[down], bar)
    _entitle(ax, title)


def _finish_traces(
    ax: Axes, image: Any, display: Display, scaled: Array, places: Array, vertical: Axis, bar: bool = True
) -> None:
    """Give the grey ``image`` the colours of a ``display``, or put wiggles in its place."""
    if display.wiggles:
        image.remove()
        draw_wiggles(ax, scaled, places, vertical)
    else:
        image.set_cmap(display.colours or GREY)
        if bar:
            amplitude_bar(image, ax)
