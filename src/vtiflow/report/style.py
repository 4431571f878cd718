"""The look that every figure shares."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke

from vtiflow._runtime import Array, Rows, span, spread_out
from vtiflow.data import Axis, Domain, Gathers, Headers, Horizons, Section, Survey, Well
from vtiflow.report.cdp_axis import X_LABEL, GatherPlaces

GREY = "gray_r"
"""The colours of seismic amplitudes: a positive peak is black."""
VERTICAL_LABEL = {"time": "Two-way time (s)", "depth": "Depth (m)"}
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#f0e442")
"""For lines and markers: distinct on grey seismic, and to colour-blind readers."""
HALO = [withStroke(linewidth=2.2, foreground="white")]
"""``path_effects`` that keep text legible over an image."""
_VEIL = (255, 140, 40, 34)
"""Red, green, blue and opacity. The tint is faint, so that a doubtful image can still be read under it."""
_GAIN_FLOOR = 0.1
"""The share of the loudest level that is added to every level, so that the display gain does not raise
silence."""


def number(value: float | Array, digits: int = 0, error: float = np.nan) -> str:
    """A table cell: a value to ``digits`` decimals, with its error if it has one; a dash for NaN."""
    if not np.isfinite(value):
        return "–"
    return f"{value:z.{digits}f}".replace("-", "−") + (f" ± {error:.{digits}f}" if np.isfinite(error) else "")


def gather_name(headers: Headers, survey: Survey) -> str:
    """What the tables and the workbench call the traces with these ``headers``: a record, or some CDPs."""
    cdps = survey.cdp[headers.cmp]
    if np.ptp(headers.shot) or not np.ptp(cdps):
        return f"CDP {span(cdps.min(), cdps.max(), '.0f')}"
    is_numbered = headers.record[0] and len(np.unique(headers.channel)) == len(headers)
    number = headers.record[0] if is_numbered else headers.shot[0] + 1
    return f"Record {number}, shot at CDP {survey.cdp_at(headers.source_x[0]):.0f}"


def panels(rows: int = 1, columns: int = 1, height: float = 4.5, **options: Any) -> tuple[Figure, Any]:
    """A page-wide figure, ``height`` inches tall, and its axes as a flat array."""
    figure = Figure(figsize=(11, height), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **options).ravel()


def shared_clip(*arrays: Array, percentile: float = 98.5) -> float:
    """One amplitude clip for panels that are compared."""
    live = np.concatenate([np.abs(values[values != 0]) for values in arrays])
    return float(np.nanpercentile(live, percentile)) if live.size else 1.0


def edges(axis: Axis, scale: float = 1.0) -> tuple[float, float]:
    return (axis.start - axis.step / 2) * scale, (axis.end + axis.step / 2) * scale


def show_samples(
    ax: Axes, values: Array, across: tuple[float, float], vertical: Axis, **options: Any
) -> AxesImage:
    """Draw ``values[column, vertical]`` between the edges ``across``."""
    top, bottom = edges(vertical)
    options = {"aspect": "auto", "interpolation": "hanning", "interpolation_stage": "data"} | options
    return ax.imshow(values.swapaxes(0, 1), extent=(*across, bottom, top), **options)


def _grey(clip: float) -> dict[str, Any]:
    return {"cmap": GREY, "vmin": -clip, "vmax": clip}


def amplitude_bar(image: AxesImage, axes: Axes | Iterable[Axes]) -> None:
    """One colour bar, in units of the clip, for seismic panels that share it."""
    group = [axes] if isinstance(axes, Axes) else list(axes)
    figure = group[0].figure
    height = sum({ax.get_position().y0: ax.get_position().height for ax in group}.values())
    slender = 9 * height * figure.bbox.height / figure.dpi  # the same width beside any number of rows
    bar = figure.colorbar(image, ax=group, label="Amplitude / clip", pad=0.01, aspect=slender)
    low, high = image.get_clim()
    bar.set_ticks([low, 0, high], labels=["−1", "0", "1"])


def show_field(ax: Axes, section: Section, title: str = "", label: str = "", **options: Any) -> AxesImage:
    """Draw a section, with distance in kilometres, and a colour bar if it has a ``label``."""
    image = show_samples(ax, section.values, edges(section.x, 1e-3), section.vertical, **options)
    ax.set(xlabel=X_LABEL, ylabel=VERTICAL_LABEL[section.domain], title=title or ax.get_title())
    if label:
        ax.figure.colorbar(image, ax=ax, label=label, pad=0.01)
    return image


def show_seismic(ax: Axes, section: Section, title: str = "", clip: float | None = None) -> AxesImage:
    """Draw amplitudes in grey; a positive peak is black."""
    return show_field(ax, section, title, **_grey(clip or shared_clip(section.values)))


def show_overlay(ax: Axes, field: Section, image: Section, title: str, label: str, **options: Any) -> None:
    """Draw a field in colour, with the peaks of a seismic image shaded over it."""
    show_field(ax, field, title, label, **options)
    shade = np.zeros((*image.values.shape, 4), np.uint8)
    shade[..., 3] = 170 * np.clip(image.values / shared_clip(image.values), 0, 1)
    show_samples(ax, shade, edges(image.x, 1e-3), image.vertical)


def show_gather(
    ax: Axes,
    traces: Array,
    offsets: Array,
    vertical: Axis,
    domain: Domain = "time",
    title: str = "",
    clip: float | None = None,
) -> AxesImage:
    """Draw ``traces[trace, vertical]`` at their true offsets, in any order; gaps stay blank."""
    distinct = np.unique(np.round(offsets, 1))
    spacing = float(np.median(np.diff(distinct))) if len(distinct) > 1 else 1.0
    # Columns finer than the traces put each one near its offset, however irregular the spread.
    columns = Axis.spanning(
        distinct[0] - spacing / 2,
        distinct[-1] + spacing / 2,
        max(spacing / 4, float(np.ptp(distinct)) / 1000),
    )
    distance = np.abs(columns.values[:, None] - offsets)
    near = distance.min(axis=1) <= max(0.75 * spacing, columns.step)
    values = traces[distance.argmin(axis=1)] * near[:, None]
    image = show_samples(ax, values, edges(columns), vertical, **_grey(clip or shared_clip(traces)))
    ax.set(xlabel="Offset (m)", ylabel=VERTICAL_LABEL[domain], title=title)
    return image


def show_gathers(
    ax: Axes,
    gathers: Gathers[Rows],
    title: str = "",
    clip: float | None = None,
    count: int = 8,
    by_angle: bool = False,
) -> AxesImage:
    """Draw ``count`` evenly spread image gathers side by side, offset growing to the right in each."""
    chosen = spread_out(count, gathers.x.size)
    count = len(chosen)
    values = gathers.values[chosen].reshape(-1, gathers.vertical.size)
    image = show_samples(ax, values, (0, count), gathers.vertical, **_grey(clip or shared_clip(values)))
    for boundary in range(1, count):
        ax.axvline(boundary, color="white", linewidth=2.5)
    ax.set_xticks(np.arange(count) + 0.5)
    ax.xaxis.set_major_formatter(GatherPlaces(gathers.x.values[chosen]))
    first, last = gathers.offsets[[0, -1]]
    across = (
        f"Angles {first:.0f}° to {last:.0f}°"
        if by_angle
        else f"Offsets {span(first, last, '.0f' if last >= 10 else '.1f')} m"
    )
    ax.set(xlabel=f"{across} in each gather", ylabel=VERTICAL_LABEL[gathers.domain], title=title)
    return image


def _finish(figure: Figure, axes: Array, image: AxesImage) -> tuple[Figure, Any]:
    for ax in axes:
        ax.label_outer()
    amplitude_bar(image, axes)
    return figure, axes


def compare_sections(sections: Mapping[str, Section], across: bool = False) -> tuple[Figure, Any]:
    """Titled sections, one above another or ``across`` the page, with one clip and one colour bar."""
    count = len(sections)
    layout = (1, count, 5.0) if across else (count, 1, 1.4 + 3.3 * count)
    figure, axes = panels(*layout, sharex=True, sharey=True)
    clip = shared_clip(*(section.values for section in sections.values()))
    images = [
        show_seismic(ax, sections[title], title, clip) for ax, title in zip(axes, sections, strict=True)
    ]
    return _finish(figure, axes, images[0])


def compare_traces(gathers: Mapping[str, Array], offsets: Array, time: Axis) -> tuple[Figure, Any]:
    """Titled versions of one gather, each ``[trace, time]``, side by side with the first one's clip."""
    figure, axes = panels(1, len(gathers), 5.5, sharey=True)
    clip = shared_clip(next(iter(gathers.values())))
    images = [
        show_gather(ax, gathers[title], offsets, time, "time", title, clip)
        for ax, title in zip(axes, gathers, strict=True)
    ]
    return _finish(figure, axes, images[0])


