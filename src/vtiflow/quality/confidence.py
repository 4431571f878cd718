"""From the agreement of the partial stacks to a confidence at every point of the image.

Each test gives a number from 0 to 1 that is one half at its limit, and a window is as good as its worst test.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.ndimage import gaussian_filter, gaussian_filter1d, uniform_filter1d

from vtiflow._runtime import Array, Rows, batches, between, spooled
from vtiflow.data import DEPTH_TOLERANCE, FINEST_PERIODS, Earth, Line, Section
from vtiflow.quality.agreement import WINDOW_PERIODS, WINDOW_SAMPLES, Agreement
from vtiflow.quality.well_control import WellReach
from vtiflow.velocity_model import DepthModel

LEAST_SEMBLANCE = 0.15
"""Eight partial stacks that correlate this well add up to an image with more signal than noise."""
OVER_CHANCE = 2.2
"""How many times chance the semblance must be. Steady ringing gives √2 at most."""
LEAST_FLATNESS = 0.5
"""Of what repeats from shot to shot, this share must also repeat from offset to offset."""
QUIET = 0.1
"""A window with less than this share of the reflections' usual power holds nothing to judge."""
FULL_FOLD = 0.85
"""Of the usual fold. With less, most of the nearest or the farthest range of offset is missing."""
SURFACE_PERIODS = 8
"""So shallow a window is made of short offsets alone, which on land hold ground roll and refractions."""
SHORT_SPREAD = 0.15
"""A leverage under this means offsets shorter than about the depth."""
CONTRADICTED_ERROR = 0.2
"""The share by which the velocity of rock may be out, if the gathers contradict it."""
_COLUMNS_AT_ONCE = 512


