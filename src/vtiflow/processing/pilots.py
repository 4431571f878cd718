"""Each trace against a pilot: the stack of its neighbours at other offsets, after moveout correction.

A trace and its pilot share reflections and nothing else. They have no shot in common, so a filter that mixes
a record's traces gains nothing by that. Nor have they an offset in common, so ground roll and refractions,
which are alike from shot to shot, do not pass for signal.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter

from vtiflow._runtime import Array, MadeRows, in_threads, kernel
from vtiflow.data import Axis, Line, TimeVelocities
from vtiflow.migration import signal_band
from vtiflow.processing.passes import record_of
from vtiflow.processing.steps.automatic_gain import GAIN_PERIODS
from vtiflow.processing.surface_consistent import term
from vtiflow.processing.velocity_analysis.stack import STACK_STRETCH, trace_arrivals
from vtiflow.signal import Comparison, balance, compare_groups, nmo, shift

_MIXED = 0.35
"""In wavelengths: how far along the line a pilot reaches. Further would smear dipping reflections."""
_CLASS_WIDTH, _CLASSES = 1.5, (6, 40)
"""Offsets are classed in steps of so many wavelengths, but in no fewer and no more classes than these. A
pilot leaves out the trace's own class and the two beside it."""
_WINDOW_PERIODS = 6
STRETCH_FOR_SHIFTS = 0.5
"""The largest t/t0 − 1 at which time shifts are measured. A stretched wavelet still has the right time."""


class Clarity(NamedTuple):
    """Where a line's reflections stand out of its noise, as ``[offset, time]``."""

    correlation: Array
    """The mean correlation of the traces with their pilots."""
    traces: Array
    """The number of live traces."""
    offset: Axis
    """Absolute, in metres."""
    time: Axis
    """Zero-offset time, in seconds."""

    @staticmethod
    def chance(count: Array | float) -> Array:
        """The standard error of the mean correlation of so many traces of noise."""
        return np.asarray(1 / np.sqrt(2 * _WINDOW_PERIODS * np.maximum(count, 1)))

    def weights(self, offset: Array, time: Axis) -> Array:
        """``[trace, sample]``, up to one: what each corrected sample is worth to a correlation.

        They are even where the correlations are too small to be told from chance.
        """
        worth = np.maximum(self.correlation, 0) + self.chance(self.traces.mean()) / 2
        rows = np.array([np.interp(time.values, self.time.values, row) for row in worth / worth.max()])
        return np.asarray(rows[self.offset.nearest(np.abs(offset))], np.float32)


class Likeness(NamedTuple):
    """How like its pilot each trace is, as ``[trace, window]`` of zero-offset time."""

    correlation: Array
    """It is zero where the trace is muted."""
    live: Array
    """The share of the window's samples that both have."""
    time: Axis
    """The middle of each window, in seconds."""

    def clarity(self, line: Line) -> Clarity:
        """The means over the ``line`` that was measured."""
        offsets = offset_classes(line)
        members = term(offsets.nearest(np.abs(line.headers.offset)), size=offsets.size).T
        total, count = members @ (self.correlation * self.live), members @ self.live
        sigma = (0.7, 0.5)
        mean = gaussian_filter(total, sigma) / (gaussian_filter(count, sigma) + 1)
        return Clarity(mean, count, offsets, self.time)


def compare_likeness(
    line: Line, before: Likeness, after: Likeness, counted: Array | float = 1.0
) -> Comparison:
    """Whether a change makes the ``counted`` traces of a ``line`` more like their pilots, record by record.

    Each offset and time counts by its clarity, so that the noise around the reflections hides no gain.
    """
    weight = sum(each.clarity(line).weights(line.headers.offset, each.time) for each in (before, after))
    weight = weight * np.reshape(counted, (-1, 1)) * np.minimum(before.live, after.live)
    total = weight.sum(axis=1)
    scores = (np.sum(weight * each.correlation, axis=1) / (total + 1e-30) for each in (before, after))
    return compare_groups(record_of(line), total, *scores)


def offset_classes(line: Line) -> Axis:
    """The middle of each class of absolute offset, in metres."""
    distance = np.abs(line.headers.offset)
    wavelength = line.survey.speeds.surface / signal_band(line).peak
    count = int(np.clip(np.ptp(distance) / (_CLASS_WIDTH * wavelength), *_CLASSES))
    width = np.ptp(distance) / count + 1e-6
    return Axis(distance.min() + width / 2, width, count)


