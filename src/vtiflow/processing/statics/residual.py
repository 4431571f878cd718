"""Surface-consistent residual statics."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import fft
from scipy.interpolate import BSpline
from scipy.ndimage import gaussian_filter1d, uniform_filter1d

from vtiflow._runtime import Array, groups, in_threads, record, remark
from vtiflow.data import Axis, Line, TimeVelocities
from vtiflow.migration import signal_band
from vtiflow.processing.passes import has_whole_shots, receiver_stations, trace_spacing
from vtiflow.processing.pilots import (
    STRETCH_FOR_SHIFTS,
    Clarity,
    Likeness,
    compare_likeness,
    evened,
    likeness_to_pilots,
)
from vtiflow.processing.settings import PickingSettings, ResidualStaticsSettings
from vtiflow.processing.surface_consistent import decompose, interpolated_term, term
from vtiflow.processing.trial import gains, record_trial
from vtiflow.processing.velocity_analysis.picker import line_picker
from vtiflow.processing.velocity_analysis.stack import trace_arrivals
from vtiflow.signal import interpolate, nmo, padded_size, peak_position

_NEIGHBOURS, _NEIGHBOUR_DAMPING = 3, 0.02
_COARSE_MIXES = (4, 2)  # CMPs either side that join the pilot, pass by pass
_FINE_PASSES = 2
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
        return cls(
            velocities,
            likeness_to_pilots(evened(line, statics), velocities, STRETCH_FOR_SHIFTS).clarity(line),
        )


def _flattened(line: Line, rows: slice | Array, moveout: _Moveout, statics: Array) -> Array:
    """The spectra of traces after statics and moveout correction, weighted by their clarity."""
    headers, traces = line.headers[rows], evened(line, statics).traces[rows]
    flat = nmo(traces, line.time, trace_arrivals(line, headers, moveout.velocities), STRETCH_FOR_SHIFTS)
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


class _Solver:
    """The two ways to improve a line's statics. ``found`` holds those of the shots, then the receivers'."""

    def __init__(self, line: Line, largest: float) -> None:
        headers, x, reach = line.headers, line.survey.x, line.survey.max_offset
        self.line, self.period, self.largest = line, 1 / signal_band(line).peak, largest
        self.limit = 1.5 * largest  # room for the long wavelengths that the solution cannot know
        receiver_x, station = receiver_stations(headers, x.step)
        shot_x = np.bincount(headers.shot, headers.source_x) / np.maximum(np.bincount(headers.shot), 1)
        self.places, self.stations = (shot_x, receiver_x), (headers.shot, station)
        self.smooth = _smooth_statics(line, shot_x, receiver_x)
        nodes = np.linspace(x.start, x.end, int((x.end - x.start) / reach) + 2)
        moveout = interpolated_term(headers.midpoint, nodes, (headers.offset / reach) ** 2)
        self.terms = [term(headers.shot), term(station), term(headers.cmp), moveout]

    def total(self, found: list[Array]) -> Array:
        """The static of each trace."""
        return np.asarray(found[0][self.stations[0]] + found[1][self.stations[1]])

    def shorter_than(self, found: list[Array], length: float) -> list[Array]:
        """Without their running mean over ``length`` metres."""
        return [part - _local_mean(part, x, length) for part, x in zip(found, self.places, strict=True)]

    def searched(self, guide: _Moveout, used: Array) -> tuple[list[Array], _Moveout]:
        """Statics of any size, and the velocities that go with them. Under noise they may skip cycles."""
        line, stations = self.line, self.stations
        lags = Axis.spanning(-2 * self.largest, 2 * self.largest, self.period / 16)

        def short(found: list[Array]) -> list[Array]:
            # Dip gives neighbours a steady lag too, which would add up to statics that level the reflectors,
            # and then skip a cycle. The least-squares passes tell the longer wavelengths from structure.
            return self._without_structure(self.shorter_than(found, _SHORT * trace_spacing(self.places[1])))

        found = short(
            [_from_neighbours(line, guide, stations[k], stations[1 - k], used, lags) for k in (0, 1)]
        )
        velocities = line_picker(line, PickingSettings(), self.total(found)).pick() or guide.velocities
        guide = _Moveout.of(line, _smoothed(velocities, 2 * line.survey.max_offset), self.total(found))
        for mix in _COARSE_MIXES:
            before = self.total(found)
            correlation = _correlations(line, guide, before, used, mix, lags) * used[:, None]
            for side in (0, 1, 0, 1):
                moved = self.total(found) - before
                found[side] = _best_delays(correlation, lags, moved, stations[side], found[side], self.limit)
            found = short(found)
        return found, guide

    def refined(self, found: list[Array], guide: _Moveout, used: Array) -> list[Array]:
        """After one least-squares pass over lags of up to a third of a period."""
        lags = Axis.spanning(-self.period / 3, self.period / 3, self.period / 24)
        correlation = _correlations(self.line, guide, self.total(found), used, 1, lags) * used[:, None]
        place = peak_position(correlation)
        weight = np.maximum(correlation.max(axis=1), 0) ** 2 * ((place > 0) & (place < lags.size - 1))
        delay = self.total(found) + lags.start + lags.step * place
        weight = weight / (weight.mean() + 1e-30)
        solved, _ = decompose(delay, weight, self.terms, (0.1, 0.1, 1e-3, 3), (0, 0, 3, 0))
        return self._without_structure([np.clip(part, -self.limit, self.limit) for part in solved[:2]])

    def _without_structure(self, found: list[Array]) -> list[Array]:
        both = np.concatenate(found)
        return np.split(both - self.smooth @ np.linalg.lstsq(self.smooth, both)[0], [len(found[0])])


def find_residual_statics(
    line: Line, velocities: TimeVelocities, settings: ResidualStaticsSettings
) -> ResidualStatics:
    """The statics that best line up traces which were held out of their fit, or none.

    Small statics are found by splitting the lags among stations, structure and moveout, after Taner, Koehler
    and Alhilali (1974). Large ones need a search first: lags between neighbouring stations give a start,
    velocities are picked again, and each station is moved to maximise the power of the stack. Under noise
    that search does harm, so it must earn its place as the statics themselves must. The longest wavelengths
    are left out, since they would only bend the structure and trade against the velocities.
    """
    period = 1 / signal_band(line).peak
    solver = _Solver(line, (settings.max_static_ms or 600 * period) / 1e3)
    (shot_x, receiver_x), zero = solver.places, [0 * x for x in solver.places]
    nothing = ResidualStatics(shot_x, zero[0], receiver_x, zero[1], np.zeros(len(line)))
    if not has_whole_shots(line):
        remark("There are no residual statics: the line has no whole shot records.")
        return nothing
    used = np.random.default_rng(0).random(len(line)) > _HELD_OUT
    first = _Moveout.of(line, velocities, nothing.trace)
    starts = [(zero, first), solver.searched(first, used)]

    def likeness(found: list[Array]) -> Likeness:
        moved = evened(line, solver.total(found))
        return max(
            (likeness_to_pilots(moved, guide.velocities, STRETCH_FOR_SHIFTS) for _, guide in starts),
            key=lambda each: np.sum((each.correlation * each.live)[~used]),
        )

    best, best_likeness = None, likeness(zero)
    for name, (found, guide) in zip(("residual_statics", "large_residual_statics"), starts, strict=True):
        for _ in range(_FINE_PASSES):
            found = solver.refined(found, guide, used)
        record_trial(
            name, comparison := compare_likeness(line, best_likeness, tried := likeness(found), ~used)
        )
        if gains(comparison) and solver.total(found).std() > period / 50:
            best, best_likeness = (found, guide), tried
    if best is None:
        remark("Residual statics would not improve the stack, so none were applied.")
        return nothing
    found = solver.refined(*best, np.ones(len(line), bool))
    if line.survey.ground is not None:
        found = solver.shorter_than(found, _LONGEST_IN_HILLS * line.survey.speeds.surface * period)
    record(residual_statics_rms_ms=1e3 * solver.total(found).std())
    return ResidualStatics(shot_x, found[0], receiver_x, found[1], solver.total(found))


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
