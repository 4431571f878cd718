"""Surface-consistent residual statics."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import fft
from scipy.ndimage import uniform_filter1d

from vtiflow.core._arrays import groups
from vtiflow.core._axis import Array, Axis
from vtiflow.core._line import Line
from vtiflow.core._notes import record, remark
from vtiflow.core._threads import in_threads
from vtiflow.core._velocities import TimeVelocities
from vtiflow.kirchhoff._defaults import signal_band
from vtiflow.signal._filters import padded_size
from vtiflow.signal._interpolate import interpolate, peak_position
from vtiflow.stages.time_processing._passes import has_whole_shots, receiver_stations
from vtiflow.stages.time_processing._picker import line_picker
from vtiflow.stages.time_processing._settings_backbone import PickingSettings, ResidualStaticsSettings
from vtiflow.stages.time_processing._stack_coherence import flattened, stack_coherence
from vtiflow.stages.time_processing._surface import decompose, interpolated_term, term

_NEIGHBOURS, _NEIGHBOUR_DAMPING = 3, 0.02
_COARSE_MIXES = (4, 2)  # CMPs either side that join the pilot, pass by pass
_FINE_PASSES = 3


@dataclass(frozen=True)
class ResidualStatics:
    """Seconds to add at each shot and each receiver station, and their sum for each trace."""

    shot_x: Array
    shot: Array
    receiver_x: Array
    receiver: Array
    trace: Array


def _cross(pilot: Array, spectra: Array, time: Axis, lags: Axis) -> Array:
    """``[trace, lag]``: the correlation coefficient of each pilot with its trace, delayed by the lag."""
    size, half = padded_size(time.size), int(lags.end / time.step) + 5
    norms = np.linalg.norm(pilot, axis=1) * np.linalg.norm(spectra, axis=1) * 2 / size + 1e-20
    cross = fft.irfft(pilot * spectra.conj(), size)[:, np.arange(-half, half + 1) % size] / norms[:, None]
    return interpolate(cross, Axis(-half * time.step, time.step, 2 * half + 1), lags.values)


def _from_neighbours(
    line: Line, velocities: TimeVelocities, station: Array, other: Array, lags: Axis
) -> Array:
    """Short-wavelength statics of ``station``, from the lags between traces that share the ``other`` station.

    That station's static cancels and the moveout hardly differs, so this works where nothing stacks yet.
    """
    count, none = int(station.max()) + 1, np.zeros(len(line))

    def correlate(rows: Array) -> tuple[Array, Array]:
        spectra = fft.rfft(flattened(line, rows, velocities, none), padded_size(line.time.size))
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


def _correlations(line: Line, velocities: TimeVelocities, statics: Array, mix: int, lags: Axis) -> Array:
    """``[trace, lag]``: each trace, delayed, against the stack of the others within ``mix`` CMPs."""
    size, cmp = padded_size(line.time.size), line.headers.cmp

    def correlate(rows: slice) -> Array:
        wide = line.rows(int(cmp[rows.start]) - mix, int(cmp[rows.stop - 1]) + mix)
        spectra = fft.rfft(flattened(line, wide, velocities, statics), size)
        bins, starts, which = np.unique(cmp[wide], return_index=True, return_inverse=True)
        nearby = np.maximum(1 - np.abs(bins[:, None] - bins) / (mix + 1), 0).astype(np.float32)
        pilot = (nearby @ np.add.reduceat(spectra, starts))[which] - spectra
        own = slice(rows.start - wide.start, rows.stop - wide.start)
        return _cross(pilot[own], spectra[own], line.time, lags)

    return np.concatenate(list(in_threads(correlate, line.blocks())))


def find_residual_statics(
    line: Line, velocities: TimeVelocities, settings: ResidualStaticsSettings
) -> ResidualStatics:
    """Maximise the power of the stack, then split the lags left among stations, structure and moveout.

    Lags between neighbouring stations give a start, and velocities are picked again with it.
    Summing a station's correlations before picking them avoids skipped cycles; the least-squares passes
    recover the longer wavelengths. Statics that do not make the stack more coherent are not applied.
    """
    headers, period = line.headers, 1 / signal_band(line).peak
    receiver_x, station = receiver_stations(headers, line.survey.x.step)
    shot_x = np.bincount(headers.shot, headers.source_x) / np.maximum(np.bincount(headers.shot), 1)
    found, stations = [np.zeros(len(shot_x)), np.zeros(len(receiver_x))], (headers.shot, station)
    nothing = ResidualStatics(shot_x, 0 * shot_x, receiver_x, 0 * receiver_x, np.zeros(len(line)))
    if not has_whole_shots(line):
        remark("There are no residual statics: the line has no whole shot records.")
        return nothing
    largest = (settings.max_static_ms or max(24, 600 * period)) / 1e3
    limit = 1.5 * largest  # room for the long wavelengths that the solution cannot know

    def total() -> Array:
        return np.asarray(found[0][headers.shot] + found[1][station])

    lags = Axis.spanning(-2 * largest, 2 * largest, period / 16)
    found = [_from_neighbours(line, velocities, stations[side], stations[1 - side], lags) for side in (0, 1)]
    picker = line_picker(line, PickingSettings(), float(velocities.vnmo.min()), total())
    velocities = _smoothed(picker.pick() or velocities, 2 * line.survey.max_offset)
    for mix in _COARSE_MIXES:
        correlation, before = _correlations(line, velocities, total(), mix, lags), total()
        for side in (0, 1, 0, 1):
            found[side] = _best_delays(
                correlation, lags, total() - before, stations[side], found[side], limit
            )

    lags = Axis.spanning(-period / 3, period / 3, period / 24)
    x, reach = line.survey.x, line.survey.max_offset
    moveout_nodes = np.linspace(x.start, x.end, int((x.end - x.start) / reach) + 2)
    moveout = interpolated_term(headers.midpoint, moveout_nodes, (headers.offset / reach) ** 2)
    terms = [term(headers.shot), term(station), term(headers.cmp), moveout]
    for _ in range(_FINE_PASSES):
        correlation = _correlations(line, velocities, total(), 1, lags)
        place = peak_position(correlation)
        weight = np.maximum(correlation.max(axis=1), 0) ** 2 * ((place > 0) & (place < lags.size - 1))
        delay = total() + lags.start + lags.step * place
        weight = weight / (weight.mean() + 1e-30)
        solved, _ = decompose(delay, weight, terms, (0.1, 0.1, 1e-3, 3), (0, 0, 3, 0))
        found = [np.clip(part, -limit, limit) for part in solved[:2]]

    before_and_after = [stack_coherence(line, velocities, statics) for statics in (None, total())]
    record(stack_coherence_before_and_after_residual_statics=np.round(before_and_after, 3))
    if before_and_after[1] < 1.01 * before_and_after[0] or total().std() < period / 50:
        remark("Residual statics would not improve the stack, so none were applied.")
        return nothing
    record(residual_statics_rms_ms=1e3 * total().std())
    return ResidualStatics(shot_x, found[0], receiver_x, found[1], total())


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
