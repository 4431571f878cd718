"""Images of one earth from separate parts of the data, which agree only where it is right."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Generic

import numpy as np
from scipy.ndimage import convolve1d, uniform_filter1d

from vtiflow._runtime import Array, MadeRows, Rows, V_co, spooled
from vtiflow.data import Axis, Earth, Gathers, Line, pieces
from vtiflow.migration import default_aperture, offset_edges, signal_band, widest_offset
from vtiflow.migration.kirchhoff import migrate_depth
from vtiflow.signal import interpolate

RANGES = 4
"""Ranges of offset. Two would miss an event that bends away and comes back, or that skips a cycle."""
MORE_STRETCH = 0.1
"""Beyond what the image's stack takes, so that the offsets that measure η are judged too."""
LONGEST_QUANTILE = 0.92
"""The last few offsets are left out: on a fixed spread, very few traces have them."""
COLUMNS_A_WAVELENGTH = 3
"""Closer columns of a migrated image repeat one another, and add no evidence."""
SAMPLES_A_PERIOD = 3
"""At the top of the band."""
_SAMPLE_COLUMNS = 200
_FAINT, _LIVE_PERIODS = 0.6, 8
"""A bin counts for less if, over so many periods, it has under this share of the bins' mean amplitude."""


@dataclass(frozen=True)
class PartialStacks(Generic[V_co]):
    """Depth images of the odd and of the even shots, in ranges of offset, scaled to vertical time."""

    values: V_co
    """``[x, half of the shots, range of offset, time]``."""
    offsets: V_co
    """``[x, range, time]``: the mean offset of each range, in metres."""
    depth: V_co
    """``[x, time]``, in metres below the datum."""
    x: Axis
    time: Axis

    def columns(self, part: slice) -> "PartialStacks":
        """Some of them, in memory."""
        return PartialStacks(self.values[part], self.offsets[part], self.depth[part], self.x[part], self.time)

    def sample(self) -> "PartialStacks":
        """Columns spread along the line, in memory: enough to measure what the whole line shares."""
        return self.columns(slice(None, None, self.x.stride(_SAMPLE_COLUMNS)))


def halves(line: Line) -> list[Line]:
    """The odd shots and the even shots, counted along the line. A lone shot gives its alternate traces."""
    rank = np.unique(line.headers.shot, return_inverse=True)[1]
    side = (rank if rank.any() else np.arange(len(line))) % 2

    def half(chosen: Array) -> Line:
        traces = MadeRows((len(chosen), line.time.size), lambda rows: line.traces[chosen[rows]])
        return replace(line, traces=traces, headers=line.headers[chosen])

    return [half(np.flatnonzero(side == number)) for number in (0, 1)]


def partial_stacks(
    line: Line, earth: Earth[Rows], chunk: int = 0, chunks: int = 1
) -> list[PartialStacks[Rows]]:
    """Migrate every trace of ``line`` through ``earth``, for one of ``chunks`` stretches of the line."""
    band, edges = signal_band(line), offset_edges(line)
    wavelength = earth.extremes.mean / band.peak
    x = earth.x[:: max(int(wavelength / COLUMNS_A_WAVELENGTH / earth.x.step), 1)]
    time = Axis.spanning(0, min(earth.extremes.latest, line.time.end), 1 / (SAMPLES_A_PERIOD * band.high))
    longest = float(np.quantile(np.abs(line.headers.offset), LONGEST_QUANTILE))
    edges = edges[: max(int(np.searchsorted(edges, longest)), 2) + 1]
    aperture, parts = default_aperture(line, earth.z.end), halves(line)
    most_stretch = line.survey.max_stretch + MORE_STRETCH

    def stretch(part: slice) -> PartialStacks[Rows]:
        first = max(part.start - 1, 0)  # a column is judged with its neighbours, wherever the stretch ends
        wide = x[first : part.stop + 1]
        gathers = [migrate_depth(half, earth, wide, offset_edges=edges, aperture=aperture) for half in parts]
        stacks = stack_ranges(gathers, earth, time, 1 / band.peak, most_stretch)
        return joined([stacks.columns(slice(part.start - first, part.stop - first))])

    return [stretch(part) for part in pieces(x, 2 * (len(edges) - 1) * earth.z.size, chunk, chunks)]


def stack_ranges(
    gathers: list[Gathers], earth: Earth[Rows], time: Axis, period: float, stretch: float
) -> PartialStacks:
    """Stack each half's depth gathers in ranges that share out the offsets that hold data at each depth.

    ``period`` is the dominant one, in seconds, and ``stretch`` the most by which it may lengthen.
    """
    first = gathers[0]
    offsets = np.mean([half.offsets for half in gathers], axis=0).astype(np.float32)
    second = offsets[min(1, len(offsets) - 1)]
    widest = np.clip(widest_offset(first, earth, period, stretch), second, offsets[-1])
    width = np.float32(np.ptp(offsets) / max(len(offsets) - 1, 1) + 1e-6)
    usable = np.clip(1 + (widest[:, None] - offsets[:, None]) / width, 0, 1).astype(np.float32)
    live = usable * _liveness(gathers, usable, earth.extremes.mean * period / 2 / first.vertical.step)
    stacks = np.zeros((first.x.size, len(gathers), RANGES, first.vertical.size), np.float32)
    weights, means = np.zeros((2, first.x.size, RANGES, first.vertical.size), np.float32)
    # A bin is shared between the ranges that it overlaps, so that none is empty where few bins are usable.
    limits = live.sum(1, keepdims=True) * np.linspace(0, 1, RANGES + 1, dtype=np.float32)[:, None]
    for number, offset in enumerate(offsets):
        weight = np.diff(np.clip(limits, 0, live[:, number, None]), axis=1)
        limits -= live[:, number, None]
        weights += weight
        means += weight * offset
        for side, half in enumerate(gathers):
            stacks[:, side] += weight * half.values[:, number, None]
    weights = np.maximum(weights, 1e-9)
    times, z = earth.vertical_time(first.x.values), first.vertical
    depth = np.array([np.interp(time.values, column, z.values, right=np.nan) for column in times], np.float32)
    held = np.nan_to_num(depth, nan=z.end)
    return PartialStacks(
        interpolate(stacks / weights[:, None], z, depth[:, None, None]),
        np.take_along_axis(means / weights, z.nearest(held)[:, None], axis=2),
        held,
        first.x,
        time,
    )


def _liveness(gathers: list[Gathers], usable: Array, cycle: float) -> Array:
    """``[x, offset, depth]``, up to 1: whether a bin holds data. A mute or the line's end leaves it faint.

    ``usable`` weighs the bins that count, and ``cycle`` is the number of samples in a period.
    """
    power = convolve1d(sum(half.values**2 for half in gathers), np.full(3, 1 / 3), axis=0)
    power = uniform_filter1d(power, round(_LIVE_PERIODS * cycle) + 1)
    usual = np.sum(np.sqrt(np.abs(power)) * usable, axis=1, keepdims=True) / usable.sum(1, keepdims=True)
    return np.asarray(np.clip(power / ((_FAINT * usual) ** 2 + 1e-30), 1e-3, 1), np.float32)


def joined(stretches: Iterable[PartialStacks[Rows]]) -> PartialStacks[Rows]:
    """Stretches that follow one another, as one on disk."""
    parts = list(stretches)
    values, offsets, depth = (
        spooled(getattr(part, name) for part in parts) for name in ("values", "offsets", "depth")
    )
    return PartialStacks(values, offsets, depth, replace(parts[0].x, size=depth.shape[0]), parts[0].time)
