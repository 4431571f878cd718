"""Unbroken pieces of reflection: the peaks and troughs of an image, joined from trace to trace."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d, maximum_filter1d, median_filter

from vtiflow.core._axis import Array, Axis
from vtiflow.core._section import Section
from vtiflow.signal._interpolate import interpolate, peak_position
from vtiflow.signal._slopes import dominant_period, local_slopes

SHORTEST = 6
"""Traces in the shortest ridge."""
_SMOOTHING_PASSES = 3
_BLOCK, _OVERLAP = 512, 24
_MAX_STEP = 0.22
"""Periods by which a lobe may miss its place on the next trace."""
_MAX_KINK = 0.06
"""Periods a trace by which a ridge's slope may depart from its neighbours'."""


def _smooth(values: Array, time: Axis, slopes: Array) -> Array:
    for _ in range(_SMOOTHING_PASSES):
        padded = np.pad(values, ((1, 1), (0, 0)))
        before = interpolate(padded[:-2], time, time.values - slopes)
        values = (before + interpolate(padded[2:], time, time.values + slopes)) / 4 + values / 2
    return values


@dataclass(frozen=True)
class Image:
    """A time image smoothed along its dips, with the scales that tracking works in."""

    values: Array
    x: Axis
    time: Axis
    slopes: Array
    """Seconds a trace."""
    period: float
    background: Array
    """The typical amplitude around each time."""

    @classmethod
    def of(cls, section: Section) -> "Image":
        time = section.vertical
        values = np.nan_to_num(section.values / (np.nanmax(abs(section.values)) or 1)).astype(np.float32)
        power = np.mean(values**2, axis=0, dtype=float)
        sparse = values[:: len(values) // _BLOCK + 1]
        level = np.sqrt(gaussian_filter1d(power, 2 * dominant_period(sparse)) + 0.003 * power.max() + 1e-30)
        samples = dominant_period(sparse / level)
        raw, values, slopes = values, np.empty_like(values), np.empty_like(values)
        for start in range(0, len(raw), _BLOCK):
            lead, block = min(start, _OVERLAP), slice(start, start + _BLOCK)
            wider = raw[start - lead : block.stop + _OVERLAP]
            dips = local_slopes((wider / level).astype(np.float32), (4, samples)) * time.step
            values[block], slopes[block] = (
                a[lead : lead + _BLOCK] for a in (_smooth(wider, time, dips), dips)
            )
        typical = np.quantile(abs(values), 0.7, axis=0)
        typical = median_filter(typical, 2 * round(5 * samples) + 1, mode="reflect")
        background = gaussian_filter1d(np.maximum(typical, 1e-3 * abs(values).max()), 2 * samples) + 1e-20
        return cls(values, section.x, time, slopes, samples * time.step, background)

    def around(self, columns: Array, times: Array, lags: Array) -> Array:
        """The waveform about each of some points, as ``[point, lag]``."""
        return interpolate(self.values[columns], self.time, times[:, None] + lags)

    def background_at(self, times: Array) -> Array:
        return np.asarray(np.interp(times, self.time.values, self.background))


@dataclass(frozen=True)
class Ridge:
    """One lobe, on consecutive traces."""

    columns: Array
    times: Array
    amplitudes: Array
    """Positive, whatever the ``sign``."""
    sign: int


def find_ridges(image: Image) -> list[Ridge]:
    """Every ridge of either sign that is not far below the background, cut wherever it may change event."""
    return [
        piece
        for sign in (1, -1)
        for ridge in _follow(image, sign)
        if np.mean(ridge.amplitudes / image.background_at(ridge.times)) > 0.6
        for piece in _cut(ridge, image.period)
    ]


def _follow(image: Image, sign: int) -> Iterator[Ridge]:
    """Lobes on neighbouring traces are joined where each is the other's nearest, along the local dip."""
    values = sign * image.values
    middle = values[:, 1:-1]
    column, row = np.nonzero((middle > values[:, :-2]) & (middle >= values[:, 2:]) & (middle > 0))
    times = image.time.start + image.time.step * (
        row + peak_position(values[column[:, None], row[:, None] + np.arange(3)])
    )
    half_step = image.slopes[column, row + 1] / 2
    label, starts = np.arange(len(column)), np.searchsorted(column, np.arange(image.x.size + 1))
    for first, second, end in zip(starts, starts[1:], starts[2:], strict=False):
        if first < second < end:
            left, right = slice(first, second), slice(second, end)
            miss = abs((times[left] + half_step[left])[:, None] - (times[right] - half_step[right]))
            nearest = miss.argmin(0)
            joined = (miss.argmin(1)[nearest] == np.arange(end - second)) & (
                miss.min(0) < _MAX_STEP * image.period
            )
            label[right] = np.where(joined, label[left][nearest], label[right])
    order = np.argsort(label, kind="stable")
    for nodes in np.split(order, np.flatnonzero(np.diff(label[order])) + 1):
        if len(nodes) >= SHORTEST:
            yield Ridge(column[nodes], times[nodes], middle[column[nodes], row[nodes]], sign)


def _cut(ridge: Ridge, period: float) -> Iterator[Ridge]:
    """Drop the places where a ridge fades abruptly or kinks: there it may have slid across a fault."""
    nearby = maximum_filter1d(median_filter(ridge.amplitudes, 9, mode="nearest"), 21)
    slope = np.gradient(ridge.times)
    kink = abs(slope - median_filter(slope, 21, mode="mirror"))
    sound = np.flatnonzero((ridge.amplitudes > 0.55 * nearby) & (kink < _MAX_KINK * period))
    for run in np.split(sound, np.flatnonzero(np.diff(sound) > 1) + 1):
        if len(run) >= SHORTEST:
            # Odd reflection keeps the dip at each end through the smoothing.
            padded = np.pad(ridge.times[run], 8, "reflect", reflect_type="odd")
            yield Ridge(
                ridge.columns[run], gaussian_filter1d(padded, 2)[8:-8], ridge.amplitudes[run], ridge.sign
            )
