"""Surface-consistent residual statics."""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from vtiflow.core._axis import Array, Axis
from vtiflow.core._line import Line
from vtiflow.core._notes import record, remark
from vtiflow.core._threads import in_threads
from vtiflow.core._velocities import TimeVelocities
from vtiflow.kirchhoff._defaults import signal_band
from vtiflow.signal._filters import balance, padded_size
from vtiflow.signal._interpolate import interpolate, peak_position, shift
from vtiflow.stages.time_processing._nmo import nmo, trace_arrivals
from vtiflow.stages.time_processing._passes import has_whole_shots, receiver_stations
from vtiflow.stages.time_processing._settings_backbone import ResidualStaticsSettings
from vtiflow.stages.time_processing._surface import decompose, interpolated_term, term

_STRETCH = 0.3
_COARSE_MIXES = (6, 4, 2, 2, 1)  # CMPs either side that join the pilot, pass by pass
_FINE_PASSES = 3


@dataclass(frozen=True)
class ResidualStatics:
    """Seconds to add at each shot and each receiver station, and their sum for each trace."""

    shot_x: Array
    shot: Array
    receiver_x: Array
    receiver: Array
    trace: Array


def flattened(line: Line, rows: slice, velocities: TimeVelocities, statics: Array) -> Array:
    """Traces after statics and moveout, evened out so that each has a like say."""
    traces = shift(line.traces[rows], line.time, statics[rows], keep_mutes=True)
    traces = balance(traces, 12 / signal_band(line).peak / line.time.step)
    return nmo(traces, line.time, trace_arrivals(line, line.headers[rows], velocities), _STRETCH)


def stack_coherence(line: Line, velocities: TimeVelocities, statics: Array | None = None) -> float:
    """The semblance of the CMP gathers after moveout, as one figure for the line."""
    delays = np.zeros(len(line)) if statics is None else statics

    def sums(rows: slice) -> Array:
        flat = flattened(line, rows, velocities, delays)
        starts = np.unique(line.headers.cmp[rows], return_index=True)[1]
        total, energy, live = (
            np.add.reduceat(part, starts, dtype=float) for part in (flat, flat**2, flat != 0)
        )
        return np.array([np.sum(total**2), np.sum(energy * live)])

    coherent, whole = np.sum(list(in_threads(sums, line.blocks())), axis=0)
    return float(coherent / (whole + 1e-300))


def _correlations(line: Line, velocities: TimeVelocities, statics: Array, mix: int, lags: Axis) -> Array:
    """``[trace, lag]``: each trace, delayed by the lag, against the stack of the others within ``mix`` CMPs."""
    size, cmp = padded_size(line.time.size), line.headers.cmp
    half = int(lags.end / line.time.step) + 5

    def correlate(rows: slice) -> Array:
        wide = line.rows(int(cmp[rows.start]) - mix, int(cmp[rows.stop - 1]) + mix)
        spectra = fft.rfft(flattened(line, wide, velocities, statics), size)
        bins, starts, which = np.unique(cmp[wide], return_index=True, return_inverse=True)
        nearby = np.maximum(1 - np.abs(bins[:, None] - bins) / (mix + 1), 0).astype(np.float32)
        pilot = (nearby @ np.add.reduceat(spectra, starts))[which] - spectra
        norms = np.linalg.norm(pilot, axis=1) * np.linalg.norm(spectra, axis=1) * 2 / size + 1e-20
        cross = fft.irfft(pilot * spectra.conj(), size)[:, np.arange(-half, half + 1)] / norms[:, None]
        own = cross[rows.start - wide.start : rows.stop - wide.start]
        return interpolate(own, Axis(-half * line.time.step, line.time.step, 2 * half + 1), lags.values)

    return np.concatenate(list(in_threads(correlate, line.blocks())))


def find_residual_statics(
    line: Line, velocities: TimeVelocities, settings: ResidualStaticsSettings
) -> ResidualStatics:
    """Maximise the power of the stack, then split what lag is left into shot, receiver, structure and moveout.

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
    limit = (settings.max_static_ms or max(24, 600 * period)) / 1e3

    def total() -> Array:
        return np.asarray(found[0][headers.shot] + found[1][station])

    lags = Axis.spanning(-2 * limit, 2 * limit, period / 16)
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
        solved, _ = decompose(delay, weight, terms, (0.1, 0.1, 1e-3, 0.05), (0, 0, 30, 0))
        found = [np.clip(part, -limit, limit) for part in solved[:2]]

    before_and_after = [stack_coherence(line, velocities, statics) for statics in (None, total())]
    record(stack_coherence_before_and_after_residual_statics=np.round(before_and_after, 3))
    if before_and_after[1] < 1.01 * before_and_after[0]:
        remark("Residual statics did not improve the stack, so none were applied.")
        return nothing
    record(residual_statics_rms_ms=1e3 * total().std())
    return ResidualStatics(shot_x, found[0], receiver_x, found[1], total())


def _best_delays(
    correlation: Array, lags: Axis, moved: Array, station: Array, now: Array, limit: float
) -> Array:
    """Each station's static that maximises the sum of its traces' correlations, which have ``moved`` already."""
    trials = Axis.spanning(-limit, limit, lags.step)
    shifted = interpolate(correlation, lags, (moved - now[station])[:, None] + trials.values)
    summed = term(station).T @ shifted
    best = trials.start + trials.step * peak_position(summed * (1 - 0.2 * (trials.values / limit) ** 2))
    best = np.where(summed.max(axis=1) > 0, best, 0)
    return np.asarray(best - np.median(best))
