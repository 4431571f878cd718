"""How well the partial stacks agree, window by window, and how well they would by chance."""

from collections.abc import Iterator
from dataclasses import dataclass, fields

import numpy as np
from scipy import fft
from scipy.ndimage import gaussian_filter

from vtiflow._runtime import Array, Rows, tiles
from vtiflow.data import Axis
from vtiflow.quality.odd_and_even import RANGES, PartialStacks
from vtiflow.signal import interpolate, peak_position

WINDOW_PERIODS = 2.0
WINDOW_WAVELENGTHS = 1.0
"""The standard deviations of the Gaussian window in which the stacks are compared."""
WINDOW_SAMPLES = 50
"""About how many independent samples that holds: the least that tells a correlation of 0.4 from chance."""
LONGEST_SHIFT = 1.5
"""In periods: how far apart the near and the far offsets are looked for."""
CHANCE_LAGS = (-7.3, -5.9, -4.6, -3.2, 3.2, 4.6, 5.9, 7.3)
"""In periods. No wavelet is this long, so only chance and ringing correlate at these lags. They are uneven,
so that no ringing falls between them all."""
SKIP_PENALTY = 0.25
"""The share of its correlation that a shift loses for each period, so that a cycle is not skipped lightly."""
MOVEOUT_PERCENTILE = 80
"""The headline moveout is that of the worst window outside the worst fifth. A median would hide half."""
_LEVEL_PERIODS = 1.0
"""Loudness is measured over one wavelet."""
_STEEPEST = 0.5
"""In periods from one column to the next. A steeper dip is aliased."""
_SAMPLES_A_PERIOD = 8
_COLUMNS_AT_ONCE = 400


@dataclass(frozen=True)
class Agreement:
    """Each array is ``[x, time]``, with a sample every period of vertical time."""

    x: Axis
    time: Axis
    depth: Array
    """In metres below the datum."""
    within: Array
    """The correlation of odd with even shots in one range of offset: the share of the power that repeats."""
    semblance: Array
    """The mean correlation of neighbouring ranges of offset, over pairs that share no shot. Noise gives zero.

    Ranges further apart are left out: on real lines, stretch and phase part them even on a flat reflector.
    """
    chance: Array
    """The rms of the semblance with the two halves of the shots out of step."""
    shift: Array
    """Seconds by which the farthest range lies below the nearest."""
    match: Array
    """The mean correlation of the ranges, once a parabola with that shift is taken out."""
    leverage: Array
    """The shift, as a share of the time, that a given share of error in velocity would cause."""
    power: Array
    """The mean square of what repeats within a range of offset, whether it stacks or not."""
    noise: Array
    """The mean square of what does not repeat there."""
    dip: Array
    """Of the image, towards the next column, in seconds a metre."""

    @property
    def period(self) -> float:
        """The image's dominant period, in seconds."""
        return self.time.step


def moveout_left(found: Agreement, where: Array) -> tuple[float, float]:
    """The headline shift between near and far offsets among some windows, in metres and in seconds."""
    if not where.any():
        return np.nan, np.nan
    seconds = np.abs(found.shift)
    metres = seconds * np.gradient(found.depth, found.period, axis=1)
    in_depth, in_time = np.percentile([metres[where], seconds[where]], MOVEOUT_PERCENTILE, axis=1)
    return float(in_depth), float(in_time)


def dominant_period(stacks: PartialStacks) -> float:
    """In seconds, from the image's autocorrelation at a lag of one sample. All times have a like say."""
    image = stacks.values.sum((1, 2))
    image = image / _level(np.mean(image**2, axis=0), stacks.time.size / 20)
    cosine = np.sum(image[:, 1:] * image[:, :-1]) / max(np.sum(image**2), 1e-30)
    return float(2 * np.pi * stacks.time.step / np.arccos(np.clip(cosine, 0, 0.995)))


def _level(power: Array, sigma: float | tuple[float, ...]) -> Array:
    smooth = gaussian_filter(power, sigma, mode="nearest")
    return np.asarray(np.sqrt(smooth + 1e-4 * smooth.mean() + 1e-30))


def measure_agreement(stacks: PartialStacks[Rows]) -> Agreement:
    """Compare the partial stacks everywhere. Nothing is picked, and nothing is left out."""
    sample = stacks.sample()
    period = dominant_period(sample)
    wavelength = 2 * period * float(np.median(sample.depth[:, -1])) / stacks.time.end
    across = WINDOW_WAVELENGTHS * wavelength / stacks.x.step
    runs = tiles(stacks.x.size, _COLUMNS_AT_ONCE, int(np.ceil(6 * across)))
    parts = [(_compare(stacks.columns(wide), period, across), kept) for wide, kept in runs]
    names = (field.name for field in fields(Agreement) if field.name not in ("x", "time"))
    arrays = {name: np.concatenate([getattr(part, name)[kept] for part, kept in parts]) for name in names}
    return Agreement(stacks.x, parts[0][0].time, **arrays)


