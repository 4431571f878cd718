"""The primary reflections in one velocity spectrum."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter

from vtiflow._runtime import Array
from vtiflow.processing.velocity_analysis.scan import Panel, Scanner
from vtiflow.signal import envelope, peak_position

ETA_REACHES = (2.0, 1.6)
"""The offsets, in depths, out to which η is fitted."""
MIN_ETA_REACH = 1.4
"""Shorter spreads than this, in depths, do not resolve η."""
_ETA_TRIALS = np.linspace(-0.1, 0.4, 17)
_STAYS_COHERENT = 0.8
_TRADE = 0.85
_SLOWEST_LAYER = 0.9  # of the RMS velocity above it
_LEAST_COMPACTION = 0.011  # of the water's velocity, for each period below the sea floor
_THICK_LAYER = 9.0  # periods
_PICK_COST = 0.04  # of a strong peak, so that many faint peaks do not outvote a clear one
_MOST_PEAKS = 150
_STRONG, _CLEAR = 0.3, 0.1  # of the best peak's score
_PEG_LEG_RATIOS = (1.04, 1.07)
"""Of a multiple's RMS velocity: up to the first a peak may be that multiple, since a hyperbola fitted to a
long spread is too fast, and from the second it is not."""
_PEG_LEG_WEIGHT = 0.15
_PEG_LEG_REACH = 3.0
"""In water times. Below this, one more pass through the water slows an event too little to tell."""


@dataclass(frozen=True)
class Peaks:
    """Those of one spectrum ascend in time."""

    time: Array
    velocity: Array
    score: Array

    def only(self, kept: Array) -> "Peaks":
        return Peaks(self.time[kept], self.velocity[kept], self.score[kept])


def find_peaks(panel: Panel, scanner: Scanner, water: float | None) -> Peaks:
    """The peaks that stand above chance, have moveout enough to mean something, and are no multiples.

    ``water`` is the sea's velocity; None on land.
    """
    chance = 1 / np.maximum(panel.live, 2)
    excess = np.maximum(panel.semblance - 2 * chance, 0) / (1 - chance)
    strength = excess * np.sqrt(panel.power)
    is_peak = (strength == maximum_filter(strength, (9, 9))) & (excess > 0.04)
    is_peak[[0, -1]] = False
    column, row = np.nonzero(is_peak.T)
    time, velocity, score = panel.time.values[column], panel.velocity[row], strength[row, column]
    leverage = _leverage(scanner, time, velocity, scanner.reach(time, velocity, scanner.hyperbolic_reach), 1)
    score = score * leverage * (leverage > 0.25)
    kept = np.sort(np.argsort(-score, kind="stable")[:_MOST_PEAKS])
    kept = kept[score[kept] > 0.02 * score.max(initial=0)]
    peaks = Peaks(time, velocity, score).only(kept)
    if water and len(kept):
        return peaks.only(
            ~(are_multiples(peaks, peaks, scanner.period, water) | _too_slow(peaks, scanner.period, water))
        )
    return peaks


def are_multiples(peaks: Peaks, others: Peaks, period: float, water: float) -> Array:
    """Which are sea-surface multiples of a strong one of ``peaks`` and a clear one of ``others``.

    Such a multiple has t = t₁ + t₂ and V²t = V₁²t₁ + V₂²t₂.
    """
    first, second = (
        each.only(each.score > share * each.score.max(initial=0))
        for each, share in ((peaks, _STRONG), (others, _CLEAR))
    )
    t = np.add.outer(first.time, second.time).ravel()
    moments = (np.maximum(each.velocity, water) ** 2 * each.time for each in (first, second))
    expected = np.sqrt(np.add.outer(*moments).ravel() / t)
    # The sum counts twice the time from a long wavelet's onset to its peak.
    on_time = (peaks.time[:, None] < t + period / 2) & (peaks.time[:, None] > t - 2 * period)
    return np.asarray(np.any(on_time & (np.abs(peaks.velocity[:, None] / expected - 1) < 0.025), axis=1))


def unlike_peg_legs(peaks: Peaks, primaries: Peaks, water: float) -> Array:
    """For each of the ``peaks``, a weight that is low if it has the velocity of a water-layer multiple.

    Close bedding gives such a multiple at every time, and not only one water time under each peak. So its
    velocity comes from the whole function through the ``primaries``, whose first is the sea floor.
    """
    if not len(primaries.time):
        return np.ones(len(peaks.time))
    sea_floor = primaries.time[0]
    above = np.maximum(peaks.time - sea_floor, 0)
    speed = np.maximum(np.interp(above, primaries.time, primaries.velocity), water)
    # What is left of a bubble is slower than the primaries that it hides, so each clear peak above the first
    # multiple sets a least velocity on the way down to it.
    is_clear = peaks.score > _CLEAR * peaks.score.max(initial=0)
    for k in np.flatnonzero(is_clear & (peaks.time > sea_floor) & (peaks.time < 2 * sea_floor)):
        speed = np.maximum(speed, np.interp(above, (sea_floor, peaks.time[k]), (water, peaks.velocity[k])))
    expected = np.sqrt((water**2 * sea_floor + speed**2 * above) / (sea_floor + above))
    weight = np.interp(peaks.velocity / expected, _PEG_LEG_RATIOS, (_PEG_LEG_WEIGHT, 1))
    return np.where((above > sea_floor) & (above < _PEG_LEG_REACH * sea_floor), weight, 1.0)


def _too_slow(peaks: Peaks, period: float, water: float) -> Array:
    """From the first multiple on, peaks slower than the softest sediment would make them."""
    time, velocity = peaks.time, peaks.velocity
    sea_floor = time[np.argmax(peaks.score > _STRONG * peaks.score.max())]
    buried = np.maximum(time - sea_floor, 0)
    softest = water * (1 + _LEAST_COMPACTION / period * buried**2 / (2 * time))
    return np.asarray((time > 1.7 * sea_floor) & (velocity < softest))


def follow_primaries(peaks: Peaks, period: float, fastest_layer: float, guide: Array | None = None) -> Peaks:
    """The strongest chain of peaks whose Dix velocities are those of rocks.

    A multiple is slower than the primaries above it, which would take a layer much slower than its
    overburden. ``guide`` is the velocity expected at each peak; peaks far from it count for less.
    """
    time, velocity, score = peaks.time, peaks.velocity, peaks.score
    if guide is not None:
        score = score * np.exp(-0.5 * (np.log(velocity / guide) / 0.06) ** 2)
        score = np.where(np.abs(np.log(velocity / guide)) < 0.15, score, -1.0)
    if not np.any(score > 0):
        return Peaks(time[:0], velocity[:0], score[:0])
    unit = np.quantile(score[score > 0], 0.9)
    best, previous = score.copy(), np.full(len(time), -1)
    for k in range(1, len(time)):
        above, upper = time[:k], velocity[:k]
        gap = np.maximum(time[k] - above, 1e-9)
        fastest, slowest = (
            (velocity[k] ** 2 * slack * time[k] - upper**2 * above) / gap for slack in (1.02, 0.98)
        )
        possible = (gap > period) & (fastest > (_SLOWEST_LAYER * upper) ** 2) & (slowest < fastest_layer**2)
        # A layer much faster than its overburden needs good evidence.
        surprise = np.maximum(np.sqrt(np.maximum(slowest, 0)) / upper - 1.8, 0)
        # So does a thick one that is no faster: that is how the multiples below the last primary look.
        usual = np.sqrt(np.maximum(fastest + slowest, 0) / 2) / upper
        surprise += 2 * np.maximum(1.15 - usual, 0) * np.minimum(gap / (_THICK_LAYER * period), 2)
        gained = np.where(possible, best[:k] - unit * (surprise + _PICK_COST), 0)
        if gained.max() > 0:
            previous[k] = gained.argmax()
            best[k] += gained.max()
    chain = [int(best.argmax())]
    while previous[chain[0]] >= 0:
        chain.insert(0, previous[chain[0]])
    kept = [k for k in chain if score[k] > 0]
    return Peaks(time[kept], velocity[kept], score[kept])


class MoveoutEvent(NamedTuple):
    """One reflection at one place."""

    time: float
    vnmo: float
    eta: float
    """NaN where the spread does not resolve it; ``vnmo`` then goes with an η of zero."""
    weight: float
    """The semblance, less where the moveout is small."""
    trade: float
    """d ln(Vnmo) / dη along the valley of curves that fit the event about equally well."""


def refine(scanner: Scanner, t0: float, vnmo: float, hold: bool = False) -> MoveoutEvent:
    """Fit Vnmo and η, or with ``hold`` η alone, over the longest spread on which the event stays coherent.

    Past the critical angle, or across other arrivals, it does not; the fit is then a shorter hyperbola.
    """
    if not hold:
        t0 = _centre(scanner, t0, vnmo)
    near, coherence = _fit(scanner, t0, vnmo, scanner.hyperbolic_reach, np.zeros(1), hold=False)
    for depths in ETA_REACHES:
        used = scanner.distance[scanner.distance <= scanner.reach(t0, vnmo, depths)] / (vnmo * t0 / 2)
        if np.sum(used > 0.85 * MIN_ETA_REACH) < 3 or used[-1] < MIN_ETA_REACH or used[0] > 0.7:
            break
        far, kept = _fit(scanner, t0, vnmo, depths, _ETA_TRIALS, hold)
        if kept > _STAYS_COHERENT * coherence and _ETA_TRIALS[0] < far.eta < _ETA_TRIALS[-1]:
            return far
    return near._replace(eta=np.nan)


def _fit(
    scanner: Scanner, t0: float, vnmo: float, depths: float, etas: Array, hold: bool
) -> tuple[MoveoutEvent, float]:
    """The best curve out to so many depths, and its semblance."""
    reach = min(float(scanner.reach(t0, vnmo, depths)), scanner.distance[-1])
    lag = (reach / vnmo) ** 2
    trade = -_TRADE * lag / (t0**2 + lag)
    steps = np.zeros(1) if hold else np.linspace(-0.036, 0.036, 13)
    centres = vnmo * np.exp(etas * trade * (0 if hold else 0.7))
    coherence = scanner.coherence(t0, centres[:, None] * np.exp(steps), etas[:, None], reach)
    across = peak_position(coherence)
    ridge = _peak_heights(coherence, across)
    along, index = float(peak_position(ridge)), np.arange(len(etas))
    velocity = np.interp(along, index, centres * np.exp(np.interp(across, np.arange(len(steps)), steps)))
    weight = ridge.max() * _leverage(scanner, t0, vnmo, reach, 3) ** 2
    return MoveoutEvent(
        t0, float(velocity), float(np.interp(along, index, etas)), float(weight), trade
    ), float(ridge.max())


def _leverage(
    scanner: Scanner, t0: Array | float, vnmo: Array | float, reach: Array | float, periods: float
) -> Array:
    """The moveout across the traces within ``reach``, as a part of so many periods; one at most."""
    farthest = scanner.distance[np.maximum(np.searchsorted(scanner.distance, reach, "right") - 1, 0)]
    moveout = np.hypot(t0, farthest / vnmo) - np.hypot(t0, scanner.distance[0] / vnmo)
    return np.asarray(np.minimum(moveout / (periods * scanner.period), 1))


def _peak_heights(values: Array, position: Array) -> Array:
    """The top of each row's parabola, whose place is ``position``."""
    rows, best = np.arange(len(values)), values.argmax(axis=1)
    slope = values[rows, np.minimum(best + 1, values.shape[1] - 1)] - values[rows, np.maximum(best - 1, 0)]
    return np.asarray(values[rows, best] + slope * (position - best) / 4)


def _centre(scanner: Scanner, t0: float, vnmo: float) -> float:
    """The time of the stack's envelope peak, within half a period of ``t0``."""
    eighth = max(round(scanner.period / 8 / scanner.time.step), 1)
    lags = eighth * np.arange(-12, 13)
    stack = scanner.sums(t0, vnmo, 0.0, scanner.reach(t0, vnmo, scanner.hyperbolic_reach), lags=lags)[0]
    move = float(peak_position(envelope(stack)[8:17])) - 4
    return max(t0 + move * eighth * scanner.time.step, scanner.time.step) if abs(move) < 4 else t0
