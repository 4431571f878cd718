"""How well a line stacks: the measure by which statics are judged."""

import numpy as np

from vtiflow.core._axis import Array
from vtiflow.core._line import Line
from vtiflow.core._threads import in_threads
from vtiflow.core._velocities import TimeVelocities
from vtiflow.kirchhoff._defaults import signal_band
from vtiflow.signal._filters import balance
from vtiflow.signal._interpolate import shift
from vtiflow.signal._nmo import nmo
from vtiflow.stages.time_processing._nmo import trace_arrivals

_STRETCH = 0.3


def flattened(line: Line, rows: slice | Array, velocities: TimeVelocities, statics: Array) -> Array:
    """Traces after statics and moveout, evened out so that each has a like say."""
    traces = shift(line.traces[rows], line.time, statics[rows], keep_mutes=True)
    traces = balance(traces, 12 / signal_band(line).peak / line.time.step)
    return nmo(traces, line.time, trace_arrivals(line, line.headers[rows], velocities), _STRETCH)


def stack_coherence(line: Line, velocities: TimeVelocities, statics: Array | None = None) -> float:
    """The semblance of the CMP gathers after moveout, as one figure for the line."""
    delays = np.zeros(len(line)) if statics is None else statics

    def sums(rows: slice) -> Array:
        flat = flattened(line, rows, velocities, delays)
        starts = np.unique(line.headers.cmp[rows], return_index=True)[1]
        total, energy, live = (
            np.add.reduceat(part, starts, dtype=float) for part in (flat, flat**2, flat != 0)
        )
        return np.array([np.sum(total**2), np.sum(energy * live)])

    coherent, whole = np.sum(list(in_threads(sums, line.blocks())), axis=0)
    return float(coherent / (whole + 1e-300))
