"""The offsets that are worth stacking at each time: an inside mute, and the limit of stretch.

If traces correlate with their pilots by ρ, and a pilot holds N of them, then the stack's ratio q of signal to
noise power follows from Nρ² = q²/(1 + q). Both choices seek the most of q/(1 + q), the share of the stack
that is signal. So a clean line, which has nothing to gain, keeps its near offsets and the usual limit.
"""

from dataclasses import replace

import numpy as np

from vtiflow._runtime import Array, record, remark
from vtiflow.data import USUAL_STRETCH, Line, Mute, Section, TimeVelocities, datum_static
from vtiflow.migration import signal_band, stretch_weights, widest_offset
from vtiflow.processing.pilots import Clarity, Likeness, likeness_to_pilots, pilot_reach
from vtiflow.processing.recipe import Recipe
from vtiflow.processing.steps.inside_mute import InsideMute
from vtiflow.processing.steps.statics import Statics
from vtiflow.processing.velocity_analysis.stack import arrival_times
from vtiflow.signal import compare

_STRETCHES = (0.1, 0.2, USUAL_STRETCH, 0.45, 0.6, 0.8, 1.0, 1.5, 2.0)
"""The limits that are tried, from the usual one up. The smaller ones only grade the offsets."""
_MEASURED = 1.0
"""The largest t/t0 − 1 at which the traces are compared."""
_WORTH_STRETCH, _WORTH_MUTE = 1.15, 1.03
"""The factors by which a wider stretch, and an inside mute, must raise the stack's share of signal."""
_NEAREST = 0.5
"""The share of the classes of offset that an inside mute may reach."""


def plan_offsets(line: Line, recipe: Recipe, velocities: TimeVelocities, may_mute: bool) -> Recipe:
    """The ``recipe`` with the limit of stretch that suits the noise of a cleaned ``line``.

    If it ``may_mute``, it also gets an inside mute, provided that the near offsets only add noise.
    """
    likeness = likeness_to_pilots(line, velocities, _MEASURED)
    clarity = likeness.clarity(line)
    to_pilot = (pilot_reach(line) + 1) / len(np.unique(line.headers.cmp))

    def signal(weights: Array) -> float:
        return float(_signal_share(clarity, weights, to_pilot).sum())

    kept = {stretch: _stacked(line, velocities, clarity, stretch) for stretch in _STRETCHES}
    worth = {
        stretch: np.sum(_signal_share(clarity, kept[stretch], to_pilot) * fidelity)
        for stretch, fidelity in zip(_STRETCHES, _fidelities(clarity, [*kept.values()]), strict=True)
        if stretch >= USUAL_STRETCH
    }
    stretch = max(worth, key=worth.__getitem__)
    if worth[stretch] > _WORTH_STRETCH * worth[USUAL_STRETCH]:
        remark(f"The near offsets are noisy, so the images stack offsets out to a stretch of {stretch:.0%}.")
        recipe = replace(recipe, max_stretch=stretch)
    record(max_stretch_percent=100 * recipe.max_stretch)
    if not may_mute:
        return recipe
    offset, stacked = clarity.offset.values, kept[recipe.max_stretch]
    arrivals = arrival_times(clarity.time, float(np.median(line.headers.midpoint)), offset, velocities)
    edges = offset[: int(_NEAREST * len(offset)) + 1] - clarity.offset.step / 2

    def beyond(cone: tuple[float, float]) -> Array:
        return np.asarray(offset[:, None] > cone[0] + (cone[1] - cone[0]) * arrivals / line.time.end)

    cones = [(top, base) for base in edges for top in np.r_[-edges[:0:-1], edges] if top < base]
    cone = max(cones, key=lambda each: signal(stacked * beyond(each)))
    is_worth = signal(stacked * beyond(cone)) > _WORTH_MUTE * signal(stacked)
    if not (is_worth and _adds_noise(line, likeness, clarity, stacked, beyond(cone))):
        return recipe
    remark("An inside mute removes the near offsets, which add more noise than reflections to a stack.")
    return recipe.with_step(InsideMute, mute=_as_recorded(line, recipe, *cone))


def _stacked(line: Line, velocities: TimeVelocities, clarity: Clarity, stretch: float) -> Array:
    """``[offset, time]``: the weights of a migration's stack, on the mean along the line."""
    places = line.survey.x[:: max(line.survey.x.size // 8, 1)]
    blank = Section(np.empty(0), places, line.time, "time")
    widest = widest_offset(blank, velocities, 1 / signal_band(line).peak, stretch)
    offset = clarity.offset.values[:, None, None]
    return np.asarray(stretch_weights(offset, widest[:, line.time.nearest(clarity.time.values)]).mean(axis=1))


def _mean_and_count(clarity: Clarity, weights: Array) -> tuple[Array, Array]:
    """At each time, the mean correlation of the stacked traces, less its chance, and their number."""
    count = np.sum(weights * clarity.traces, axis=0)
    mean = np.sum(weights * clarity.traces * clarity.correlation, axis=0) / (count + 1)
    return np.maximum(mean - clarity.chance(count / 4), 0), count


def _signal_share(clarity: Clarity, weights: Array, to_pilot: float) -> Array:
    """q/(1 + q) at each time. A pilot holds the share ``to_pilot`` of the line's traces."""
    mean, count = _mean_and_count(clarity, np.ones(weights.shape))
    strength = count * to_pilot * mean**2
    of_pilot = (strength + np.sqrt(strength**2 + 4 * strength)) / 2
    mean, count = _mean_and_count(clarity, weights)
    ratio = count * to_pilot * mean**2 * (1 + 1 / np.maximum(of_pilot, 1))
    return np.asarray(ratio / (1 + ratio))


def _fidelities(clarity: Clarity, weights: list[Array]) -> Array:
    """``[limit, time]``: the share of a Ricker wavelet's power that is kept at a stack's mean stretch."""
    counts, limits = np.sum(np.array(weights) * clarity.traces, axis=1), np.array(_STRETCHES)
    middles = limits - np.diff(limits, prepend=0) / 2
    longer = 1 + np.cumsum(np.diff(counts, axis=0, prepend=0) * middles[:, None], axis=0) / (counts + 1)
    return np.asarray((2 * longer / (1 + longer**2)) ** 5)


def _adds_noise(line: Line, likeness: Likeness, clarity: Clarity, stacked: Array, kept: Array) -> bool:
    """Whether, shot by shot, what is not ``kept`` is under half as clear as the rest, and so does harm."""
    mean = _mean_and_count(clarity, stacked * kept)[0]
    muted = (stacked * ~kept)[clarity.offset.nearest(np.abs(line.headers.offset))] * likeness.live * mean
    shot = np.unique(line.headers.shot, return_inverse=True)[1]
    found, needed = (
        np.bincount(shot, np.sum(muted * each, axis=1)) for each in (likeness.correlation, mean / 2)
    )
    return compare(found, needed).is_better


def _as_recorded(line: Line, recipe: Recipe, top: float, base: float) -> Mute:
    """The mute whose edge runs from the offset ``top`` at time zero to ``base`` at the record's end."""
    static = 0.0
    if (statics := recipe.step(Statics).seconds) is not None:
        static = float(statics.mean() - datum_static(line.survey.ground, line.headers.midpoint).mean())
    offset = np.unique([0, max(top, 0), base])
    times = np.maximum((offset - top) / (base - top) * line.time.end - static, 0) * (offset > top)
    return Mute(np.full(len(offset), line.survey.x.start), offset.round(2), times)
