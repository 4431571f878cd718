"""Velocity spectra: the semblance of Neidell and Taner (1971) along trial moveout curves."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d

from vtiflow._runtime import Array, kernel
from vtiflow._runtime.lanes import LANES, larger, look_up, read, repeated, smaller, write, write_indices
from vtiflow.data import USUAL_STRETCH, Axis, Band
from vtiflow.signal import balance, oversample, semblance_of_sums

HYPERBOLIC_REACH, _FARTHEST_HYPERBOLA = 1.3, 2.0
"""The offset, in depths, out to which moveout is taken to be a hyperbola: as a rule, and under noise."""
MIN_TRACES = 5
"""The fewest live traces on which semblance is believed, since fewer agree too easily by chance."""
_BALANCE_PERIODS = 8
"""The length of the AGC window, in periods, that is applied before a scan."""
_SAMPLES_A_PERIOD = 24
"""Traces are oversampled to at least this many samples a period, so that linear interpolation will do."""
_FARTHEST_DEPTHS = 2.5
"""To gain enough traces at shallow times, the offset may be extended to this many depths."""
_f = np.float32


@dataclass(frozen=True)
class Gather:
    """Traces around one place, by ascending absolute offset, with their moveout still in."""

    traces: Array
    distance: Array


@dataclass(frozen=True)
class Panel:
    """A velocity spectrum, as ``[velocity, time]``."""

    velocity: Array
    time: Axis
    semblance: Array
    power: Array
    """The power of the stack of the balanced traces."""
    live: Array


@kernel()
def _sum_along(fine: Array, distance: Array, curves: Array, lags: Array, sums: Array) -> None:
    """``[(Σa, Σa², live count), lag, curve]`` about the ``curves``, of which there is a multiple of sixteen.

    Their four rows are t0, 1/Vnmo, η and the farthest offset. Times count the samples of ``fine``.
    """
    length, count, zero = fine.shape[1], curves.shape[1], repeated(_f(0))
    earliest, latest, index = _f(-lags[0]), _f(length - 2 - lags[-1]), np.empty(LANES, np.uint32)
    if latest < earliest:
        return
    for n in range(0, count, LANES):
        t0, slowness = read(curves, n), read(curves, count + n)
        eta, reach = read(curves, 2 * count + n), read(curves, 3 * count + n)
        for trace in range(np.searchsorted(distance, np.nanmax(curves[3, n : n + LANES]), "right")):
            lag = (distance[trace] * slowness) * (distance[trace] * slowness)
            quartic = _f(2) * eta * lag * lag / (t0 * t0 + (_f(1) + _f(2) * eta) * lag + _f(1e-30))
            place = math.sqrt(larger(t0 * t0 + lag - quartic, _f(0)))
            before = math.trunc(place)
            inside = (distance[trace] <= reach) * (earliest <= before) * (before <= latest)
            write_indices(index, 0, zero, smaller(larger(before, earliest), latest))
            for k in range(len(lags)):
                first, at = trace * length + lags[k], k * count + n
                a, b = look_up(fine, first, index, 0), look_up(fine, first + 1, index, 0)
                value = inside * (a + smaller(place - before, _f(1)) * (b - a))
                for part in (value, value * value, value != _f(0)):
                    write(sums, at, read(sums, at) + part)
                    at += len(lags) * count


class Scanner:
    """One gather, ready for velocity analysis along any moveout curves.

    The ``gather``, sampled on ``time``, is balanced and oversampled according to the dominant period of
    ``band``. A line that is stacked to more than the usual ``max_stretch`` has noisy near offsets, so its
    hyperbolas are followed further too.
    """

    def __init__(self, gather: Gather, time: Axis, band: Band, max_stretch: float = USUAL_STRETCH) -> None:
        further = math.sqrt(((1 + max_stretch) ** 2 - 1) / ((1 + USUAL_STRETCH) ** 2 - 1))
        self.hyperbolic_reach = min(HYPERBOLIC_REACH * further, _FARTHEST_HYPERBOLA)
        self.period = 1 / band.peak
        self.distance = np.array(gather.distance, float)
        balanced = balance(gather.traces, _BALANCE_PERIODS * self.period / time.step)
        factor = int(np.ceil(_SAMPLES_A_PERIOD * time.step / self.period))
        self.fine, self.time = oversample(balanced, time, factor, keep_mutes=True)

    def reach(self, t0: Array | float, vnmo: Array | float, depths: float) -> Array:
        """The farthest offset to use, in metres: so many ``depths``, or more if that leaves too few
        traces."""
        depth = np.multiply(t0, vnmo) / 2
        few = self.distance[min(2 * MIN_TRACES, len(self.distance)) - 1]
        return np.asarray(np.clip(few, depths * depth, max(depths, _FARTHEST_DEPTHS) * depth))

    def sums(self, *curves: Array | float, lags: Array | None = None) -> Array:
        """``[Σa, Σa², count][..., lag]`` along the curves (t0, Vnmo, η, reach), which broadcast."""
        t0, vnmo, eta, reach = np.broadcast_arrays(*curves)
        lags, count = np.zeros(1, np.int64) if lags is None else lags, t0.size
        table = np.zeros((4, count + -count % LANES), _f)
        for row, values in zip(
            table, (t0 / self.time.step, 1 / (vnmo * self.time.step), eta, reach), strict=True
        ):
            row[:count] = values.ravel()
        sums = np.zeros((3, len(lags), table.shape[1]), _f)
        _sum_along(self.fine, self.distance.astype(_f), table, lags, sums)
        return sums[..., :count].swapaxes(1, 2).reshape(3, *t0.shape, len(lags))

    def coherence(self, *curves: Array | float) -> Array:
        """Semblance over about one period around each curve, without stretch."""
        lags = np.rint(np.linspace(-0.6, 0.6, 9) * self.period / self.time.step).astype(np.int64)
        total, energy, live = self.sums(*curves, lags=lags)
        return semblance_of_sums(total, energy, live, len(lags))[..., len(lags) // 2]

    def panel(self, velocity: Array) -> Panel:
        """The hyperbolic velocity spectrum."""
        time = Axis.spanning(0, self.time.end, self.period / 6)
        t0, trial = time.values, velocity[:, None]
        total, energy, live = self.sums(t0, trial, 0.0, self.reach(t0, trial, self.hyperbolic_reach))[..., 0]
        enough = live >= min(MIN_TRACES, len(self.distance))
        power = gaussian_filter1d((total / np.maximum(live, 1)) ** 2 * enough, 2.0)
        return Panel(velocity, time, semblance_of_sums(total, energy, live, 7) * enough, power, live)