@dataclass(frozen=True)
class Evidence:
    """What the data say of an earth model, before any well is asked."""

    agreement: Agreement
    full_fold: Array
    """For each of the agreement's columns, whether the line has its full fold there."""
    sea_floor: Array
    """For each column, the two-way time of the sea floor; zero on land."""
    delay: float
    """Seconds by which the direct wave shows the wavelet to be late; NaN if that is not known."""
    model_error: Array | float = 0.0
    """The standard error of each window's depth in metres, if tomography maps one."""

    @cached_property
    def flat(self) -> Array:
        """From 0 to 1: whether a window holds reflections, above the noise, that lie flat across offset."""
        return self._reflections(LEAST_FLATNESS)

    @property
    def has_reflections(self) -> Array:
        """Whether it holds flat reflections at all, even under louder surface waves that repeat too."""
        return np.asarray(self._reflections(LEAST_FLATNESS / 2) >= 0.5)

    def _reflections(self, flatness: float) -> Array:
        found = self.agreement
        # The rms of a few lags is itself uncertain, so it is pooled over neighbouring windows.
        chance = np.sqrt(gaussian_filter(found.chance**2, WINDOW_PERIODS, mode="nearest"))
        tests = (
            _passes(found.semblance, LEAST_SEMBLANCE),
            _passes(found.semblance, OVER_CHANCE * chance),
            _passes(found.semblance, flatness * found.within),
        )
        return np.asarray(np.min(tests, axis=0))

    @property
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
    def velocity_error(self) -> Array:
        """The share by which the mean velocity down to a window is out, or could be and not show.

        A velocity too high by a share e images the far offsets too deep by e·t·leverage. The shift itself is
        known to a period times √((1/c² − 1)/N) / 2π, for a correlation c over N independent samples.
        """
        found = self.agreement
        match = np.clip(found.match, 0.01, 1)
        blur = found.period / (2 * np.pi) * np.sqrt((match**-2 - 1) / WINDOW_SAMPLES)
        return np.asarray(
            np.hypot(found.shift, blur) / (found.time.values * np.maximum(found.leverage, 1e-6))
        )

    @property
    def _metres_a_second(self) -> Array:
        return np.asarray(np.gradient(self.agreement.depth, self.agreement.period, axis=1))

    @property
    def _tolerance(self) -> Array:
        """The error of depth that is allowed, in metres."""
        finest = FINEST_PERIODS * self.agreement.period * self._metres_a_second
        return np.asarray(np.maximum(DEPTH_TOLERANCE * self.agreement.depth, finest))

    @property
    def _own(self) -> Array:
        """A window's confidence by its own gathers."""
        error = self.velocity_error * self.agreement.depth
        return np.asarray(np.minimum(self.flat, _passes(self._tolerance, error)))

    @property
    def _contradicted(self) -> Array:
        """From 0 to 1: how plainly a window's gathers speak against the model."""
        return np.asarray((self.loud & ~self.surface_waves) * np.clip(1 - 2 * self._own, 0, 1))

    def of_fitted_grid(self, depth_error: Array) -> "Evidence":
        """The same evidence, for a grid whose fit leaves each window's ``depth_error``, in metres.

        That error holds only if every pick is right. A grid is fitted as a whole, so where the gathers
        contradict it, wrong picks have also bent the rock that their rays cross. Rays spread over about
        their depth to either side. The share of the windows within that reach which are contradicted is
        taken to be out by ``CONTRADICTED_ERROR``. A window too deep for the spread hardly moves the grid, so
        it counts for little.
        """
        found, counted = self.agreement, self.judged & ~self.surface_waves
        if not counted.any():
            return replace(self, model_error=depth_error)
        reach = max(float(np.median(found.depth[counted])) / found.x.step, 1)
        weight = counted * np.clip(found.leverage / SHORT_SPREAD, 0, 1)
        sums = np.array([self._contradicted * weight, weight]).sum(-1, keepdims=True)
        against, total = gaussian_filter1d(sums, reach, axis=1, mode="constant")
        spoiled = CONTRADICTED_ERROR * against / (total + 1e-9) * found.depth
        return replace(self, model_error=np.hypot(depth_error, spoiled))

    def confidence(self, delay: float = 0.0, wells: WellReach | None = None) -> Array:
        """On the agreement's grid, for an image whose every reflection is ``delay`` seconds late."""
        found, loud, wells = self.agreement, self.loud, wells or WellReach()
        tolerance, error = self._tolerance, self.velocity_error * found.depth
        # Depth adds up the layers above, so a window is doubted by the share of them that is contradicted.
        contradicted, counted = self._contradicted, np.cumsum(loud & ~self.surface_waves, axis=1)
        above = (np.cumsum(contradicted, axis=1) - contradicted) / np.maximum(counted, 1)
        above = above * (1 - wells.confirmed)
        unseen = np.hypot(delay * self._metres_a_second, np.maximum(wells.error, self.model_error))
        on_time = _passes(tolerance, np.hypot(np.minimum(error, tolerance / 2), unseen))
        # Noise that would pass for a reflection in the stack leaves nothing to vouch for in a quiet layer.
        visible = np.where(loud | ~self.in_rock, 1, _passes(self.usual_power, found.noise))
        tests = _bridged(self._own * (1 - above), loud), on_time, visible
        return np.asarray(np.min(tests, axis=0), np.float32)


def _passes(value: Array | float, limit: Array | float) -> Array:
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
    """Whether each of ``x`` lies between the first place and the last that have the line's full fold."""
    bins = line.survey.x
    shots = np.unique(line.headers.source_x)
    # The fold of single bins goes up and down from one shot to the next.
    width = 2 * round(float(np.median(np.diff(shots))) / bins.step) + 1 if len(shots) > 1 else 1
    fold = uniform_filter1d(np.bincount(line.headers.cmp, minlength=bins.size).astype(float), width)
    fold = fold[bins.nearest(x)]
    first, last = x[fold >= FULL_FOLD * np.quantile(fold, 0.9)][[0, -1]]
    return np.asarray((x >= first) & (x <= last))


def in_depth(values: Array, found: Agreement, earth: Earth[Rows]) -> Section[Rows]:
    """Values on the agreement's grid, taken to the grid of the earth that made it.

    ``values`` is ``[x, time]`` on the grid of ``found``. The result is zero in the air and past the record.
    """

    def blocks() -> Iterator[Array]:
        for part in batches(earth.x.size, _COLUMNS_AT_ONCE):
            x = earth.x[part].values
            columns = zip(
                earth.vertical_time(x), between(values, (x - found.x.start) / found.x.step), strict=True
            )
            times = np.r_[found.time.values, found.time.end + found.period]
            yield np.array([np.interp(at, times, np.r_[row, 0], left=0) for at, row in columns], np.float32)

    return Section(spooled(blocks()), earth.x, earth.z, "depth")