def _bent(ranges: Array, lags: Array, across: float) -> Iterator[tuple[Array, Array]]:
    """The mean product of different ``ranges``, and their mean square, with each trial moveout taken out.

    A trial is a parabola in offset, on which the farthest range lies one of the ``lags``, in periods, below
    the nearest. All ranges have a like say, so ground roll in the nearest does not hide how the others lie.
    """
    size, squares = ranges.shape[-1], (np.arange(RANGES) + 0.5) ** 2
    share = ((squares - squares.mean()) / np.ptp(squares))[:, None, None]
    spectra = fft.rfft(ranges / _level(ranges**2, (0, across, WINDOW_PERIODS * _SAMPLES_A_PERIOD)))
    for lag in lags:
        turn = np.exp(2j * np.pi * fft.rfftfreq(size, 1 / _SAMPLES_A_PERIOD) * lag * share)
        moved = fft.irfft(spectra * turn.astype(spectra.dtype), size)
        power = np.sum(moved**2, axis=0)
        yield (moved.sum(0) ** 2 - power) / (RANGES - 1), power


def _compare(stacks: PartialStacks, period: float, across: float) -> Agreement:
    """``across`` is the window's standard deviation, in columns."""
    cells = max(int(stacks.time.end / period), 2)
    fine = Axis(0, period / _SAMPLES_A_PERIOD, cells * _SAMPLES_A_PERIOD)
    time = Axis((period - fine.step) / 2, period, cells)

    def mean(values: Array, periods: float = WINDOW_PERIODS) -> Array:
        by_cell = values.reshape(len(values), cells, -1).mean(2)
        return np.asarray(gaussian_filter(by_cell, (across, periods), mode="constant"))

    def correlation(first: Array, second: Array, lag: float = 0.0) -> Array:
        # What leaves at one end comes back at the other, so that a short record keeps all its samples.
        second = np.roll(second, -round(lag * _SAMPLES_A_PERIOD), axis=-1)
        return np.asarray(mean(first * second) / np.sqrt(mean(first**2) * mean(second**2) + 1e-12))

    parts = np.moveaxis(interpolate(stacks.values, stacks.time, fine.values), 0, 2)
    power = mean(np.mean(parts[0] * parts[1], axis=0), _LEVEL_PERIODS)
    noise = mean(np.mean((parts[0] - parts[1]) ** 2, axis=0) / 2, _LEVEL_PERIODS)
    # One gain for all, so that a bright reflector does not speak for the windows above and below it.
    parts = parts / _level(np.mean(parts**2, axis=(0, 1)), (across, _LEVEL_PERIODS * _SAMPLES_A_PERIOD))
    odd, even = parts

    def semblance(lag: float) -> Array:
        pairs = [pair for near in range(RANGES - 1) for pair in ((near, near + 1), (near + 1, near))]
        return np.asarray(np.mean([correlation(odd[a], even[b], lag) for a, b in pairs], axis=0))

    reach = round(LONGEST_SHIFT * _SAMPLES_A_PERIOD)
    lags = np.arange(-reach, reach + 1) / _SAMPLES_A_PERIOD
    scan = np.stack(
        [mean(each) / (mean(level) + 1e-12) for each, level in _bent(odd + even, lags, across)], -1
    )
    best = np.argmax(scan * (1 - SKIP_PENALTY * np.abs(lags)), axis=-1)[..., None]
    scan = np.where(np.abs(np.arange(len(lags)) - best) <= 2, scan, -1)
    image, steps = parts.sum((0, 1)), lags[np.abs(lags) <= _STEEPEST]
    following = np.r_[image[1:], image[-1:]]
    step = peak_position(np.stack([correlation(image, following, lag) for lag in steps], axis=-1))
    samples = stacks.time.nearest(time.values)
    depth = stacks.depth[:, samples]
    tangent = stacks.offsets[..., samples] / (2 * np.maximum(depth, 1e-6))[:, None]
    return Agreement(
        stacks.x,
        time,
        depth,
        within=np.mean([correlation(*pair) for pair in zip(odd, even, strict=True)], axis=0),
        semblance=semblance(0),
        chance=np.sqrt(np.mean([semblance(lag) ** 2 for lag in CHANCE_LAGS], axis=0)),
        shift=(peak_position(scan) - reach) * fine.step,
        match=scan.max(-1),
        leverage=tangent[:, -1] ** 2 - tangent[:, 0] ** 2,
        power=power,
        noise=noise,
        dip=(step - len(steps) // 2) * fine.step / stacks.x.step,
    )
