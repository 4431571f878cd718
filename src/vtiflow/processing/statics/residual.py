"""Surface-consistent residual statics."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import fft
from scipy.interpolate import BSpline
from scipy.ndimage import gaussian_filter1d, uniform_filter1d

from vtiflow._runtime import Array, MadeRows, groups, in_threads, record, remark
from vtiflow.data import Axis, Line, TimeVelocities
from vtiflow.migration import signal_band
from vtiflow.processing.passes import has_whole_shots, receiver_stations, trace_spacing
from vtiflow.processing.pilots import Clarity, compare_likeness, likeness_to_pilots
from vtiflow.processing.settings import PickingSettings, ResidualStaticsSettings
from vtiflow.processing.surface_consistent import decompose, interpolated_term, term
from vtiflow.processing.trial import gains, record_trial
from vtiflow.processing.velocity_analysis.picker import line_picker
from vtiflow.processing.velocity_analysis.stack import trace_arrivals
from vtiflow.signal import balance, interpolate, nmo, padded_size, peak_position, shift

_NEIGHBOURS, _NEIGHBOUR_DAMPING = 3, 0.02
_COARSE_MIXES = (4, 2)  # CMPs either side that join the pilot, pass by pass
_FINE_PASSES = 2
_STRETCH = 0.5
_HELD_OUT = 0.15
"""The share of the traces that take no part in the fit, and so can judge it."""
_SHORT = 5
"""In receiver stations: the length of the running mean that the first passes leave out."""
_KNOT_SPACING = 4.0
"""In longest offsets. Reflections cannot tell statics as smooth as such a spline from structure."""
_LONGEST_IN_HILLS = 2.0
"""In wavelengths. On a floating datum, what is smoother than this is left to the depth model. There it mostly
makes up for moveout that is no hyperbola, and would bend the depth image."""


@dataclass(frozen=True)
class ResidualStatics:
    """Seconds to add at each shot and each receiver station, and their sum for each trace."""

    shot_x: Array
    shot: Array
    receiver_x: Array
    receiver: Array
    trace: Array


class _Moveout(NamedTuple):
    """The velocities that flatten the reflections, and where those stand out of the noise."""

    velocities: TimeVelocities
    clarity: Clarity

    @classmethod
    def of(cls, line: Line, velocities: TimeVelocities, statics: Array) -> "_Moveout":
        return cls(velocities, likeness_to_pilots(_moved(line, statics), velocities, _STRETCH).clarity(line))


def _flattened(line: Line, rows: slice | Array, moveout: _Moveout, statics: Array) -> Array:
    """The spectra of traces after statics and moveout correction, weighted by their clarity."""
    headers, traces = line.headers[rows], _moved(line, statics).traces[rows]
    flat = nmo(traces, line.time, trace_arrivals(line, headers, moveout.velocities), _STRETCH)
    flat *= np.sqrt(moveout.clarity.weights(headers.offset, line.time))
    return np.asarray(fft.rfft(flat, padded_size(line.time.size)))


def _cross(pilot: Array, spectra: Array, time: Axis, lags: Axis) -> Array:
    """``[trace, lag]``: the correlation coefficient of each pilot with its trace, delayed by the lag."""
    size, half = padded_size(time.size), int(lags.end / time.step) + 5
    norms = np.linalg.norm(pilot, axis=1) * np.linalg.norm(spectra, axis=1) * 2 / size + 1e-20
    cross = fft.irfft(pilot * spectra.conj(), size)[:, np.arange(-half, half + 1) % size] / norms[:, None]
    return interpolate(cross, Axis(-half * time.step, time.step, 2 * half + 1), lags.values)


def _from_neighbours(
    line: Line, moveout: _Moveout, station: Array, other: Array, used: Array, lags: Axis
) -> Array:
    """Short-wavelength statics of ``station``, from the lags between traces that share the ``other`` station.

    That station's static cancels and the moveout hardly differs, so this works where nothing stacks yet.
    """
    count, none = int(station.max()) + 1, np.zeros(len(line))

    def correlate(rows: Array) -> tuple[Array, Array]:
        spectra = _flattened(line, rows, moveout, none) * used[rows, None]
        apart = station[rows] - station[rows, None]
        first, second = np.nonzero((apart > 0) & (apart <= _NEIGHBOURS))
        pair = station[rows[first]] * _NEIGHBOURS + apart[first, second] - 1
        return pair, _cross(spectra[first], spectra[second], line.time, lags)

    summed = np.zeros((count * _NEIGHBOURS, lags.size))
    for pair, cross in in_threads(correlate, groups(other, station)):
        np.add.at(summed, pair, cross)
    weight = np.maximum(summed.max(axis=1), 0)
    first, apart = np.divmod(np.arange(len(summed)), _NEIGHBOURS)
    difference = term(np.minimum(first + apart + 1, count - 1), size=count) - term(first, size=count)
    lag = lags.start + lags.step * peak_position(summed)
    return decompose(lag, weight / (weight.max() + 1e-30), [difference], [_NEIGHBOUR_DAMPING])[0][0]


def _correlations(line: Line, moveout: _Moveout, statics: Array, used: Array, mix: int, lags: Axis) -> Array:
    """``[trace, lag]``: each trace, delayed, against the stack of other ``used`` ones within ``mix`` CMPs."""
    cmp = line.headers.cmp

    def correlate(rows: slice) -> Array:
        wide = line.rows(int(cmp[rows.start]) - mix, int(cmp[rows.stop - 1]) + mix)
        spectra = _flattened(line, wide, moveout, statics)
        stacked = spectra * used[wide, None]
        bins, starts, which = np.unique(cmp[wide], return_index=True, return_inverse=True)
        nearby = np.maximum(1 - np.abs(bins[:, None] - bins) / (mix + 1), 0).astype(np.float32)
        pilot = (nearby @ np.add.reduceat(stacked, starts))[which] - stacked
        own = slice(rows.start - wide.start, rows.stop - wide.start)
        return _cross(pilot[own], spectra[own], line.time, lags)

    return np.concatenate(list(in_threads(correlate, line.blocks())))


def find_residual_statics(
    line: Line, velocities: TimeVelocities, settings: ResidualStaticsSettings
) -> ResidualStatics:
    """Maximise the power of the stack, then split the lags left among stations, structure and moveout.

    Lags between neighbouring stations give a start, and velocities are picked again with it.
    Summing a station's correlations before picking them avoids skipped cycles; the least-squares passes
    recover the longer wavelengths. The longest are left out, since they would only bend the structure and
    trade against the velocities. Some traces are held out of the fit; unless those then match the stack
    better than they did with no statics, none are applied.
    """
    headers, period = line.headers, 1 / signal_band(line).peak
    receiver_x, station = receiver_stations(headers, line.survey.x.step)
    shot_x = np.bincount(headers.shot, headers.source_x) / np.maximum(np.bincount(headers.shot), 1)
    found, stations = [np.zeros(len(shot_x)), np.zeros(len(receiver_x))], (headers.shot, station)
    nothing = ResidualStatics(shot_x, 0 * shot_x, receiver_x, 0 * receiver_x, np.zeros(len(line)))
    if not has_whole_shots(line):
        remark("There are no residual statics: the line has no whole shot records.")
        return nothing
    largest = (settings.max_static_ms or 600 * period) / 1e3
    limit = 1.5 * largest  # room for the long wavelengths that the solution cannot know

    def total() -> Array:
        return np.asarray(found[0][headers.shot] + found[1][station])

    used = np.random.default_rng(0).random(len(line)) > _HELD_OUT
    smooth = _smooth_statics(line, shot_x, receiver_x)

    def without_structure(parts: list[Array]) -> list[Array]:
        both = np.concatenate(parts)
        return np.split(both - smooth @ np.linalg.lstsq(smooth, both)[0], [len(shot_x)])

    def short_wavelengths(parts: list[Array]) -> list[Array]:
        # Dip gives neighbours a steady lag too, which would add up to statics that level the reflectors,
        # and then skip a cycle. The least-squares passes tell the longer wavelengths from structure.
        length, places = _SHORT * trace_spacing(receiver_x), (shot_x, receiver_x)
        return without_structure(
            [part - _local_mean(part, x, length) for part, x in zip(parts, places, strict=True)]
        )

    lags, first = Axis.spanning(-2 * largest, 2 * largest, period / 16), velocities
    guide = _Moveout.of(line, velocities, total())
    found = [_from_neighbours(line, guide, stations[side], stations[1 - side], used, lags) for side in (0, 1)]
    found = short_wavelengths(found)
    picker = line_picker(line, PickingSettings(), total())
    velocities = _smoothed(picker.pick() or velocities, 2 * line.survey.max_offset)
    guide = _Moveout.of(line, velocities, total())
    for mix in _COARSE_MIXES:
        correlation, before = (
            _correlations(line, guide, total(), used, mix, lags) * used[:, None],
            total(),
        )
        for side in (0, 1, 0, 1):
            found[side] = _best_delays(
                correlation, lags, total() - before, stations[side], found[side], limit
            )
        found = short_wavelengths(found)

    lags = Axis.spanning(-period / 3, period / 3, period / 24)
    x, reach = line.survey.x, line.survey.max_offset
    moveout_nodes = np.linspace(x.start, x.end, int((x.end - x.start) / reach) + 2)
    moveout = interpolated_term(headers.midpoint, moveout_nodes, (headers.offset / reach) ** 2)
    terms = [term(headers.shot), term(station), term(headers.cmp), moveout]

    def refined(used: Array) -> list[Array]:
        correlation = _correlations(line, guide, total(), used, 1, lags) * used[:, None]
        place = peak_position(correlation)
        weight = np.maximum(correlation.max(axis=1), 0) ** 2 * ((place > 0) & (place < lags.size - 1))
        delay = total() + lags.start + lags.step * place
        weight = weight / (weight.mean() + 1e-30)
        solved, _ = decompose(delay, weight, terms, (0.1, 0.1, 1e-3, 3), (0, 0, 3, 0))
        return without_structure([np.clip(part, -limit, limit) for part in solved[:2]])

    for _ in range(_FINE_PASSES):
        found = refined(used)
    if total().std() < period / 50 or not _helps(line, (first, velocities), total(), used):
        remark("Residual statics would not improve the stack, so none were applied.")
        return nothing
    found = refined(np.ones(len(line), bool))
    if line.survey.ground is not None:
        length = _LONGEST_IN_HILLS * line.survey.speeds.surface * period
        found = [
            part - _local_mean(part, x, length) for part, x in zip(found, (shot_x, receiver_x), strict=True)
        ]
    record(residual_statics_rms_ms=1e3 * total().std())
    return ResidualStatics(shot_x, found[0], receiver_x, found[1], total())


def _local_mean(values: Array, x: Array, length: float) -> Array:
    """A Gaussian running mean over about ``length`` metres, of values at roughly even, ascending ``x``."""
    return np.asarray(gaussian_filter1d(values, length * len(x) / (np.ptp(x) + length), mode="nearest"))


def _smooth_statics(line: Line, shot_x: Array, receiver_x: Array) -> Array:
    """``[shots then receivers, shape]``: the statics that a change of structure and velocity can mimic."""
    x = np.r_[shot_x, receiver_x]
    knots = np.linspace(
        x.min(), x.max(), max(round(np.ptp(x) / (_KNOT_SPACING * line.survey.max_offset)), 1) + 1
    )
    return np.asarray(BSpline.design_matrix(x, np.pad(knots, 3, mode="edge"), 3).toarray())


def _helps(line: Line, velocities: tuple[TimeVelocities, ...], statics: Array, used: Array) -> bool:
    """Whether the held-out traces are more like their pilots with the statics, at the best velocities."""
    before, after = (
        max(
            (likeness_to_pilots(moved, each, _STRETCH) for each in velocities),
            key=lambda likeness: np.sum((likeness.correlation * likeness.live)[~used]),
        )
        for moved in (_moved(line, 0 * statics), _moved(line, statics))
    )
    record_trial("residual_statics", found := compare_likeness(line, before, after, ~used))
    return gains(found)


def _moved(line: Line, statics: Array) -> Line:
    """The line after ``statics``, evened out so that each trace has a like say."""
    width = 12 / signal_band(line).peak / line.time.step

    def make(rows: slice | Array) -> Array:
        return balance(shift(line.traces[rows], line.time, statics[rows], keep_mutes=True), width)

    return replace(line, traces=MadeRows(line.traces.shape, make))


def _smoothed(velocities: TimeVelocities, width: float) -> TimeVelocities:
    """Without the short swings along the line that statics themselves put into picked velocities."""
    size = max(round(width / velocities.x.step), 1)
    vnmo, eta = (uniform_filter1d(field, size, axis=0) for field in (velocities.vnmo, velocities.eta))
    return replace(velocities, vnmo=vnmo, eta=eta)


def _best_delays(
    correlation: Array, lags: Axis, moved: Array, station: Array, now: Array, limit: float
) -> Array:
    """The statics that maximise each station's summed correlations; its traces have ``moved`` since."""
    trials = Axis.spanning(-limit, limit, lags.step)
    shifted = interpolate(correlation, lags, (moved - now[station])[:, None] + trials.values)
    summed = term(station).T @ shifted
    best = trials.start + trials.step * peak_position(summed * (1 - 0.2 * (trials.values / limit) ** 2))
    best = np.where(summed.max(axis=1) > 0, best, 0)
    return np.asarray(best - np.median(best))