def evened(line: Line, statics: Array | None = None) -> Line:
    """The ``line`` after any ``statics``, in seconds, with a gain that gives each trace a like say."""
    width = GAIN_PERIODS / signal_band(line).peak / line.time.step

    def make(rows: slice | Array) -> Array:
        traces = line.traces[rows]
        return balance(
            traces if statics is None else shift(traces, line.time, statics[rows], keep_mutes=True), width
        )

    return replace(line, traces=MadeRows(line.traces.shape, make))


def pilot_reach(line: Line) -> int:
    """The number of CMPs on either side that join a pilot."""
    return max(round(_MIXED * line.survey.speeds.surface / signal_band(line).peak / line.survey.x.step), 1)


@kernel()
def _fill_pilots(flat: Array, place: Array, own_class: Array, sums: Array, mix: int, pilots: Array) -> None:
    """Fill ``pilots[cmp, class, sample]`` from the traces ``flat``. ``sums`` is as large, and all zero."""
    count, classes, length = sums.shape
    for row in range(len(flat)):
        into, trace = sums[place[row], own_class[row]], flat[row]
        for k in range(length):
            into[k] += trace[k]
    mixed, total = np.empty((classes + 2, length)), np.empty(length)
    for cmp in range(count):
        mixed[:], total[:] = 0, 0
        for each in range(classes):
            for other in range(max(cmp - mix, 0), min(cmp + mix + 1, count)):
                share = 1 - abs(other - cmp) / (mix + 1)
                for k in range(length):
                    mixed[each + 1, k] += share * sums[other, each, k]
            for k in range(length):
                total[k] += mixed[each + 1, k]
        for each in range(classes):
            for k in range(length):
                pilots[cmp, each, k] = total[k] - (mixed[each, k] + mixed[each + 1, k] + mixed[each + 2, k])


@kernel()
def _correlate(flat: Array, pilots: Array, place: Array, own_class: Array, window: int, out: Array) -> None:
    """Fill ``out[2, trace, window]`` with the fields of a ``Likeness``."""
    for row in range(len(flat)):
        for n in range(out.shape[2]):
            trace, pilot = flat[row, n * window :], pilots[place[row], own_class[row], n * window :]
            product, first, second, count = 0.0, 0.0, 0.0, 0.0
            for k in range(min(window, len(trace))):
                a, b = np.float64(trace[k]), np.float64(pilot[k])
                both = np.float64((a != 0) & (abs(b) > 1e-5 * abs(a)))
                product, count = product + both * a * b, count + both
                first, second = first + both * a * a, second + both * b * b
            out[0, row, n], out[1, row, n] = product / (np.sqrt(first * second) + 1e-300), count / window


def likeness_to_pilots(
    line: Line, velocities: TimeVelocities, max_stretch: float = STACK_STRETCH
) -> Likeness:
    """The correlation of every trace of a cleaned ``line`` with its pilot.

    Moveout follows the ``velocities``, and is muted where t/t0 − 1 exceeds ``max_stretch``.
    """
    cmp, classes, mix = line.headers.cmp, offset_classes(line), pilot_reach(line)
    own_class = classes.nearest(np.abs(line.headers.offset))
    window = max(round(_WINDOW_PERIODS / signal_band(line).peak / line.time.step), 1)
    starts = np.arange(0, line.time.size, window)

    def measure(rows: slice) -> Array:
        wide = line.rows(int(cmp[rows.start]) - mix, int(cmp[rows.stop - 1]) + mix)
        arrivals = trace_arrivals(line, line.headers[wide], velocities)
        flat = nmo(line.traces[wide], line.time, arrivals, max_stretch)
        place = cmp[wide] - cmp[wide.start]
        sums = np.zeros((place[-1] + 1, classes.size, line.time.size), np.float32)
        _fill_pilots(flat, place, own_class[wide], sums, mix, pilots := np.empty_like(sums))
        own = slice(rows.start - wide.start, rows.stop - wide.start)
        found = np.empty((2, rows.stop - rows.start, len(starts)), np.float32)
        _correlate(flat[own], pilots, place[own], own_class[rows], window, found)
        return found

    correlation, live = np.concatenate(list(in_threads(measure, line.blocks())), axis=1)
    step = window * line.time.step
    return Likeness(correlation, live, Axis(step / 2, step, len(starts)))
