"""Pictures of velocity analysis and of the time images."""

from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import AxesImage

from vtiflow._runtime import Rows
from vtiflow.data import Axis, Gathers, Line, Section, TimeVelocities
from vtiflow.migration import signal_band
from vtiflow.processing import has_offsets, has_structure
from vtiflow.processing.velocity_analysis import Scanner, arrival_times, supergather
from vtiflow.report.chapter import Chapter
from vtiflow.report.display import show_semblance
from vtiflow.report.style import (
    COLOURS,
    VERTICAL_LABEL,
    balanced,
    compare_gathers,
    compare_sections,
    depth_gain,
    panels,
    show_gather,
    show_overlay,
)
from vtiflow.signal import balance, nmo


def draw_velocity_analysis(chapter: Chapter, line: Line, velocities: TimeVelocities) -> None:
    """Add to a ``chapter`` the semblance, η and NMO-corrected supergather at one place on the ``line``.

    It is the place near the middle of the line where the ``velocities`` were best picked.
    """
    if not has_offsets(line):
        return
    picks, time, band = velocities.picks, line.time, signal_band(line)
    x = float(np.median(line.headers.midpoint))
    here = np.zeros(len(picks.x), bool)
    if len(picks.x):
        here = picks.x == picks.x[np.abs(picks.x - x).argmin()]
        x = float(picks.x[here][0]) if abs(picks.x[here][0] - x) < line.survey.max_offset / 4 else x
    gather, eta = supergather(line, x), velocities.at(x, time.values)[1]
    if len(gather.distance) < 3:
        return
    figure, axes = panels(1, 4, 6.0, sharey=True, width_ratios=(3, 1.3, 2.5, 2.5))
    image = _show_spectrum(axes[0], line, velocities, x)
    figure.colorbar(image, ax=axes[0], label="Semblance / peak nearby", location="bottom", pad=0.01)
    axes[1].plot(eta, time.values, color="black", linewidth=1)
    axes[1].plot(picks.eta[here], picks.time[here], "o", color=COLOURS[1], markersize=4)
    axes[1].set_xlabel("Effective η")
    traces = balance(gather.traces, 12 / band.peak / time.step)
    flat = nmo(traces, time, arrival_times(time, x, gather.distance, velocities), 0.6)
    for ax, values, title in ((axes[2], traces, "Gather"), (axes[3], flat, "After moveout")):
        show_gather(ax, values, gather.distance, time, title=title)
        ax.set_ylabel("")
    caption = "Picks (dots) and the smooth field (line). Primaries should be flat after moveout."
    chapter.add_figure(figure, "semblance", caption)
    if not has_structure(line):
        rows = zip(picks.time[here], picks.vnmo[here], picks.eta[here], strict=True)
        cells = ([f"{t:.3f}", f"{v:.0f}", "unresolved" if np.isnan(e) else f"{e:.3f}"] for t, v, e in rows)
        chapter.add_table(
            "The picks of this gather.",
            ("Time (s)", "Vnmo (m/s)", "Effective η"),
            cells,
            heading="Velocity picks",
        )


def draw_spectra(chapter: Chapter, line: Line, velocities: TimeVelocities) -> None:
    """Add to a ``chapter`` the velocity spectra and ``velocities`` at four places on the ``line``."""
    places = [
        x for x in np.unique(velocities.picks.x) if abs(x - line.headers.midpoint).min() < line.survey.x.step
    ]
    if len(places) < 8 or not has_offsets(line):
        return
    figure, axes = panels(1, 4, 5.0, sharex=True, sharey=True)
    for ax, share in zip(axes, (0.15, 0.38, 0.62, 0.85), strict=True):
        image = _show_spectrum(ax, line, velocities, float(places[int(share * len(places))]))
        ax.label_outer()
    figure.colorbar(image, ax=axes, label="Semblance / peak nearby", pad=0.01)
    caption = (
        "Velocity spectra along the line. They assume a hyperbola, so they peak fast where η is positive."
    )
    chapter.add_figure(figure, "semblance_along_line", caption)


def _show_spectrum(ax: Axes, line: Line, velocities: TimeVelocities, x: float) -> AxesImage:
    low, high = 0.85 * velocities.vnmo.min(), 1.2 * velocities.vnmo.max()
    trials = Axis.spanning(low, high, (high - low) / 100)
    panel = Scanner(supergather(line, x), line.time, signal_band(line)).panel(trials.values)
    image = show_semblance(ax, panel.semblance, trials, panel.time)
    picks = velocities.picks
    ax.plot(velocities.at(x, line.time.values)[0], line.time.values, color="black", linewidth=1)
    ax.plot(picks.vnmo[picks.x == x], picks.time[picks.x == x], "o", color=COLOURS[1], markersize=4)
    ax.set(xlabel="Vnmo (m/s)", ylabel=VERTICAL_LABEL["time"], title=f"CDP {line.survey.cdp_at(x):.0f}")
    return image


def draw_time_images(
    chapter: Chapter, velocities: TimeVelocities, stack: Section, pstm: Section, gathers: Gathers[Rows] | None
) -> None:
    """Add to a ``chapter`` the NMO ``stack``, the ``pstm``, and its ``velocities`` and image ``gathers``.

    Nothing is added without gathers, since the line was then not migrated.
    """
    if gathers is None:
        return
    image = balanced(pstm)
    figure, _ = compare_sections({"NMO stack": balanced(stack), "Time migration": image})
    chapter.add_figure(figure, "images", "Migration should collapse the diffractions and sharpen the faults.")
    figure, axes = panels(2, 1, 7.0, sharex=True)
    fields = velocities.at(pstm.x.values[::2, None], pstm.vertical.values[::2])
    styles = (("Time-migration velocity", "Vnmo (m/s)", "viridis"), ("Effective η", "η", "cividis"))
    for ax, values, (title, label, colours) in zip(axes, fields, styles, strict=True):
        show_overlay(
            ax, Section(values, pstm.x[::2], pstm.vertical[::2], "time"), image, title, label, cmap=colours
        )
        ax.label_outer()
    caption = "The final effective fields. Layering alone makes effective η positive, even in isotropic rock."
    chapter.add_figure(figure, "velocities", caption)
    if len(gathers.offsets) > 1:
        time = gathers.vertical.values
        twice_depth = velocities.at(gathers.x.values[:, None], time)[0] * time
        shown = gathers.values[:] * (gathers.offsets[:, None] <= twice_depth[:, None])
        shown *= depth_gain(shown.reshape(-1, len(time))).astype(np.float32)
        figure, _ = compare_gathers({"Time-migrated gathers": replace(gathers, values=shown)})
        chapter.add_figure(
            figure, "gathers", "Shown to offsets of twice the depth. Reflections should be flat."
        )
