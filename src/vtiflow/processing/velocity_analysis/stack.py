"""The NMO stack of a line, and the moveout curves along which it is made."""

import numpy as np

from vtiflow._runtime import Array, Rows, between, in_threads, kernel, spooled
from vtiflow.data import Axis, Headers, Line, Section, TimeVelocities
from vtiflow.signal import nmo, stretch_taper

STACK_STRETCH = 0.4
"""The stretch mute of a stack, as the largest t/t0 − 1. A wider mute adds fold, but lowers the frequency."""


@kernel()
def _arrivals(t0: Array, offset: Array, place: Array, vnmo: Array, eta: Array, out: Array) -> None:
    """``moveout_time`` for each trace, whose ``place`` is its row of ``vnmo`` and ``eta``."""
    two, tiny = np.float32(2), np.float32(1e-30)
    for row in range(len(out)):
        speed, bend, made, distance = vnmo[place[row]], eta[place[row]], out[row], offset[row]
        for k in range(len(t0)):
            lag = (distance / speed[k]) * (distance / speed[k])
            hyperbola, quartic = t0[k] * t0[k] + lag, two * bend[k] * lag
            made[k] = np.sqrt(hyperbola - quartic * lag / max(hyperbola + quartic, tiny))


def arrival_times(time: Axis, x: Array | float, offset: Array, velocities: TimeVelocities) -> Array:
    """When the reflection of each t0 in ``time`` reaches each trace, in seconds, as ``[trace, t0]``.

    The traces have midpoints ``x`` and this ``offset``, in metres. Moveout follows the Vnmo and η of
    ``velocities``.
    """
    places, which = np.unique(np.broadcast_to(x, offset.shape), return_inverse=True)
    across, down = velocities.x, velocities.time
    at_x, at_time = (places - across.start) / across.step, (time.values - down.start) / down.step
    vnmo, eta = (
        between(between(np.asarray(field, float), at_x), at_time, 1).astype(np.float32, order="C")
        for field in (velocities.vnmo, velocities.eta)
    )
    out = np.empty((len(offset), time.size), np.float32)
    _arrivals(time.values.astype(np.float32), offset.astype(np.float32), which, vnmo, eta, out)
    return out


def trace_arrivals(line: Line, headers: Headers, velocities: TimeVelocities) -> Array:
    """``arrival_times`` for the traces of a ``line`` that have these ``headers``.

    The result is ``[trace, t0]``, in seconds, by the moveout of these ``velocities``.
    """
    return arrival_times(line.time, line.survey.x.values[headers.cmp], headers.offset, velocities)


def nmo_stack(line: Line, velocities: TimeVelocities, max_stretch: float = STACK_STRETCH) -> Section[Rows]:
    """The CMP stack of a ``line``: the mean of each gather's live samples after NMO with ``velocities``.

    Samples whose stretch t/t0 − 1 exceeds ``max_stretch`` are muted.
    """
    x, cmp = line.survey.x, line.headers.cmp

    def stack_block(rows: slice) -> Array:
        """Each block also covers the empty bins after it."""
        first, stop = cmp[rows.start] if rows.start else 0, cmp[rows.stop] if rows.stop < len(cmp) else x.size
        arrivals = trace_arrivals(line, line.headers[rows], velocities)
        flat = nmo(line.traces[rows], line.time, arrivals)
        weight = stretch_taper(line.time, arrivals, max_stretch) * (flat != 0)
        bins, starts = np.unique(cmp[rows] - first, return_index=True)
        values = np.zeros((stop - first, line.time.size), np.float32)
        values[bins] = np.add.reduceat(flat * weight, starts) / np.maximum(np.add.reduceat(weight, starts), 1)
        return values

    return Section(spooled(in_threads(stack_block, line.blocks())), x, line.time, "time")
