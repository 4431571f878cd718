"""Automatic first-break picking."""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.ndimage import median_filter

from vtiflow._runtime import Array, SomeRows, groups, in_threads, record, spooled
from vtiflow.data import BLOCK_TRACES, Band, Headers, Line
from vtiflow.processing.noise.bursts import remove_spikes
from vtiflow.processing.passes import MIN_SPREAD, receiver_stations, sample_records, sample_rows
from vtiflow.processing.recipe import Curve
from vtiflow.processing.statics.datum import has_uphole
from vtiflow.processing.statics.onsets import (
    BROAD,
    FASTEST_ARRIVAL,
    KEEN,
    LAGS,
    Detector,
    best_moves,
    first_motions,
    mended,
    noise_of,
    onset_lags,
    quietened,
    windows_at,
)
from vtiflow.processing.surface_consistent import decompose, interpolated_term, term
from vtiflow.signal import compare, interpolate

_RISE = 0.25
"""In periods: from the rise of an arrival's energy to the peak of its first lobe."""
_WILD = 0.3
"""Hills and weathering change the time at one offset by less than this share of it, and a period."""
_PASSES = 3
"""Each pass starts from the trend of the last one's picks. More than three change nothing."""
_OFFSET_NODES = 16
_NEIGHBOURS = (4, 24)
"""The traces either side that make a pilot: first a few, and then many for what is still noisy."""
_EVEN = 0.1
"""Traces with less noise than this share of their arrival count about alike in a pilot."""
_REACH = 0.25
"""In periods: the most by which a trace is moved to match its pilot, so that no cycle is skipped."""
_LEAST_LIKENESS = 0.4
"""A trace that correlates less with its pilot is noise, unless it has a clear arrival of its own."""
_NOISY = 0.02
"""At this ratio of noise to arrival, a trace and its pilot count alike in the search for the onset."""
_BESIDE_HOLE = 2.0
"""In hole depths: the offset out to which the first arrival comes straight from the charge."""
_TRIED_RECORDS = 24
"""The number of records on which the two detectors are compared."""
_OFF_TREND = 0.5
"""In periods. A pick that is further from the trend is on another cycle, and is dropped."""


