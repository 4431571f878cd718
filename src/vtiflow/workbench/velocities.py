"""Velocity analysis at one CDP: its semblance, and what a function of picks makes of the traces there.

Times are those of the clean traces, which on land start at the floating datum.
"""

from dataclasses import replace
from functools import lru_cache
from typing import Annotated, Any

import numpy as np
from pydantic import Field, FiniteFloat

from vtiflow._runtime import Array, InputError
from vtiflow.data import Axis, Line, TimeVelocities, VelocityPicks, datum_static
from vtiflow.io import SLOWEST_SOIL
from vtiflow.migration import signal_band
from vtiflow.processing import has_offsets
from vtiflow.processing.velocity_analysis import Scanner, arrival_times, nmo_stack, supergather
from vtiflow.report import SEMBLANCE_COLOURS, Display, show_semblance
from vtiflow.signal import nmo
from vtiflow.workbench.bench import Bench
from vtiflow.workbench.pictures import Window, colour_key, picture, traces_picture
from vtiflow.workbench.sections import cdp_axis

Pick = tuple[
    FiniteFloat, Annotated[FiniteFloat, Field(ge=SLOWEST_SOIL)], Annotated[FiniteFloat, Field(gt=-0.5)] | None
]
"""A time in seconds, its Vnmo in m/s, and its effective η if it has one."""
_TRIALS = 120
"""The number of velocities that are scanned across the window, however narrow it is."""
_STACKED = 12
"""The short stack has this many CMPs on either side."""
_STRETCH = 0.6
"""The gather keeps at least this much stretch, since its far offsets show the error of a pick."""


def trial_velocities(line: Line, velocities: TimeVelocities | None = None) -> Axis:
    """A range in m/s around the run's ``velocities``, or else around all that the line allows."""
    speeds = line.survey.speeds
    low, high = np.percentile(
        [speeds.slowest, speeds.fastest] if velocities is None else velocities.vnmo, [0, 100]
    )
    return Axis.spanning(max(0.7 * low, SLOWEST_SOIL), 1.5 * high, high / 1000)


def spectrum_at(line: Line, x: float, velocity: Axis) -> tuple[Array, Axis]:
    """The semblance of the supergather at ``x`` metres as ``[velocity, time]``, and its times."""
    if not has_offsets(line):
        raise InputError("The line is a stack or has one offset, so it shows no moveout to analyse.")
    if len((gather := supergather(line, x)).distance) < 2:
        raise InputError(f"There are fewer than two traces around CDP {line.survey.cdp_at(x):.0f}.")
    panel = Scanner(gather, line.time, signal_band(line)).panel(velocity.values)
    return panel.semblance, panel.time


def semblance(bench: Bench, cdp: FiniteFloat, window: Window) -> dict[str, Any]:
    """The spectrum at a ``cdp``, the run's velocities there, and the static up to the flat datum."""
    line, field = bench.need_clean(), bench.velocities
    x, whole = float(line.survey.x_at(cdp)), trial_velocities(line, field)
    window = window.model_copy(update={"x": window.x or (whole.start, whole.end)})
    widest = trial_velocities(line)  # to which the user may zoom out, since the run's velocities may be wrong
    whole = Axis.spanning(min(whole.start, widest.start), max(whole.end, widest.end), whole.step)
    low, high = window.on(whole, line.time)[0]
    trials = Axis.spanning(low, high, (high - low) / _TRIALS)
    values, time = spectrum_at(line, x, trials)
    times = line.time[:: line.time.stride(150)].values
    return picture(window, whole, line.time, lambda ax: show_semblance(ax, values, trials, time)) | {
        "keys": [colour_key("Semblance / peak nearby", SEMBLANCE_COLOURS, 0, 1)],
        "peak": values.max(),
        "static": datum_static(line.survey.ground, x),
        "used": [] if field is None else np.c_[times, field.at(x, times)[0]],
    }


@lru_cache(maxsize=2)
def _around(bench: Bench, centre: int) -> Line:
    """The CMPs of a short stack, in memory and as a line of their own."""
    line = bench.need_clean()
    bins = slice(max(centre - _STACKED, 0), centre + _STACKED + 1)
    rows = line.rows(bins.start, bins.stop - 1)
    headers = replace(line.headers[rows], cmp=line.headers.cmp[rows] - bins.start)
    return Line(line.traces[rows], line.time, headers, replace(line.survey, x=line.survey.x[bins]))


def _field(bench: Bench, x: float, picks: list[Pick]) -> TimeVelocities:
    """One function, between whose ``picks`` a run would interpolate as this does."""
    time, run = bench.need_clean().time, bench.velocities
    vnmo, eta = (np.full(time.size, np.nan), np.zeros(time.size)) if run is None else run.at(x, time.values)
    if picks:
        at, speeds, etas = np.array(sorted(picks, key=lambda pick: pick[0]), float).T
        vnmo, known = np.interp(time.values, at, speeds), np.isfinite(etas)
        eta = np.interp(time.values, at[known], etas[known]) if known.any() else eta
    elif run is None:
        raise InputError("Click on the semblance to make a first pick.")
    return TimeVelocities(Axis(x, 1, 1), time, vnmo[None], eta[None], VelocityPicks(*np.empty((5, 0))))


def moveout(
    bench: Bench, cdp: FiniteFloat, picks: list[Pick], gather: Window, stack: Window, display: Display
) -> dict[str, Any]:
    """The supergather at a ``cdp`` and the stack around it, corrected with ``picks``, in their windows."""
    line = bench.need_clean()
    x, time = float(line.survey.x_at(cdp)), line.time
    field, found, few = (
        _field(bench, x, picks),
        supergather(line, x),
        _around(bench, int(line.survey.x.nearest(x))),
    )
    if not len(found.distance) or not len(few):
        raise InputError(f"There are no traces around CDP {cdp:g}.")
    stretch = max(_STRETCH, line.survey.max_stretch)
    flat = nmo(display.scaled(found.traces), time, arrival_times(time, x, found.distance, field), stretch)
    stacked = display.scaled(nmo_stack(few, field, line.survey.max_stretch).values[:])
    return {
        "gather": traces_picture(gather, flat, Axis(0, 1, len(flat)), time, display)
        | {"offsets": found.distance},
        "stack": traces_picture(stack, stacked, cdp_axis(few.survey.x, line.survey), time, display),
    }
