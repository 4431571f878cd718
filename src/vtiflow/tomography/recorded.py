"""What the unmigrated traces hold along a reflection's times.

That tells how clear and how loud a reflection is, whether it is a multiple, and which of two models better
predicts the shots that were held out of the picking. None of them needs a migration.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np
from scipy.ndimage import gaussian_filter
from scipy.spatial import KDTree

from vtiflow._runtime import Array, MadeRows, batches
from vtiflow.data import Line, surface_static
from vtiflow.migration import signal_band
from vtiflow.signal import Comparison, compare, compare_groups, interpolate
from vtiflow.tomography.sharpening import sharpened
from vtiflow.velocity_model import DepthModel
from vtiflow.velocity_model.inversion import ReflectionPicks, fit_reflections

HELD_OUT, FEWEST_SHOTS = 5, 25
"""One shot in so many is never picked. A line with fewer shots than this holds out receivers instead."""
LAGS = np.linspace(-0.5, 0.5, 9)
"""Where a trace is read about a reflection's time, in dominant periods."""
NEAREST_PICKS = 3
"""A reflection's loudness is that of this many picks, before its angle changes it much."""
LOUD, FAINT = 0.95, (0.1, 0.22)
"""A facet's weight rises from zero between these shares of that quantile of amplitude. An internal multiple
has met two more boundaries than a primary, so it is seldom louder than the first."""
HOLDING, _FEWEST_FACETS = (0.35, 0.5), 10
"""The same for a deeper reflection, of so many facets or more, that gives faint ones their weight back."""
FASTER, _COMPARED_PERIODS = (1.05, 1.2), 4
"""An internal multiple has crossed only the rock above the last loud reflection, so it is hardly faster. The
weight of faint facets rises from zero between these ratios of velocity, taken over so many periods."""
MULTIPLE_WAVELENGTHS = 0.8
"""Multiples are predicted on CMPs this far apart, which is as close as the picked gathers are."""
NOISE, CLEAR = 0.17, 0.85
"""A facet loses weight where the traces' coherence is under the first. All facets do on a line whose best is
under the second, since their gathers then share much of their noise and cannot be counted singly."""
POOLED = (5.0, 1.5)
"""A facet has few traces, so their coherence is pooled over this many wavelengths, along and down."""
UNDER_MUTE, AT_MUTE = (2, 3, 4), 0.15
"""A pick earns a share of its weight for following the top mute by each of these numbers of periods. It
always keeps the second share, since on a noisy line there may be no other."""
_FACETS_AT_ONCE = 500


def _some(line: Line, rows: Array) -> Line:
    traces = MadeRows((len(rows), line.time.size), lambda wanted: line.traces[rows[wanted]])
    return replace(line, traces=traces, headers=line.headers[rows])


def _groups(line: Line) -> Array:
    """Each trace's shot, or its receiver on a line of few shots, counted along the line."""
    shot = np.unique(line.headers.shot, return_inverse=True)[1]
    receiver = np.unique(np.rint(line.headers.receiver_x / line.survey.x.step), return_inverse=True)[1]
    return shot if shot.max() + 1 >= FEWEST_SHOTS else receiver