def pick_first_breaks(line: Line, band: Band, polarity: Array | None = None) -> Array:
    """The onset of each trace's first arrival, in seconds; NaN where none can be followed.

    The rise of each trace's energy gives a first trend, which is robust against wild picks. About that trend
    the traces are lined up with their neighbours, which stand in as far as a trace is noisy, and the onset is
    read from the first lobe that moves the way that most arrivals do.

    ``band`` is that of the signal. ``polarity`` is −1 for each trace that is reversed, 0 for each that is not
    to be picked, and otherwise 1.
    """
    headers, period = line.headers, 1 / band.peak
    polarity = np.ones(len(line)) if polarity is None else polarity
    line = replace(line, traces=spooled(in_threads(mended(line).traces.__getitem__, line.blocks())))
    detector = better_detector(line, band)
    motions = first_motions(line, band, None, detector)
    upward = polarity * (1 if motions.sign @ polarity >= 0 else -1)
    distance, terms = np.abs(headers.offset), _trend_terms(line)
    picks = np.where(polarity != 0, motions.rise, np.nan)
    if not np.isfinite(picks).any():
        return picks
    trend = _concave_curve(distance, picks, period)
    picks[np.abs(picks - trend) > _WILD * trend + period] = np.nan
    trend += _fitted(picks - trend, terms)
    sides = groups(2 * headers.shot + (headers.offset > 0), headers.offset)
    runs = np.array_split(np.arange(len(sides)), min(-(-len(line) // BLOCK_TRACES), len(sides)))

    gentle = detector._replace(poles=1)  # a steep filter rings, and makes one cycle look like the next

    def repick(run: Array) -> tuple[Array, Array]:
        rows = np.concatenate([sides[k] for k in run])
        traces = quietened(line.traces[rows], line.time, band, gentle) * upward[rows, None]
        windows = windows_at(traces, line.time, trend[rows], period)
        parts = np.split(windows, np.cumsum([len(sides[k]) for k in run])[:-1])
        onsets = np.concatenate([_onsets_in_spread(part) for part in parts])
        return rows, trend[rows] + period * onsets

    for _ in range(_PASSES):
        for rows, times in in_threads(repick, runs):
            picks[rows] = times
        trend = _concave_curve(distance, picks, period)
        trend += _fitted(picks - trend, terms)
    picks[(np.abs(picks - trend) > _OFF_TREND * period) | (picks < 0)] = np.nan
    record(first_breaks_picked_percent=round(100 * float(np.isfinite(picks).mean())))
    return picks


def better_detector(line: Line, band: Band) -> Detector:
    """The broad detector, unless more of the keen one's picks on a ``mended`` line lie on concave curves."""
    records = sample_records(line, np.ones(len(line), bool), _TRIED_RECORDS)
    rows, period = np.concatenate(records), 1 / band.peak
    line, offset = replace(line, traces=SomeRows.of(line.traces, rows)), line.headers.offset[rows]
    record_number = np.repeat(np.arange(len(records)), [len(each) for each in records])
    sides = [side for side in groups(2 * record_number + (offset > 0), offset) if len(side) >= MIN_SPREAD]

    def on_curve(detector: Detector) -> Array:
        rise = first_motions(line, band, rows, detector).rise
        miss = np.nan_to_num(rise - _concave_curve(np.abs(offset), rise, period), nan=line.time.end)
        return np.array([np.mean(np.abs(miss[side] - np.median(miss[side])) < period) for side in sides])

    return KEEN if compare(on_curve(BROAD), on_curve(KEEN)).is_better else BROAD


def _trend_terms(line: Line) -> list[sparse.csr_array]:
    """A time for each shot and receiver, and a curve against offset that changes slowly along the line."""
    headers, x = line.headers, line.survey.x
    distance = np.abs(headers.offset)
    offsets = np.linspace(0, 1, _OFFSET_NODES) ** 2 * distance.max()
    curve = interpolated_term(distance, offsets)
    places = np.linspace(x.start, x.end, int(4 * (x.end - x.start) / (distance.max() + x.step)) + 2)
    local = [
        interpolated_term(headers.midpoint, places, curve[:, [k]].toarray()[:, 0])
        for k in range(len(offsets))
    ]
    return [term(headers.shot), term(receiver_stations(headers, x.step)[1]), *local]


def _concave_curve(distance: Array, picks: Array, period: float) -> Array:
    """Each trace's time on one curve that rises ever more slowly with offset, as first arrivals do.

    Offsets whose picks scatter hardly count, so the curve runs straight on where the arrivals drown.
    """
    middle = median_curve(distance, picks)
    if not len(middle.x):
        return np.zeros(len(picks))
    scatter = median_curve(distance, np.abs(picks - np.interp(distance, middle.x, middle.y))).y
    knees = np.r_[middle.x[middle.x < middle.x[-1] / 2], np.inf]
    count = np.bincount(
        np.abs(distance[np.isfinite(picks), None] - middle.x).argmin(1), minlength=len(scatter)
    )
    from scipy.optimize import nnls  # slow to import, and a marine line never needs it

    design, misfit = np.c_[np.ones(len(scatter)), np.minimum(middle.x[:, None], knees)], 0 * scatter
    for _ in range(5):
        weight = np.sqrt(count) / (scatter + np.abs(misfit) + period / 4)
        parts = nnls(design * weight[:, None], (middle.y + period) * weight, maxiter=10_000)[0]
        misfit = middle.y + period - design @ parts
    return np.asarray(parts[0] - period + np.minimum(distance[:, None], knees) @ parts[1:])


def _fitted(delays: Array, terms: list[sparse.csr_array]) -> Array:
    """The ``delays`` of the picks, some of which are NaN, as the ``terms`` explain them."""
    known, local = np.nan_to_num(delays), len(terms) - 2
    damping, smoothing = [1, 1, *[0.1] * local], [0, 1, *[1] * local]
    return known - decompose(known, 1.0 * np.isfinite(delays), terms, damping, smoothing, passes=8)[1]


def _onsets_in_spread(windows: Array) -> Array:
    """The onsets, as lags in periods, in the ``windows`` of neighbouring traces on one side of a shot."""
    onset, is_seen, own_noise = np.zeros(len(windows)), windows.any(axis=1), noise_of(windows)
    for reach in _NEIGHBOURS:
        noise = noise_of(windows)
        weight = is_seen / (noise**2 + _EVEN**2)
        pilot = _pilots(windows, weight, reach)
        move, likeness = best_moves(windows, pilot, _REACH)
        windows = interpolate(windows, LAGS, LAGS.values + move[:, None])
        share = (noise[:, None] / _NOISY) ** 2
        windows = (windows + share * _pilots(windows, weight, reach)) / (1 + share)
        onset, is_seen = onset + move, is_seen & ((likeness > _LEAST_LIKENESS) | (noise < _NOISY))
    # Where noise or a swell ahead of the arrival spoils the first lobe, the neighbours' lobes stand in.
    lags = np.where(is_seen, onset_lags(windows, own_noise), np.nan)
    if not (found := np.flatnonzero(np.isfinite(lags))).size:
        return lags
    usual = np.interp(np.arange(len(lags)), found, median_filter(lags[found], 2 * reach + 1, mode="reflect"))
    is_own = np.abs(lags - usual) < _REACH
    return np.where(is_seen, onset + np.where(is_own, lags, usual), np.nan)


def _pilots(windows: Array, weight: Array, reach: int) -> Array:
    """For each window, the mean of the others within ``reach`` traces; its own if there are none."""
    apart = np.abs(np.subtract.outer(*[np.arange(len(windows))] * 2))
    mix = np.where(apart > 0, np.maximum(1 - apart / (reach + 1), 0) * weight, 1e-9)
    return np.asarray(mix @ windows / mix.sum(axis=1, keepdims=True))


def uphole_lag(headers: Headers, picks: Array) -> float | None:
    """The seconds by which onsets follow the times that the upholes give; None if no receiver is near a hole.

    A smooth wavelet shows only some time after it has begun. ``picks`` holds an onset for each trace.
    """
    near = has_uphole(headers) & (np.abs(headers.offset) <= _BESIDE_HOLE * headers.source_depth)
    if not (near := near & np.isfinite(picks)).any():
        return None
    near_by = headers[near]
    rise = near_by.receiver_elevation - near_by.source_elevation + near_by.source_depth
    direct = near_by.uphole_time * np.hypot(near_by.offset, rise) / near_by.source_depth
    return float(np.median(picks[near] - direct))


def median_curve(distance: Array, times: Array, bins: int = 60) -> Curve:
    """The median pick in up to ``bins`` equal ranges of offset."""
    known = np.isfinite(times)
    distance, times = distance[known], times[known]
    cell = np.rint(distance / (distance.max(initial=0) + 1e-9) * bins)
    members = [cell == k for k in np.unique(cell)]
    return Curve(*(np.array([np.median(values[at]) for at in members]) for values in (distance, times)))


def first_arrival_curve(line: Line, band: Band) -> Curve | None:
    """When the first arrival comes at each offset; None if the picks do not follow a first arrival.

    Only a concave curve is one: with offset the first arrival gets faster, and a reflection slower.
    """
    line, rows = mended(line), sample_rows(line, 1500)
    first_lobe = first_motions(line, band, rows, better_detector(line, band)).rise + _RISE / band.peak
    curve = median_curve(np.abs(line.headers.offset[rows]), first_lobe)
    if len(curve.x) < 4:
        return None
    rising = np.maximum.accumulate(median_filter(curve.y, 5, mode="nearest"))
    half = len(curve.x) // 2 + 1
    slope, intercept = np.polyfit(curve.x[:half], rising[:half], 1)
    if slope < 1 / FASTEST_ARRIVAL or min(intercept, rising[0]) > 4 / band.peak:
        return None
    return Curve(curve.x, np.minimum(rising, intercept + slope * curve.x + 1 / band.peak))


def rock_velocity(curve: Curve | None) -> float | None:
    """The velocity of the first arrivals over the nearer half of the spread, past the direct wave."""
    if curve is None:
        return None
    middle = slice(len(curve.x) // 8, len(curve.x) // 2 + 2)
    slope = np.polyfit(curve.x[middle], curve.y[middle], 1)[0]
    return float(1 / slope) if slope > 1 / FASTEST_ARRIVAL else None


def loudest_velocity(line: Line) -> float:
    """The usual velocity of the loudest arrival: the one guide to a line whose first arrivals are unclear."""
    rows = sample_rows(line)
    loudest = np.abs(remove_spikes(line.traces[rows])[0]).argmax(axis=1) + 1
    distance = np.abs(line.headers.offset[rows])
    return float(np.median((distance / (loudest * line.time.step))[distance >= np.median(distance)]))
