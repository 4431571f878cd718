"""What the partial stacks say of each window: whether it holds signal, and whether that lies flat.

Each test gives a number from 0 to 1 that is one half at its limit, and a window is as good as its worst test.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.ndimage import find_objects, gaussian_filter, label, uniform_filter1d

from vtiflow._runtime import Array
from vtiflow.data import DEPTH_TOLERANCE, FINEST_PERIODS, Line
from vtiflow.quality.agreement import WINDOW_PERIODS, WINDOW_SAMPLES, Agreement
from vtiflow.velocity_model import DepthModel

LEAST_SEMBLANCE = 0.15
"""Eight partial stacks that correlate this well add up to an image with more signal than noise."""
OVER_CHANCE = 2.2
"""How many times chance the semblance must be. Steady ringing gives √2 at most."""
LEAST_FLATNESS = 0.5
"""Of what repeats from shot to shot, this share must also repeat from offset to offset."""
CHANCE_WIDTH = 5.0
"""Among thousands of windows of noise, a few pass by chance, in patches up to so many wavelengths wide."""
QUIET = 0.1
"""A window with less than this share of the reflections' usual power holds nothing to judge."""
FULL_FOLD = 0.85
"""Of the usual fold. With less, most of the nearest or the farthest range of offset is missing."""
SURFACE_PERIODS = 8
"""So shallow a window is made of short offsets alone, which on land hold ground roll and refractions."""


@dataclass(frozen=True)
class Evidence:
    """What the data say of an earth model, before any well is asked. Arrays are on the agreement's grid."""

    agreement: Agreement
    full_fold: Array
    """For each of the agreement's columns, whether the line has its full fold there."""
    sea_floor: Array
    """For each column, the two-way time of the sea floor; zero on land."""
    delay: float
    """Seconds by which the direct wave shows the wavelet to be late; NaN if that is not known."""
    multiples: Array | float = 0.0
    """From 0 to 1: the share of each window's power that may be multiples."""

    @cached_property
    def flat(self) -> Array:
        """From 0 to 1: whether a window holds reflections, above the noise, that lie flat across offset."""
        flat, x = self._reflections(LEAST_FLATNESS), self.agreement.x
        patches, wavelength = label(flat >= 0.5)[0], 2 * self.agreement.period * self.metres_a_second
        for number, box in enumerate(find_objects(patches), 1):
            width, inside = x.step * len(patches[box]), patches[box] == number
            if width < min(CHANCE_WIDTH * wavelength[box][inside].mean(), (x.end - x.start) / 4):
                flat[box][inside] = 0.25
        return flat

    @property
    def has_reflections(self) -> Array:
        """Whether it holds flat reflections at all, even under louder surface waves that repeat too."""
        return np.asarray(self._reflections(LEAST_FLATNESS / 2) >= 0.5)

    def _reflections(self, flatness: float) -> Array:
        found = self.agreement
        # The rms of a few lags is itself uncertain, so it is pooled over neighbouring windows.
        chance = np.sqrt(gaussian_filter(found.chance**2, WINDOW_PERIODS, mode="nearest"))
        tests = (
            passes(found.semblance, LEAST_SEMBLANCE),
            passes(found.semblance, OVER_CHANCE * chance),
            passes(found.semblance, flatness * found.within),
        )
        return np.asarray(np.min(tests, axis=0))

    @cached_property
    def loud(self) -> Array:
        """Whether a window holds anything to judge: flat reflections, or other energy that repeats."""
        found = self.agreement
        repeats = (found.power > QUIET * self.usual_power) & (found.within > LEAST_SEMBLANCE)
        return np.asarray(((self.flat >= 0.5) | repeats) & self.in_rock)

    @property
    def in_rock(self) -> Array:
        """Whether a window is at the sea floor or below it."""
        return np.asarray(self.agreement.time.values > self.sea_floor[:, None] - self.agreement.period / 2)

    @property
    def surface_waves(self) -> Array:
        """On land, the shallow windows above a column's first flat reflection.

        They test no velocity, so they count neither for the reflections under them nor against them.
        """
        is_above = np.cumsum(self.flat >= 0.5, axis=1) == 0
        is_shallow = self.agreement.time.values < SURFACE_PERIODS * self.agreement.period
        return np.asarray(is_above & is_shallow & (not self.sea_floor.any()))

    @property
    def usual_power(self) -> float:
        """Of the flat reflections."""
        flat = (self.flat >= 0.5) & self.in_rock
        power = gaussian_filter(self.agreement.power, (0, WINDOW_PERIODS))
        return float(np.median(power[flat])) if flat.any() else 0.0

    @property
    def judged(self) -> Array:
        """The windows that the verdict counts."""
        return np.asarray(self.loud & self.full_fold[:, None])

    @property
    def signal(self) -> Array:
        """From 0 to 1: whether what the image shows in a window is the earth, wherever it may have put it."""
        primaries = np.minimum(self.flat, passes(1 - self.multiples, self.multiples))
        # Noise that would pass for a reflection in the stack leaves nothing to vouch for in a quiet layer.
        visible = np.where(self.loud | ~self.in_rock, 1, passes(self.usual_power, self.agreement.noise))
        return np.asarray(np.minimum(_bridged(primaries, self.loud), visible))

    @property
    def blur(self) -> Array:
        """The standard error of a window's shift between near and far offsets, in seconds.

        It is a period times √((1/c² − 1)/N) / 2π, for a correlation c over N independent samples.
        """
        match = np.clip(self.agreement.match, 0.01, 0.999)
        return np.asarray(self.agreement.period / (2 * np.pi) * np.sqrt((match**-2 - 1) / WINDOW_SAMPLES))

    @property
    def velocity_error(self) -> Array:
        """The share by which the mean velocity down to a window is out, or could be and not show.

        A velocity too high by a share e images the far offsets too deep by e·t·leverage.
        """
        found = self.agreement
        return np.asarray(
            np.hypot(found.shift, self.blur) / (found.time.values * np.maximum(found.leverage, 1e-6))
        )

    @cached_property
    def metres_a_second(self) -> Array:
        """Of depth, for each second of two-way time."""
        return np.asarray(np.gradient(self.agreement.depth, self.agreement.period, axis=1))

    @property
    def below_surface(self) -> Array:
        """Each window's depth in metres below the ground, or below sea level."""
        found = self.agreement
        return np.asarray(found.depth - found.depth[:, :1] + found.time.start * self.metres_a_second[:, :1])

    @property
    def rock_above(self) -> Array:
        """The metres of rock above each window."""
        times, depth = self.agreement.time.values, self.below_surface
        floor = [
            np.interp(t, np.r_[0, times], np.r_[0, z]) for t, z in zip(self.sea_floor, depth, strict=True)
        ]
        return np.asarray(np.maximum(depth - np.array(floor)[:, None], 0))

    def tolerance(self, share: float = DEPTH_TOLERANCE) -> Array:
        """That ``share`` of each window's depth in metres, or the least error that the wavelet can show."""
        finest = FINEST_PERIODS * self.agreement.period * self.metres_a_second
        return np.asarray(np.maximum(share * self.below_surface, finest))


