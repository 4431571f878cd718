"""Pictures and tables of a well: velocities, drift, regressions and the synthetic tie."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from vtiflow._runtime import Array
from vtiflow.report.chapter import Chapter
from vtiflow.report.style import COLOURS, HALO, VERTICAL_LABEL, number, panels
from vtiflow.wells import COMBINED, STACKING, Drift, Tie, WellStudy, called

_SOURCE_COLOURS = {"check shots": COLOURS[1], "sonic": COLOURS[0], STACKING: COLOURS[2]}
_TRACE_GAIN = 0.35
"""The width of a wiggle of unit rms, in trace spacings."""


def _mark_layers(ax: Axes, tops: Mapping[str, float], named: bool) -> None:
    """Rule the tops that are in view, and name those that have room."""
    bottom, top = ax.get_ylim()
    last = -np.inf
    for name, level in tops.items():
        if top <= level <= bottom:
            ax.axhline(level, color="0.6", linewidth=0.6, zorder=0)
            if named and level - last > (bottom - top) / 45:
                style = {"ha": "right", "va": "top", "fontsize": 8, "path_effects": HALO, "parse_math": False}
                ax.text(0.99, level, name, style, transform=ax.get_yaxis_transform())
                last = level


def _draw_velocities(ax: Axes, study: WellStudy) -> None:
    calibrated, well = study.calibrated, study.calibrated.well
    if sonic := study.intervals.get("sonic"):
        ax.plot(1 / well.sonic_slowness, well.log_depth, color="0.75", linewidth=0.4, label="Sonic as logged")
        label = "Sonic, corrected and blocked" if calibrated.drift else "Sonic, blocked"
        depth = calibrated.depth_at(sonic.middle, study.datum)
        ax.plot(sonic.velocity, depth, color=COLOURS[0], linewidth=1, label=label)
    if shots := study.intervals.get("check shots"):
        steps = np.repeat(np.r_[0.0, well.checkshot_depth][-len(shots.velocity) - 1 :], 2)[1:-1]
        ax.plot(np.repeat(shots.velocity, 2), steps, color=COLOURS[1], linewidth=1, label="Check shots")
    ax.set(xlabel="Interval velocity (m/s)", ylabel="Depth below sea level (m)", title="Velocity")
    ax.set_xlim(_velocity_range(study))


def _draw_drift(ax: Axes, drift: Drift) -> None:
    ax.plot(1000 * drift.measured, drift.depth, "o", color=COLOURS[1], markersize=3, label="Measured")
    knees, correction = np.searchsorted(drift.depth, drift.knee_depth - 1e-6), drift.measured - drift.residual
    ax.plot(1000 * correction, drift.depth, "s-", markevery=list(knees), color=COLOURS[0], label="Correction")
    ax.plot(1000 * drift.residual, drift.depth, ".", color="black", markersize=3, label="Left after it")
    ax.set(xlabel="Check shot − sonic, one-way (ms)", title="Drift")


def _velocities(study: WellStudy) -> Figure:
    calibrated, well = study.calibrated, study.calibrated.well
    figure, axes = panels(1, 3 if calibrated.drift else 2, 6.5, sharey=True)
    _draw_velocities(axes[0], study)
    if calibrated.drift:
        _draw_drift(axes[1], calibrated.drift)
    curve = axes[-1]
    if len(depth := well.checkshot_depth):
        curve.plot(
            2000 * well.checkshot_time, depth, "o", color=COLOURS[1], markersize=3, label="Check shots"
        )
    curve.plot(2000 * calibrated.time, calibrated.depth, color=COLOURS[0], label="Time-depth curve")
    curve.set(xlabel="Two-way time (ms)", title="Time and depth")
    curve.set_ylim(1.02 * calibrated.depth[-1] - 0.02 * calibrated.depth[0], calibrated.depth[0])
    for ax in axes:
        _mark_layers(ax, {layer.name: layer.top for layer in study.layers}, named=ax is curve)
        ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.09), fontsize=9, frameon=False)
    return figure


def _velocity_range(study: WellStudy) -> tuple[float, float]:
    """That of the well's velocities, without the wildest."""
    values = np.concatenate([each.velocity for source, each in study.intervals.items() if source != STACKING])
    low, high = np.nanpercentile(values, [1, 99]) if np.isfinite(values).any() else (1500, 5000)
    return 0.85 * low, 1.15 * high


def _trends(study: WellStudy) -> Figure:
    titles = [source for source, each in study.intervals.items() if len(each.velocity)]
    titles += [COMBINED] * (len(titles) > 1)
    figure, axes = panels(1, max(len(titles), 1), 6.0, sharex=True, sharey=True)
    axes[0].set(ylabel=VERTICAL_LABEL["time"], xlim=_velocity_range(study))
    axes[0].set_ylim(1.02 * study.layers[-1].base_time, study.layers[0].top_time)
    for ax, title in zip(axes, titles, strict=False):
        sources = {source: each for source, each in study.intervals.items() if title in (source, COMBINED)}
        for source, each in sources.items():
            ax.plot(each.velocity, each.middle, ".", color=_SOURCE_COLOURS[source], markersize=4)
        for layer in study.layers:
            alone = next(iter(layer.trends.values()), None) if title == COMBINED else None
            if trend := layer.trends.get(title, alone):
                shown = [each.within(layer.top_time, layer.base_time) for each in sources.values()]
                ends = np.concatenate([np.r_[each.top, each.base] for each in shown])
                time = np.array([ends.min(), ends.max()])
                style = "-" if np.isfinite(trend.b) else ":"
                ax.plot(trend.a + np.nan_to_num(trend.b) * time, time, style, color="black", linewidth=1.3)
        ax.set(xlabel="Interval velocity (m/s)", title=title.capitalize())
        _mark_layers(ax, {layer.name: layer.top_time for layer in study.layers}, named=ax is axes[-1])
    return figure