def fitted_traces(line: Line) -> Line:
    """The part of the ``line`` that is picked."""
    return _some(line, np.flatnonzero(_groups(line) % HELD_OUT != HELD_OUT // 2))


def along_picks(
    line: Line, picks: ReflectionPicks, times: Array, period: float, lags: Array = LAGS
) -> tuple[Array, Array]:
    """The trace nearest each pick, read about ``times[..., facet, pick]``: ``[..., facet, pick, lag]``.

    Also returns the traces' rows. A time is carried to the trace along the pick's dip and along a hyperbola.
    """
    headers, offset = line.headers, np.nan_to_num(picks.right - picks.left, nan=1.0)
    midpoint = np.nan_to_num(picks.right + picks.left) / 2
    tree = KDTree(np.column_stack([headers.midpoint, np.abs(headers.offset) / 2]))
    rows = tree.query(np.stack([midpoint, offset / 2], axis=-1))[1]
    bend = (
        times
        * (picks.right_slowness - picks.left_slowness)
        / 2
        / np.maximum(offset, line.survey.x.step / 100)
    )
    times = np.sqrt(np.maximum(times**2 + bend * (headers.offset[rows] ** 2 - offset**2), 0))
    times += (picks.right_slowness + picks.left_slowness) * (headers.midpoint[rows] - midpoint)
    ends = headers.source_x[rows], headers.receiver_x[rows], line.survey.x.values[headers.cmp[rows]]
    times -= surface_static(line.survey.ground, *ends)
    found = np.empty((*times.shape, len(lags)), np.float32)
    for part in batches(len(rows), _FACETS_AT_ONCE):
        wanted, which = np.unique(rows[part], return_inverse=True)
        traces = line.traces[wanted][which.reshape(rows[part].shape)]
        found[..., part, :, :] = interpolate(traces, line.time, times[..., part, :, None] + period * lags)
    return found, rows


def _stacked(line: Line, picks: ReflectionPicks, weight: Array, period: float) -> Array:
    """Each facet's mean wavelet, as ``[facet, lag]``."""
    samples = along_picks(line, picks, picks.time, period)[0]
    return np.asarray((weight[..., None] * samples).sum(1) / (weight.sum(1, keepdims=True) + 1e-30))


def _amplitudes(line: Line, picks: ReflectionPicks) -> Array:
    weight = picks.weight * (np.cumsum(picks.weight > 0, axis=1) <= NEAREST_PICKS)
    return np.asarray(np.linalg.norm(_stacked(line, picks, weight, 1 / signal_band(line).peak), axis=1))


def audibility(line: Line, picks: ReflectionPicks) -> Array:
    """From 0 to 1, how surely each facet is no internal multiple, or is outvoted if it is one.

    Above a loud reflection, that holds the velocity. Below the last, faint multiples may be all there is,
    so faint facets count only if their moveout shows that they have been through faster rock.
    """
    size, period = _amplitudes(line, picks), (picks.zero_offset_time * signal_band(line).peak).astype(int)
    size, below = size / (np.quantile(size, LOUD) + 1e-30 if len(size) else 1), np.zeros(len(size))
    for each in np.unique(period):
        loudest = np.quantile(size[period == each], LOUD) * (np.sum(period == each) >= _FEWEST_FACETS)
        below[period < each] = np.maximum(below[period < each], loudest)
    held = np.interp(np.maximum(below, size), HOLDING, (0, 1))
    faster = np.interp(_speed_up(picks, size >= HOLDING[1], period // _COMPARED_PERIODS), FASTER, (0, 1))
    return np.asarray(np.maximum(faster * np.interp(size, FAINT, (0, 1)) ** 2, held))


def above_noise(line: Line, picks: ReflectionPicks, x: Array, z: Array, wavelength: float) -> Array:
    """From 0 to 1: the weight that each facet, at ``x`` and ``z`` in metres, earns by the traces' coherence.

    Migration smears noise into events that can be picked, and that agree with whatever model made them. The
    traces themselves share nothing along such an event.
    """
    samples = along_picks(line, picks, picks.time, 1 / signal_band(line).peak)[0]
    samples /= np.linalg.norm(samples, axis=-1, keepdims=True) + 1e-30
    cells = tuple((np.array([x - x.min(initial=0), np.maximum(z, 0)]) / wavelength).astype(int))
    sums = np.zeros((2, *(each.max(initial=0) + 1 for each in cells)))
    for total, each in zip(sums, _pairs(samples, picks.weight), strict=True):
        np.add.at(total, cells, each)
    products, weights = gaussian_filter(sums, (0, *POOLED))
    coherence = products[cells] / (weights[cells] + 1e-30)
    best = np.quantile(coherence, LOUD) if len(coherence) else 0.0
    return np.asarray((np.clip(coherence / NOISE, 0, 1) * np.clip(best / CLEAR, 0, 1)) ** 2)


def clear_of_mute(line: Line, picks: ReflectionPicks) -> Array:
    """From 0 to 1: the weight that each pick earns by lying well under any top mute, as ``[facet, pick]``.

    Just under it, the taper has cut the front off the wavelet, and the first arrivals still ring. Both make
    a pick late, and so the shallow rock too slow, and its δ too small.
    """
    period = 1 / signal_band(line).peak
    before = picks.time - period * np.array(UNDER_MUTE)[:, None, None]
    samples = along_picks(line, picks, np.maximum(before, period), period, np.zeros(1))[0]
    return np.asarray(np.maximum((samples[..., 0] != 0).mean(axis=0), AT_MUTE))


def _pairs(samples: Array, weight: Array) -> tuple[Array, Array]:
    """For each facet, the weighted sum of the products of different traces, and the sum of their weights.

    What is incoherent adds nothing to the first, on average.
    """
    weight = weight[..., None].astype(float)
    products, weights = ((each.sum(1) ** 2 - (each**2).sum(1)).sum(1) for each in (weight * samples, weight))
    return products, weights


def _speed_up(picks: ReflectionPicks, is_loud: Array, level: Array) -> Array:
    """The interval velocity from the nearest loud facet down to each, over the loud one's stacking velocity.

    One facet's is noisy, so each gets the median of its ``level`` of time, or infinity if that has none.
    """
    used, time, ratio = picks.weight > 0, picks.zero_offset_time, np.full(len(is_loud), np.inf)
    known = used.sum(axis=1) >= NEAREST_PICKS
    if not (loud := np.flatnonzero(is_loud & known)).size:
        return ratio

    def mean(values: Array) -> Array:
        return np.asarray(np.where(used, values, 0).sum(axis=1) / np.maximum(used.sum(axis=1), 1))

    x2, t2 = (picks.right - picks.left) ** 2, picks.time**2
    squared = np.abs((mean(x2 * x2) - mean(x2) ** 2) / (mean(x2 * t2) - mean(x2) * mean(t2) + 1e-30))
    places = np.column_stack([mean(picks.right + picks.left) / np.sqrt(np.median(squared[loud])), time])
    above = loud[KDTree(np.nan_to_num(places[loud])).query(np.nan_to_num(places))[1]]
    known &= time > time[above]
    dix = (squared * time - (squared * time)[above])[known] / ((time - time[above]) * squared[above])[known]
    for each in np.unique(level[known]):
        ratio[level == each] = np.sqrt(max(np.median(dix[level[known] == each]), 0))
    return ratio


def loudness(line: Line, picks: ReflectionPicks) -> Array:
    """Each facet's amplitude, over what is usual at its time."""
    size = _amplitudes(line, picks)
    time, live = np.log(np.maximum(picks.zero_offset_time, line.time.step)), (size > 0) & (picks.clarity > 0)
    if len(np.unique(time[live].round(1))) < 2:
        return np.ones(len(size))
    trend = np.polyfit(time[live], np.log(size[live]), 1)
    return np.asarray(size / np.exp(np.polyval(trend, time)))


def sparse_multiples(
    line: Line, predict: Callable[[list[slice]], Iterable[tuple[slice, Array]]], wavelength: float
) -> Line:
    """The multiples that ``predict`` gives for a few CMPs of the ``line``, as loud as its late traces."""
    cmps = np.unique(line.headers.cmp)[
        :: max(round(MULTIPLE_WAVELENGTHS * wavelength / line.survey.x.step), 1)
    ]
    gathers, found = [line.rows(int(cmp)) for cmp in cmps], []
    stretch = line.survey.x.values[cmps] // line.survey.max_offset
    for number in np.unique(stretch):
        found += [traces for _, traces in predict([gathers[n] for n in np.flatnonzero(stretch == number)])]
    rows, traces = (
        np.concatenate([np.arange(each.start, each.stop) for each in gathers]),
        np.concatenate(found),
    )
    sizes = [np.abs(each[:, line.time.size // 2 :]).mean(dtype=float) for each in (line.traces[rows], traces)]
    return replace(line, traces=traces * np.float32(sizes[0] / (sizes[1] or 1)), headers=line.headers[rows])


def multiple_share(line: Line, multiples: Line, picks: ReflectionPicks) -> Array:
    """From 0 to 1, how much of each facet the predicted ``multiples`` account for.

    A multiple that crosses a reflection does not stack along it. One that stacks there has the reflection's
    time, dip and moveout, so the reflection is what is left of it, unless it is far the louder.
    """
    period = 1 / signal_band(line).peak
    products, weights = _pairs(along_picks(multiples, picks, picks.time, period)[0], picks.weight)
    predicted = np.maximum(products, 0) / (weights + 1e-30)
    recorded = (_stacked(line, picks, picks.weight, period) ** 2).sum(1)
    return np.asarray(predicted / (predicted + recorded + 1e-300))


def compare_models(line: Line, picks: ReflectionPicks, before: DepthModel, after: DepthModel) -> Comparison:
    """Compare how well two models predict the reflections in the shots that were held out.

    Each model gives each facet's times. A held-out trace scores its correlation there with the facet's
    wavelet, and a shot scores the weighted sum of its traces, in units of the mean shot's weight.
    """
    line, groups = sharpened(line), _groups(line)
    held, period = np.flatnonzero(groups % HELD_OUT == HELD_OUT // 2), 1 / signal_band(line).peak
    fits = [fit_reflections(model, picks) for model in (before, after)]
    weight = picks.weight * fits[0].found * fits[1].found
    weight *= (weight > 0).sum(1, keepdims=True) > 1
    if not (weight.any() and len(held)):
        return compare(np.empty(0), np.empty(0))
    wavelet = _stacked(fitted_traces(line), picks, weight, period)[:, None]
    times = np.array([picks.time - fit.moveout(weight) for fit in fits])
    samples, rows = along_picks(_some(line, held), picks, times, period)
    match = (samples * wavelet).sum(-1) / (
        np.linalg.norm(samples, axis=-1) * np.linalg.norm(wavelet, axis=-1) + 1e-30
    )
    return compare_groups(groups[held][rows[weight > 0]], weight[weight > 0], *match[:, weight > 0])