def passes(value: Array | float, limit: Array | float) -> Array:
    """One half where ``value`` equals its limit, 0 at half the limit, and 1 at twice it."""
    ratio = np.maximum(value, 1e-12) / np.maximum(limit, 1e-9)
    return np.asarray(np.clip((np.log2(ratio) + 1) / 2, 0, 1))


def _bridged(values: Array, known: Array) -> Array:
    """A quiet layer is as sure as the lesser of the reflections above and below it. Under the last, none."""
    samples = np.arange(values.shape[1])
    padded = np.pad(values, ((0, 0), (1, 1)), constant_values=((0, 0), (1, 0)))
    above = np.maximum.accumulate(np.where(known, samples, -1), axis=1)
    below = np.minimum.accumulate(np.where(known, samples, len(samples))[:, ::-1], axis=1)[:, ::-1]
    return np.asarray(np.minimum(*(np.take_along_axis(padded, side + 1, axis=1) for side in (above, below))))


def sea_floor_time(model: DepthModel, x: Array) -> Array:
    """The two-way time of the sea floor at each of ``x``, in seconds; zero on land."""
    return np.asarray(model.vertical_times(x)[1]) if model.water else np.zeros(len(x))


def full_fold(line: Line, x: Array) -> Array:
    """Whether each of ``x`` lies between the first place and the last that have the line's full fold.

    A fixed spread has that only at its middle, so the better half of a line always counts.
    """
    bins = line.survey.x
    shots = np.unique(line.headers.source_x)
    # The fold of single bins goes up and down from one shot to the next.
    width = 2 * round(float(np.median(np.diff(shots))) / bins.step) + 1 if len(shots) > 1 else 1
    fold = uniform_filter1d(np.bincount(line.headers.cmp, minlength=bins.size).astype(float), width)
    fold = fold[bins.nearest(x)]
    first, last = x[fold >= min(FULL_FOLD * np.quantile(fold, 0.9), np.median(fold[fold > 0]))][[0, -1]]
    return np.asarray((x >= first) & (x <= last))
