"""From the user's seismic files to a checked, binned line."""

from collections.abc import Iterator, Sequence

import numpy as np

from vtiflow.core._axis import Array, Axis
from vtiflow.core._errors import InputError
from vtiflow.core._line import Line
from vtiflow.core._notes import record
from vtiflow.core._store import PathLike
from vtiflow.io._length_unit import length_unit
from vtiflow.io._limits import MAX_SAMPLES
from vtiflow.io._live import live_traces
from vtiflow.io._seismic import Seismic, open_seismic
from vtiflow.io._timing import delays, sample_interval
from vtiflow.stages.prepare._flatness import warn_if_flat
from vtiflow.stages.prepare._geometry import build_geometry
from vtiflow.stages.prepare._settings import LineSettings


def prepare_line(
    paths: PathLike | Sequence[PathLike],
    settings: LineSettings | None = None,
    out_path: PathLike | None = None,
) -> Line:
    """Read SEG-Y or SU in any trace order into a line: on disk at ``out_path``, or in memory without one."""
    settings = settings or LineSettings()
    seismic = open_seismic(paths, settings)
    seismic.require_sound()
    live = live_traces(seismic, settings)
    interval = sample_interval(seismic, live, settings)
    geometry = build_geometry(seismic, live, length_unit(seismic, live, settings), settings)
    starts = delays(seismic, geometry.rows, settings) / interval
    size = seismic.samples + int(np.floor(starts.max() + 1e-6))
    if not 2 <= size <= MAX_SAMPLES:
        raise InputError(
            f"{seismic.name}: its traces would hold {max(size, 0)} samples from the shot on; the limits are "
            f"2 and {MAX_SAMPLES:,}. Check prepare.delay_ms and prepare.sample_interval_ms."
        )
    time = Axis(0.0, interval, size)
    record(sample_interval_ms=1000 * interval, record_length_s=round(time.end, 4))
    warn_if_flat(seismic, geometry)
    line = Line(np.empty((0, size), np.float32), time, geometry.headers, geometry.survey)
    return line.write(out_path, _pieces(seismic, geometry.rows, starts, size))


def _pieces(seismic: Seismic, rows: Array, starts: Array, size: int) -> Iterator[tuple[Array, Array]]:
    """Each block's rows in the line, and its samples from time zero. ``starts`` are delays in samples."""
    place = np.empty(len(seismic), int)
    place[rows] = np.arange(len(rows))
    for numbers, samples in seismic.blocks(rows):
        where = place[numbers]
        if starts.any():
            samples = _from_time_zero(samples, starts[where], size)
        yield where, samples


def _from_time_zero(samples: Array, starts: Array, size: int) -> Array:
    if np.abs(starts - np.rint(starts)).max() > 1e-3:
        from vtiflow.signal._interpolate import interpolate  # numba is slow to import, and seldom needed here

        return interpolate(samples, Axis(0, 1, samples.shape[1]), np.arange(size) - starts[:, None])
    taken = np.arange(size) - np.rint(starts).astype(int)[:, None]
    inside = (taken >= 0) & (taken < samples.shape[1])
    return np.where(inside, np.take_along_axis(samples, taken * inside, 1), np.float32(0))
