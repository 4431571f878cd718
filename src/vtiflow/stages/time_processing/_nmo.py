"""Normal moveout, its inverse, and the stack."""

import numpy as np

from vtiflow.core._axis import Array, Axis
from vtiflow.core._line import Headers, Line
from vtiflow.core._section import Section
from vtiflow.core._threads import in_threads
from vtiflow.core._velocities import TimeVelocities
from vtiflow.medium._moveout import moveout_time
from vtiflow.signal._filters import ramp
from vtiflow.signal._interpolate import interpolate

STACK_STRETCH = 0.4


def arrival_times(time: Axis, x: Array | float, offset: Array, velocities: TimeVelocities) -> Array:
    """``[trace, t0]``: when each reflection reaches a trace at ``x`` and ``offset``."""
    places, which = np.unique(np.broadcast_to(x, offset.shape), return_inverse=True)
    vnmo, eta = (field.astype(np.float32)[which] for field in velocities.at(places[:, None], time.values))
    return moveout_time(time.values.astype(np.float32), offset[:, None].astype(np.float32), vnmo, eta)


def trace_arrivals(line: Line, headers: Headers, velocities: TimeVelocities) -> Array:
    """``arrival_times`` for some of a line's traces."""
    return arrival_times(line.time, line.survey.x.values[headers.cmp], headers.offset, velocities)


def nmo(traces: Array, time: Axis, arrivals: Array, max_stretch: float | None = None) -> Array:
    """The traces read at ``arrivals``, faded out as the stretch t/t0 − 1 nears ``max_stretch``."""
    flat = interpolate(traces, time, arrivals, keep_mutes=True)
    return flat if max_stretch is None else flat * stretch_taper(time, arrivals, max_stretch)


def stretch_taper(time: Axis, arrivals: Array, max_stretch: float) -> Array:
    stretch = arrivals / np.maximum(time.values, time.step / 10).astype(np.float32) - 1
    return ramp(stretch, max_stretch, 0.75 * max_stretch)


def inverse_nmo(flat: Array, time: Axis, arrivals: Array) -> Array:
    """Put the moveout back. Where moveout curves cross, the deeper reflection is kept."""
    t0 = time.values
    rising = np.minimum.accumulate(arrivals[:, ::-1], axis=1)[:, ::-1]
    origins = np.array([np.interp(t0, row, t0, left=np.nan, right=np.nan) for row in rising])
    return interpolate(flat, time, origins.reshape(flat.shape), keep_mutes=True)


def nmo_stack(line: Line, velocities: TimeVelocities, max_stretch: float = STACK_STRETCH) -> Section:
    """The mean of each CMP's live samples after moveout."""

    def stack_block(rows: slice) -> tuple[Array, Array]:
        headers = line.headers[rows]
        arrivals = trace_arrivals(line, headers, velocities)
        flat = nmo(line.traces[rows], line.time, arrivals)
        weight = stretch_taper(line.time, arrivals, max_stretch) * (flat != 0)
        bins, starts = np.unique(headers.cmp, return_index=True)
        return bins, np.add.reduceat(flat * weight, starts) / np.maximum(np.add.reduceat(weight, starts), 1)

    values = np.zeros((line.survey.x.size, line.time.size), np.float32)
    for bins, stacked in in_threads(stack_block, line.blocks()):
        values[bins] = stacked
    return Section(values, line.survey.x, line.time, "time")
