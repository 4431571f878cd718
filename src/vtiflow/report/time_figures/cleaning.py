"""Pictures of cleaning and statics."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from vtiflow._runtime import Array
from vtiflow.data import Axis, Headers, Line
from vtiflow.processing import gain_curve, has_offsets, sample_records, sample_rows
from vtiflow.processing.flow import History
from vtiflow.processing.statics import NearSurface, ResidualStatics, Tomogram
from vtiflow.processing.steps import Gain
from vtiflow.report.chapter import Chapter
from vtiflow.report.style import COLOURS, X_LABEL, compare_traces, gather_name, panels, show_gather
from vtiflow.signal import amplitude_spectrum, balance


def _draw_step(name: str, before: Array, after: Array, across: Array, time: Axis) -> tuple[Figure, Any]:
    stride = max(time.size // 700, 1)  # no finer than the page
    shown = {"Before": before, f"After: {name}": after, "Difference": before - after}
    return compare_traces(
        {title: values[:, ::stride] for title, values in shown.items()}, across, time[::stride]
    )


def draw_cleaning(chapter: Chapter, history: History, clean: Line) -> None:
    """The spectra, and one record before and after each step."""
    figure, (ax,) = panels(height=3.2)
    raw, recipe = history.source("first_look")[1], history.recipe
    gain = gain_curve(raw.time, recipe.step(Gain).power)
    spectra = {"Raw": raw.traces[sample_rows(raw)] * gain, "Clean": clean.traces[sample_rows(clean)]}
    for (name, traces), colour in zip(spectra.items(), COLOURS, strict=False):
        frequency, amplitude = amplitude_spectrum(traces, raw.time.step)
        ax.plot(
            frequency,
            20 * np.log10(amplitude / amplitude.max() + 1e-9),
            color=colour,
            label=name,
            linewidth=1,
        )
    ax.axvspan(recipe.band.low, recipe.band.high, color="0.92", label="Pass band")
    right = min(frequency[-1], 2.5 * recipe.band.high)
    ax.set(xlabel="Frequency (Hz)", ylabel="Amplitude (dB)", xlim=(0, right), ylim=(-60, 3))
    ax.legend()
    chapter.add_figure(
        figure, "spectra", "Median spectra before and after cleaning, each scaled to its peak."
    )

    steps = list(history.steps())
    chapter.add_table(
        "The steps that changed the traces, in order. `vtiflow export` writes the traces after any of them.",
        ("Step", "What it did"),
        ((name, description) for name, _, description in steps),
    )
    for name, step, _ in steps:
        shown = gain if history.place(name) < history.place(Gain.name) else 1.0
        for example in step.examples(history):
            across = example.headers.offset if has_offsets(raw) else example.headers.midpoint
            title = name.replace("_", " ")
            figure, axes = _draw_step(title, example.before * shown, example.after * shown, across, raw.time)
            if not has_offsets(raw):
                for ax in axes:
                    ax.set_xlabel("Distance (m)")
            figure.suptitle(gather_name(example.headers, raw.survey))
            chapter.add_figure(figure, name, step.caption)


def draw_refractions(chapter: Chapter, raw: Line, picks: Array, model: NearSurface | None) -> None:
    """The first breaks, and the near surface that explains them."""
    figure, (left, right) = panels(1, 2, 4.2)
    rows, some = sample_records(raw, np.ones(len(raw), bool), 1)[0], sample_rows(raw, 5000)
    offset = raw.headers.offset
    show_gather(left, balance(raw.traces[rows], raw.time.size / 6), offset[rows], raw.time, title="One shot")
    left.plot(offset[rows], picks[rows], ".", color=COLOURS[1], markersize=4)
    right.plot(np.abs(offset[some]), picks[some], ".", color="0.5", markersize=2)
    latest = (
        1.2 * np.quantile(picks[np.isfinite(picks)], 0.98) + raw.time.end / 50
        if np.isfinite(picks).any()
        else 1.0
    )
    left.set(ylim=(latest, 0), ylabel="Time (s)")
    right.set(xlabel="Absolute offset (m)", ylim=(latest, 0), title="The whole line")
    if model is not None:
        branches = model.branches
        ends = np.r_[0, branches.crossovers, np.abs(offset).max()]
        for k, (velocity, intercept) in enumerate(zip(branches.velocity, branches.intercept, strict=True)):
            span = ends[k : k + 2]
            right.plot(
                span, intercept + span / velocity, color=COLOURS[k], label=f"Apparent {velocity:.0f} m/s"
            )
        right.legend()
    chapter.add_figure(figure, "first_breaks", "The first breaks, and the straight branches fitted to them.")
    if model is not None:
        _draw_tomogram(chapter, model.tomogram, raw.headers)
    if model is not None and len(model.thickness):
        _tabulate_layers(chapter, model)


def _draw_tomogram(chapter: Chapter, tomogram: Tomogram, headers: Headers) -> None:
    figure, (top, bottom) = panels(2, 1, 6.0, sharex=True, height_ratios=(3, 2))
    grid, covered = tomogram.grid, tomogram.is_covered
    x, elevation = np.broadcast_arrays(grid.x[:, None] / 1000, grid.elevation[:, None] - grid.depth)
    velocity = np.ma.masked_where(~covered, tomogram.velocity)
    low, high = np.quantile(tomogram.velocity[covered], (0.005, 0.995))
    shown = top.pcolormesh(x, elevation, velocity, shading="gouraud", cmap="viridis", vmin=low, vmax=high)
    top.plot(x[:, 0], grid.elevation, color="black", linewidth=0.8)
    top.set_ylim(bottom=elevation[covered].min())
    top.set(ylabel="Elevation (m)", title="Velocity, where rays pass")
    figure.colorbar(shown, ax=top, label="m/s")
    misfit = 1e3 * tomogram.misfit
    limit, rms = 4 * np.nanmedian(np.abs(misfit)) + 1e-6, np.sqrt(np.nanmean(misfit**2))
    shown = bottom.scatter(
        headers.receiver_x / 1000, headers.offset, np.clip(3e4 / len(headers), 1, 20), misfit,
        cmap="RdBu_r", vmin=-limit, vmax=limit, linewidths=0,
    )  # fmt: skip
    bottom.set(
        xlabel=X_LABEL, ylabel="Offset (m)", title=f"Picks less model, at the receiver: {rms:.2g} ms rms"
    )
    figure.colorbar(shown, ax=bottom, label="ms")
    chapter.add_figure(
        figure,
        "near_surface",
        "The near surface from first-arrival tomography, as in near_surface.csv. A patch of large misfit "
        "is mostly picks on the wrong cycle: correct them in first_breaks.csv.",
    )


def _tabulate_layers(chapter: Chapter, model: NearSurface) -> None:
    depth = np.cumsum(model.thickness, axis=0).mean(axis=1)
    columns = (model.velocity[1:], 1e3 * model.branches.intercept[1:], model.branches.crossovers, depth)
    dips = ["not reversed" if np.isnan(dip) else f"{np.degrees(dip):.1f}" for dip in model.dip]
    chapter.add_table(
        f"Refractors, under a top layer of {model.velocity[0]:.0f} m/s. Dips are against the surface.",
        ("Velocity (m/s)", "Intercept (ms)", "Crossover (m)", "Mean depth (m)", "Dip (°)"),
        ([*(f"{value:.0f}" for value in row), dip] for *row, dip in zip(*columns, dips, strict=True)),
    )


def draw_residual_statics(chapter: Chapter, statics: ResidualStatics) -> None:
    """The statics along the line."""
    figure, (ax,) = panels(height=3.0)
    ax.plot(
        statics.receiver_x / 1000,
        1e3 * statics.receiver,
        ".-",
        color=COLOURS[0],
        linewidth=0.8,
        label="Receivers",
    )
    ax.plot(statics.shot_x / 1000, 1e3 * statics.shot, "*", color=COLOURS[1], label="Shots")
    ax.set(xlabel=X_LABEL, ylabel="Residual static (ms)")
    ax.legend()
    chapter.add_figure(figure, "station_statics", "Surface-consistent residual statics; positive is later.")
