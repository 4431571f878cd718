"""Velocity spectra: the semblance of Neidell and Taner (1971) along trial moveout curves."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d

from vtiflow._runtime import Array, kernel
from vtiflow.data import Axis, Band
from vtiflow.signal import balance, oversample, semblance_of_sums

HYPERBOLIC_REACH = 1.3
"""The offset, in depths, out to which moveout is taken to be a hyperbola."""
MIN_TRACES = 5
"""The fewest live traces on which semblance is believed, since fewer agree too easily by chance."""
_BALANCE_PERIODS = 8
"""The length of the AGC window, in periods, that is applied before a scan."""
_SAMPLES_A_PERIOD = 24
"""Traces are oversampled to at least this many samples a period, so that linear interpolation will do."""
_FARTHEST_DEPTHS = 2.5
"""To gain enough traces at shallow times, the offset may be extended to this many depths."""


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
def _sum_along(fine: Array, step: float, distance: Array, curves: Array, lags: Array, sums: Array) -> None:
    """Σa, Σa² and the live count at each lag from each curve (t0, Vnmo, η, farthest offset)."""
    flat, length = fine.reshape(-1), fine.shape[1]
    centres, parts = np.empty(len(distance), np.int64), np.empty(len(distance), np.float32)
    for n in range(len(curves)):
        t0, vnmo, eta = curves[n, 0], curves[n, 1], curves[n, 2]
        count = np.searchsorted(distance, curves[n, 3], "right")
        for trace in range(count):  # a loop of its own, so that it is vectorised
            lag = (distance[trace] / vnmo) ** 2
            squared = t0 * t0 + lag - 2 * eta * lag * lag / (t0 * t0 + (1 + 2 * eta) * lag + 1e-30)
            place = np.sqrt(max(squared, 0.0)) / step
            inside = (place >= -lags[0]) & (place < length - 1 - lags[-1])
            centres[trace] = int(place) + trace * length if inside else -1
            parts[trace] = place - np.floor(place)
        for k in range(len(lags)):
            total = energy = live = np.float32(0)
            for trace in range(count):
                if centres[trace] >= 0:
                    at = np.uintp(centres[trace] + lags[k])
                    value = flat[at] + parts[trace] * (flat[at + np.uintp(1)] - flat[at])
                    total, energy, live = total + value, energy + value * value, live + np.float32(value != 0)
            sums[0, n, k], sums[1, n, k], sums[2, n, k] = total, energy, live


class Scanner:
    """One gather, ready for velocity analysis along any moveout curves.

    The ``gather``, sampled on ``time``, is balanced and oversampled according to the dominant period of
    ``band``.
    """

    def __init__(self, gather: Gather, time: Axis, band: Band) -> None:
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
        table = np.stack(np.broadcast_arrays(*curves), axis=-1).astype(float)
        lags = np.zeros(1, np.int64) if lags is None else lags
        sums = np.zeros((3, table.size // 4, len(lags)), np.float32)
        _sum_along(self.fine, self.time.step, self.distance, table.reshape(-1, 4), lags, sums)
        return sums.reshape(3, *table.shape[:-1], len(lags))

    def coherence(self, *curves: Array | float) -> Array:
        """Semblance over about one period around each curve, without stretch."""
        lags = np.rint(np.linspace(-0.6, 0.6, 9) * self.period / self.time.step).astype(np.int64)
        total, energy, live = self.sums(*curves, lags=lags)
        return semblance_of_sums(total, energy, live, len(lags))[..., len(lags) // 2]

    def panel(self, velocity: Array) -> Panel:
        """The hyperbolic velocity spectrum."""
        time = Axis.spanning(0, self.time.end, self.period / 6)
        t0, trial = time.values, velocity[:, None]
        total, energy, live = self.sums(t0, trial, 0.0, self.reach(t0, trial, HYPERBOLIC_REACH))[..., 0]
        enough = live >= min(MIN_TRACES, len(self.distance))
        power = gaussian_filter1d((total / np.maximum(live, 1)) ** 2 * enough, 2.0)
        return Panel(velocity, time, semblance_of_sums(total, energy, live, 7) * enough, power, live)
