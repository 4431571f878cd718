"""The primary reflections in one velocity spectrum."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import maximum_filter

from vtiflow.core._axis import Array
from vtiflow.signal._filters import envelope
from vtiflow.signal._interpolate import peak_position
from vtiflow.stages.time_processing._velocity_scan import HYPERBOLIC_REACH, Panel, Scanner

FASTEST_LAYER = 7000.0
ETA_REACH = 2.0
"""The offset, in depths, out to which η is fitted."""
MIN_ETA_REACH = 1.4
"""Shorter spreads than this, in depths, do not resolve η."""
_ETA_TRIALS = np.linspace(-0.1, 0.4, 21)
_SLOWEST_LAYER = 0.9  # of the RMS velocity above it
_MOST_PEAKS = 150


@dataclass(frozen=True)
class Peaks:
    """Peaks of a spectrum, by ascending time."""

    time: Array
    velocity: Array
    score: Array


def find_peaks(panel: Panel, scanner: Scanner, marine: bool) -> Peaks:
    """The peaks that stand above chance and have moveout enough to mean something."""
    chance = 1 / np.maximum(panel.live, 2)
    excess = np.maximum(panel.semblance - 2 * chance, 0) / (1 - chance)
    strength = excess * np.sqrt(panel.power)
    is_peak = (strength == maximum_filter(strength, (9, 9))) & (excess > 0.04)
    is_peak[[0, -1]] = False
    column, row = np.nonzero(is_peak.T)
    time, velocity, score = panel.time.values[column], panel.velocity[row], strength[row, column]
    leverage = _leverage(scanner, time, velocity, scanner.reach(time, velocity, HYPERBOLIC_REACH), 1)
    score = score * leverage * (leverage > 0.25)
    kept = np.sort(np.argsort(-score, kind="stable")[:_MOST_PEAKS])
    kept = kept[score[kept] > 0.03 * score.max(initial=0)]
    time, velocity, score = time[kept], velocity[kept], score[kept]
    if marine:
        score = np.where(_are_multiples(time, velocity, score, scanner.period), 0.1, 1) * score
    return Peaks(time, velocity, score)


def _are_multiples(time: Array, velocity: Array, score: Array, period: float) -> Array:
    """A sea-surface multiple of two strong events has t = t₁ + t₂ and V²t = V₁²t₁ + V₂²t₂."""
    strong = np.flatnonzero(score > 0.3 * score.max(initial=0))
    t, moment = time[strong], (velocity**2 * time)[strong]
    t, moment = (t[:, None] + t).ravel(), (moment[:, None] + moment).ravel()
    on_time = np.abs(time[:, None] - t) < period / 2
    return np.asarray(np.any(on_time & (np.abs(velocity[:, None] / np.sqrt(moment / t) - 1) < 0.025), axis=1))


def follow_primaries(peaks: Peaks, period: float, guide: Array | None = None) -> Peaks:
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
        possible = (gap > period) & (fastest > (_SLOWEST_LAYER * upper) ** 2) & (slowest < FASTEST_LAYER**2)
        # A layer much faster than its overburden needs good evidence.
        surprise = np.maximum(np.sqrt(np.maximum(slowest, 0)) / upper - 1.6, 0)
        gained = np.where(possible, best[:k] - unit * surprise, 0)
        if gained.max() > 0:
            previous[k] = gained.argmax()
            best[k] += gained.max()
    chain = [int(best.argmax())]
    while previous[chain[0]] >= 0:
        chain.insert(0, previous[chain[0]])
    kept = [k for k in chain if score[k] > 0]
    return Peaks(time[kept], velocity[kept], score[kept])


def refine(scanner: Scanner, t0: float, vnmo: float, hold: bool = False) -> tuple[float, float, float, float]:
    """Time, Vnmo, η and weight of one event. η is NaN where the spread is too short for it.

    The weight is the semblance, less where the moveout is small. With ``hold`` only η is sought.
    """
    reach = float(scanner.reach(t0, vnmo, ETA_REACH))
    used = scanner.distance[scanner.distance <= reach]
    depth = vnmo * t0 / 2
    far = np.sum(used > 0.85 * MIN_ETA_REACH * depth)
    resolved = far >= 3 and used[-1] >= MIN_ETA_REACH * depth and used[0] < 0.7 * depth
    if not resolved:
        reach = float(scanner.reach(t0, vnmo, MIN_ETA_REACH))
    if not hold:
        t0 = _centre(scanner, t0, vnmo)
    etas = _ETA_TRIALS if resolved else np.zeros(1)
    # Trials follow the valley of the misfit: each η is paired with velocities that keep the middle offsets' time.
    lag = (0.7 * reach / vnmo) ** 2
    steps = np.zeros(1) if hold else np.linspace(-0.036, 0.036, 19)
    centres = np.full(len(etas), vnmo) if hold else vnmo * (1 - 0.6 * etas * lag / (t0**2 + lag))
    coherence = scanner.coherence(t0, centres[:, None] * np.exp(steps), etas[:, None], reach)
    across = peak_position(coherence)
    ridge = _peak_heights(coherence, across)
    along, index = float(peak_position(ridge)), np.arange(len(etas))
    velocity = np.interp(along, index, centres * np.exp(np.interp(across, np.arange(len(steps)), steps)))
    weight = float(ridge.max()) * _leverage(scanner, t0, vnmo, reach, 3) ** 2
    if resolved and not 0 < along < len(etas) - 1:
        return t0, vnmo, np.nan, weight / 4
    return t0, float(velocity), float(np.interp(along, index, etas)) if resolved else np.nan, float(weight)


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
    stack = scanner.sums(t0, vnmo, 0.0, scanner.reach(t0, vnmo, HYPERBOLIC_REACH), lags=lags)[0]
    move = float(peak_position(envelope(stack)[8:17])) - 4
    return max(t0 + move * eighth * scanner.time.step, scanner.time.step) if abs(move) < 4 else t0
