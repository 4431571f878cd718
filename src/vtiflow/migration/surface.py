"""Traces moved from the floating datum at their midpoint to the surface at their source and receiver."""

from dataclasses import replace

from vtiflow._runtime import MadeRows, Rows
from vtiflow.data import Earth, Line, surface_static
from vtiflow.signal import shift


def on_surface(line: Line, earth: Earth[Rows] | None) -> Line:
    """A cleaned ``line`` with time zero at each trace's own source and receiver, on ``survey.surface_at``.

    Cleaning puts both ends of a trace on the floating datum at its midpoint, and replaces the weathering.
    This undoes the smooth part of those statics, which a migration then traces rays through. The weathering's
    delay is given back only as far as ``earth`` holds it. A line with no ground is returned as it is.
    """
    ground, headers = line.survey.ground, line.headers
    if ground is None:
        return line
    ends = headers.source_x, headers.receiver_x
    delays = surface_static(ground, *ends, line.survey.x.values[headers.cmp])
    if earth is not None and earth.ground is not None:
        delays += sum(earth.ground.delay_at(x) for x in ends)
    return replace(
        line,
        traces=MadeRows(line.traces.shape, lambda rows: shift(line.traces[rows], line.time, delays[rows])),
    )
