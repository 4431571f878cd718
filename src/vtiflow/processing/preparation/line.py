"""From the user's seismic files to a checked, binned line."""

from collections.abc import Iterator, Sequence

import numpy as np

from vtiflow._runtime import Array, InputError, PathLike, record
from vtiflow.data import Axis, Line
from vtiflow.io import MAX_SAMPLES
from vtiflow.io.geometry import length_unit, surveyed
from vtiflow.io.seismic import Seismic, delays, live_traces, open_seismic, sample_interval, trace_gains
from vtiflow.processing.preparation.blows import Blows, summed
from vtiflow.processing.preparation.flatness import warn_if_flat
from vtiflow.processing.preparation.geometry import build_geometry
from vtiflow.processing.preparation.limits import within_limits
from vtiflow.processing.preparation.settings import LineSettings
from vtiflow.processing.preparation.vibroseis import Pilots, find_pilots


def prepare_line(
    paths: PathLike | Sequence[PathLike],
    settings: LineSettings | None = None,
    out_path: PathLike | None = None,
    stations: Sequence[PathLike] = (),
    is_corrected: bool = False,
) -> Line:
    """Read the seismic files at ``paths``, in any trace order, into a line sorted by CMP and offset.

    The line is stored at ``out_path``, or held in memory without one. It is in metres and seconds, and starts
    at the time of the shot. ``settings`` give what the files lack or have wrong. ``stations`` are SPS files
    or station tables, whose geometry replaces that of the headers. Flat gathers are a fault, unless the line
    ``is_corrected`` for moveout.
    """
    settings = settings or LineSettings()
    seismic = open_seismic(paths, settings)
    seismic.require_sound()
    live = live_traces(seismic, settings)
    if stations:
        seismic, live = surveyed(seismic, live, stations, settings)
    interval = sample_interval(seismic, live, settings)
    units = "metres" if stations else length_unit(seismic, live, settings)
    geometry = build_geometry(seismic, live, interval, units, settings, bool(stations))
    blows = geometry.blows
    pilots = find_pilots(seismic, blows.rows, interval, settings.correlated)
    # A pilot is recorded with its traces, so correlation takes their common delay out.
    starts = np.zeros(len(blows.rows)) if pilots else delays(seismic, blows.rows, settings) / interval
    size = (pilots or seismic).samples + int(np.floor(starts.max() + 1e-6))
    if settings.record_length_s:
        size = min(size, int(settings.record_length_s / interval + 1e-6) + 1)
    if not 2 <= size <= MAX_SAMPLES:
        raise InputError(
            f"{seismic.name}: its traces would hold {max(size, 0)} samples from the shot on; the limits are "
            f"2 and {MAX_SAMPLES:,}. Check prepare.delay_ms and prepare.sample_interval_ms."
        )
    time = Axis(0.0, interval, size)
    record(sample_interval_ms=1000 * interval, record_length_s=round(time.end, 4))
    if not is_corrected:
        warn_if_flat(seismic, geometry, interval)
    line = Line(np.empty((0, size), np.float32), time, geometry.headers, geometry.survey)
    pieces = _pieces(seismic, blows, pilots, starts + geometry.static[blows.into] / interval, size)
    line, kept = within_limits(line, summed(seismic.name, pieces, np.bincount(blows.into)), settings)
    return line.write(out_path, kept)


def _pieces(
    seismic: Seismic, blows: Blows, pilots: Pilots | None, starts: Array, size: int
) -> Iterator[tuple[Array, Array]]:
    """Each block's rows in the line, and its amplitudes from time zero. ``starts`` are delays in samples."""
    place = np.empty(len(seismic), int)
    place[blows.rows] = np.arange(len(blows.rows))
    gain = (trace_gains(seismic, blows.rows) * blows.sign).astype(np.float32)
    scaled, shifted = (gain != 1).any(), starts.any()
    for numbers, samples in seismic.blocks(blows.rows):
        where = place[numbers]
        if scaled:
            samples *= gain[where, None]
        if pilots:
            samples = pilots.correlate(numbers, samples)
        yield (
            blows.into[where],
            _from_time_zero(samples, starts[where], size) if shifted else samples[:, :size],
        )


def _from_time_zero(samples: Array, starts: Array, size: int) -> Array:
    if np.abs(starts - np.rint(starts)).max() > 1e-3:
        from vtiflow.signal import interpolate  # numba is slow to import, and seldom needed here

        return interpolate(samples, Axis(0, 1, samples.shape[1]), np.arange(size) - starts[:, None])
    taken = np.arange(size) - np.rint(starts).astype(int)[:, None]
    inside = (taken >= 0) & (taken < samples.shape[1])
    return np.where(inside, np.take_along_axis(samples, taken * inside, 1), np.float32(0))