def compare_gathers(sets: Mapping[str, Gathers[Rows]], count: int = 8) -> tuple[Figure, Any]:
    """Titled rows of image gathers, with one clip and one colour bar."""
    figure, axes = panels(len(sets), 1, 1.4 + 3.5 * len(sets), sharey=True)
    clip = shared_clip(*(each.values[:: max(each.x.size // count, 1)] for each in sets.values()))
    images = [show_gathers(ax, sets[title], title, clip, count) for ax, title in zip(axes, sets, strict=True)]
    return _finish(figure, axes, images[0])


def before_after(before: Array, after: Array, offsets: Array, time: Axis) -> tuple[Figure, Any]:
    """A gather before and after a step, and what the step removed."""
    return compare_traces({"Before": before, "After": after, "Removed": before - after}, offsets, time)


def depth_gain(values: Array) -> Array:
    """A smooth gain along the last axis that evens the amplitudes of ``values[trace, vertical]``."""
    window = np.hanning(2 * (values.shape[1] // 6) + 3)
    power, live = (
        np.convolve(np.pad(total, len(window) // 2, "reflect"), window, "valid")
        for total in (np.einsum("ij,ij->j", values, values, dtype=float), np.count_nonzero(values, axis=0))
    )
    level = np.sqrt(power / np.maximum(live, 1e-9))
    return 1 / (level + _GAIN_FLOOR * level.max()) if level.any() else np.ones(len(level))


def balanced(section: Section) -> Section:
    """A ``section`` for display, under a smooth vertical gain that is the same on every trace."""
    return replace(section, values=(section.values * depth_gain(section.values)).astype(np.float32))


def draw_horizon(ax: Axes, index: int, name: str, x: Array, levels: Array, **options: Any) -> None:
    """Draw a horizon at ``x`` metres in the colour of its ``index``, with any ``name`` at its left end."""
    style: dict[str, Any] = {"color": COLOURS[index % len(COLOURS)], "linewidth": 1.0} | options
    ax.plot(x / 1000, levels, scalex=False, scaley=False, **style)
    if name:
        place: dict[str, Any] = {"xytext": (4, 3), "textcoords": "offset points"}
        ax.annotate(name, (x[0] / 1000, levels[0]), fontsize=8, path_effects=HALO, parse_math=False, **place)


def draw_horizons(ax: Axes, horizons: Horizons, labels: bool = True, **options: Any) -> None:
    """Draw horizons over a section, each named at its left end."""
    for index, (name, values) in enumerate(zip(horizons.names, horizons.values, strict=True)):
        draw_horizon(ax, index, name if labels else "", horizons.x.values, values, **options)


def doubt_veil(confidence: Array) -> Array:
    """A faint orange where ``confidence[x, vertical]`` is under one half, as red, green, blue and opacity."""
    veil = np.zeros((*confidence.shape, 4), np.uint8)
    veil[confidence < 0.5] = _VEIL
    return veil


def veil_doubt(ax: Axes, confidence: Section, key: bool = True) -> None:
    """Tint and outline an image where its ``confidence`` is under one half, with a ``key`` that says so."""
    values = confidence.values
    show_samples(
        ax, doubt_veil(values), edges(confidence.x, 1e-3), confidence.vertical, interpolation="nearest"
    )
    if min(values.shape) > 1 and (values < 0.5).any() and (values > 0.5).any():
        x, z = confidence.x.values / 1000, confidence.vertical.values
        ax.contour(x, z, values.T, [0.5], colors=COLOURS[1], linewidths=0.9)
    if key:
        swatch = Patch(facecolor=to_rgba(COLOURS[1], 2 * _VEIL[3] / 255), edgecolor=COLOURS[1])
        ax.legend([swatch], ["Confidence under 0.5: not vouched for"], loc="lower right", fontsize="small")


def draw_wells(ax: Axes, wells: Iterable[Well], datum: float | None = None) -> None:
    """Draw wells over a section. On a depth section, give the survey's ``datum`` to mark their tops."""
    for well in wells:
        x = well.x / 1000
        line: dict[str, Any] = {"color": "black", "linewidth": 1.0, "path_effects": HALO}
        if datum is not None and len(well.path_x):
            ax.plot(well.path_x / 1000, well.path_depth + datum, scalex=False, scaley=False, **line)
        else:
            ax.axvline(x, **line)
        place: dict[str, Any] = {
            "xycoords": ax.get_xaxis_transform(),
            "xytext": (4, -12),
            "textcoords": "offset points",
        }
        ax.annotate(well.name, (x, 1), fontsize=9, path_effects=HALO, parse_math=False, **place)
        if datum is not None:
            tops = np.array(list(well.tops.values())) + datum
            marks: dict[str, Any] = {"markerfacecolor": "white", "markeredgecolor": "black", "markersize": 5}
            ax.plot(well.x_at(tops - datum) / 1000, tops, "D", scalex=False, scaley=False, **marks)