def _wiggles(ax: Axes, traces: Array, time: Array, first: float, colour: str) -> None:
    for at, trace in enumerate(np.clip(_TRACE_GAIN * traces, -1.5, 1.5)):
        ax.plot(first + at + trace, time, color=colour, linewidth=0.5)
        ax.fill_betweenx(time, first + at, first + at + np.maximum(trace, 0), color=colour, linewidth=0)


def _ties(study: WellStudy, ties: Mapping[str, Tie]) -> Figure:
    figure, axes = panels(1, len(ties), 7.0, sharey=True)
    for ax, (name, tie) in zip(axes, ties.items(), strict=True):
        time, middle = tie.time.values, len(tie.seismic) // 2
        _wiggles(ax, tie.seismic[middle - 6 : middle], time, -8, "black")
        _wiggles(ax, np.tile(tie.synthetic, (3, 1)), time, -1, COLOURS[1])
        _wiggles(ax, tie.seismic[middle + 1 : middle + 7], time, 3, "black")
        ax.set_xticks([-5.5, 0, 5.5], ["Left of the well", "Synthetic", "Right of the well"])
        ax.set(
            title=f"{name}: correlation {tie.correlation:.2f}", xlim=(-9.5, 14.5), ylim=(time[-1], time[0])
        )
        _mark_layers(ax, {layer.name: layer.top_time for layer in study.layers}, named=True)
    axes[0].set_ylabel("Two-way time at the well (s)")
    return figure


def _add_tables(chapter: Chapter, study: WellStudy) -> None:
    name = called(study.calibrated.well)
    chapter.add_table(
        f"{name}: rock properties by layer. Wyllie's porosity is too high in uncompacted sediment. The "
        "Backus values are the anisotropy that the logged bedding alone would cause, with Vs from the "
        "mudrock line.",
        (
            *("Layer", "Top (m)", "Base (m)", "Velocity (m/s)", "Gardner density (kg/m³)"),
            *("Logged density (kg/m³)", "Wyllie porosity", "Backus ε", "Backus δ", "Backus γ"),
        ),
        (
            (
                each.name,
                *map(number, (each.top, each.base, each.velocity, each.gardner_density, each.logged_density)),
                number(each.porosity, 2),
                *(number(getattr(each.backus, key, np.nan), 3) for key in ("epsilon", "delta", "gamma")),
            )
            for each in study.layers
        ),
        heading="Rock properties",
    )
    chapter.add_table(
        f"{name}: V = a + b·t in two-way time, with standard errors. Where the intervals are too few for a "
        "slope, a is their mean.",
        ("Layer", "Source", "Intervals", "a (m/s)", "b (m/s²)", "Variance (m²/s²)", "dV/dz (1/s)"),
        (
            (
                *(layer.name if at == 0 else "", source, str(trend.count), number(trend.a, 0, trend.a_error)),
                number(trend.b, 0, trend.b_error),
                number(trend.variance),
                number(trend.gradient[0], 2, trend.gradient[1]),
            )
            for layer in study.layers
            for at, (source, trend) in enumerate(layer.trends.items())
        ),
        heading="Velocity trends",
    )


def add_well(chapter: Chapter, study: WellStudy, ties: Mapping[str, Tie], stem: str = "well") -> None:
    """Add to a ``chapter`` the figures and tables of a well's ``study``, and its ``ties`` by image.

    The names of the figures' files start with ``stem``.
    """
    name = called(study.calibrated.well)
    drift = " The sonic is stretched between the knees of the drift curve." if study.calibrated.drift else ""
    chapter.add_figure(
        _velocities(study), f"{stem}_velocities", f"{name}: velocities and the time-depth curve.{drift}"
    )
    if study.layers:
        dix = " Stacking velocities give NMO velocities, which exceed the well's where δ is positive."
        caption = f"{name}: the line V = a + b·t in each layer, by source. A dotted line is a mean."
        chapter.add_figure(_trends(study), f"{stem}_trends", caption + dix * (STACKING in study.intervals))
    if ties:
        chapter.add_figure(
            _ties(study, ties),
            f"{stem}_tie",
            f"{name}: the synthetic seismogram, after one bulk shift, among the traces beside the well. The "
            "depth image is put into time with the well's own curve, so a depth error shows as a mismatch.",
        )
        chapter.add_table(
            f"{name}: the synthetic tie. A positive shift means that the image lies below the synthetic. The "
            "phase is the rotation that would fit best; it is not applied.",
            ("Image", "Correlation", "Shift (ms)", "Shift (m)", "Phase (°)"),
            (
                (
                    image,
                    number(tie.correlation, 2),
                    number(1000 * tie.shift, 2 if tie.time.step < 0.001 else 0),
                    number(tie.shift_depth, 1),
                    number(tie.phase_deg),
                )
                for image, tie in ties.items()
            ),
            heading="Synthetic tie",
        )
    _add_tables(chapter, study)
