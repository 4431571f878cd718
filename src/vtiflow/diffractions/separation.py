"""Prestack diffraction separation, by plane-wave destruction (Fomel, 2002) on common-offset sections.

At one offset, reflections are smooth along the line and diffractions are not.
"""

from collections.abc import Iterator

import numpy as np

from vtiflow._runtime import Array, PathLike, groups, in_threads, record, remark, tiles, warn
from vtiflow.data import Headers, Line, TimeVelocities
from vtiflow.diffractions.settings import SeparationSettings
from vtiflow.migration import signal_band
from vtiflow.migration.kirchhoff import smoothing_length
from vtiflow.signal import TILE, destroy_plane_waves, interpolate

_FEWEST_TRACES = 8
"""With fewer traces in a common-offset section, reflections cannot be predicted and are left in."""


def offset_classes(headers: Headers) -> Array:
    """The common-offset section of each trace in ``headers``, counted from zero by signed offset.

    Each section is one receiver interval wide.
    """
    order = np.lexsort((headers.offset, headers.shot))
    steps = np.diff(headers.offset[order])[np.diff(headers.shot[order]) == 0]
    if not np.any(steps > 0):
        return np.zeros(len(headers), int)
    place = headers.offset / np.median(steps[steps > 0])
    centre = np.angle(np.exp(2j * np.pi * place).sum()) / (2 * np.pi)
    return np.unique(np.rint(place - centre), return_inverse=True)[1]


def _tiles(headers: Headers, longest: float) -> Iterator[tuple[Array, slice]]:
    """Rows of overlapping pieces of each section in midpoint order, and the part of each piece to keep."""
    for section in groups(offset_classes(headers), headers.midpoint):
        if np.abs(headers.offset[section]).min() <= longest:
            yield from ((section[run], keep) for run, keep in tiles(len(section), *TILE))


def _separate_tile(line: Line, rows: Array, vnmo: Array, length: Array) -> Array:
    traces, x, offset = line.traces[rows], line.headers.midpoint[rows], line.headers.offset[rows]
    period = 1 / (signal_band(line).peak * line.time.step)
    if np.ptp(offset) < 1:
        return destroy_plane_waves(traces, x, length, period)
    # Offsets that differ within a section would make reflections jagged, so the traces are moved to one
    # offset, and moved back afterwards.
    time = line.time.values
    lag = (offset**2 - np.median(offset) ** 2)[:, None] / vnmo**2
    there, back = (np.sqrt(np.maximum(time**2 + sign * lag, 0)) for sign in (1, -1))
    moved = interpolate(traces, line.time, there, keep_mutes=True)
    return interpolate(destroy_plane_waves(moved, x, length, period), line.time, back, keep_mutes=True)


def separate(
    line: Line,
    velocities: TimeVelocities,
    settings: SeparationSettings,
    path: PathLike,
    longest: float = np.inf,
) -> Line:
    """Write to ``path`` the ``line`` without its reflections, by plane-wave destruction after Fomel (2002).

    A reflection is what stays smooth along a common-offset section for ``settings.smoothing_m`` metres, or by
    default for a share of the Fresnel radius that the ``velocities`` give. Sections whose offsets all
    exceed ``longest`` metres are not wanted, and become zero.
    """
    if np.median(np.bincount(offset_classes(line.headers))) < _FEWEST_TRACES:
        warn("There are too few traces at each offset to remove reflections, so they were left in.")
        return line.copy(path)
    vnmo = velocities.at(velocities.x.values[:, None], line.time.values)[0].mean(axis=0)
    length = smoothing_length(line.time.values, vnmo, signal_band(line).peak)
    if settings.smoothing_m:
        length = np.full(line.time.size, settings.smoothing_m)
    energy = np.zeros(2)

    def work(tile: tuple[Array, slice]) -> tuple[Array, Array]:
        rows, keep = tile
        return rows[keep], _separate_tile(line, rows, vnmo, length)[keep]

    def pieces() -> Iterator[tuple[Array, Array]]:
        for rows, kept in in_threads(work, _tiles(line.headers, longest)):
            energy[:] += [np.square(each, dtype=float).sum() for each in (kept, line.traces[rows])]
            yield rows, kept

    wavefield = line.write(path, pieces())
    remark("Reflections were removed from each common-offset section by plane-wave destruction.")
    record(
        smoothing_m=round(np.median(length)), energy_left_percent=round(100 * energy[0] / (energy[1] or 1), 1)
    )
    return wavefield
