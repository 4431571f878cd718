"""Dip across a crooked line.

A midpoint that lies y metres to the side of its bin sees a reflection p·y seconds later, where the slowness p
is twice the sine of the cross dip over the velocity. It is found by the power of the stack.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import fft
from scipy.ndimage import gaussian_filter, gaussian_filter1d

from vtiflow._runtime import Array, MadeRows, in_threads, record, remark
from vtiflow.data import Axis, Line, TimeVelocities
from vtiflow.migration import signal_band
from vtiflow.processing.pilots import STRETCH_FOR_SHIFTS, compare_likeness, evened, likeness_to_pilots
from vtiflow.processing.surface_consistent import term
from vtiflow.processing.trial import gains, record_trial
from vtiflow.processing.velocity_analysis.stack import trace_arrivals
from vtiflow.signal import interpolate, nmo, padded_size, peak_position

_STEEPEST = np.radians(30)
_TRIALS = 15
_LEAST_SHIFT = 1 / 8
"""In periods, rms. A line on which the steepest dip would shift the traces by less is straight enough."""
_WAVELENGTHS, _PERIODS = 4, 4
"""The dip is measured over about so many wavelengths along the line, and so many periods."""
_AGAINST_DIP = 0.1
"""The steepest dip must raise the stack's power by this share to be preferred to none."""


@dataclass(frozen=True)
class CrossDip:
    """The ``slowness[cmp, time]`` across a line in s/m, and each trace's metres ``aside`` from its bin."""

    slowness: Array
    time: Axis
    aside: Array
    velocities: TimeVelocities

    def corrected(self, line: Line, rows: slice | Array, traces: Array) -> Array:
        """The ``traces``, which are ``rows`` of a ``line``, as if their midpoints lay in their bins."""
        headers, time = line.headers[rows], line.time.values
        arrivals = np.maximum.accumulate(trace_arrivals(line, headers, self.velocities), axis=1)
        t0 = np.array([np.interp(time, row, time) for row in arrivals])
        places, nodes = (t0 - self.time.start) / self.time.step, np.arange(self.time.size)
        slowness = np.array(
            [np.interp(at, nodes, row) for at, row in zip(places, self.slowness[headers.cmp], strict=True)]
        )
        delay = slowness * self.aside[rows, None] * t0 / np.maximum(time, line.time.step)
        return interpolate(traces, line.time, time + delay, keep_mutes=True)


def find_cross_dip(line: Line, velocities: TimeVelocities) -> CrossDip | None:
    """The dip across a cleaned ``line``, or None unless the dip of half its shots improves the others."""
    headers, period, velocity = line.headers, 1 / signal_band(line).peak, line.survey.speeds.surface
    if headers.aside is None:
        return None
    reach, steepest = _WAVELENGTHS * velocity * period / line.survey.x.step, 2 * np.sin(_STEEPEST) / velocity
    if headers.aside.std() * steepest < _LEAST_SHIFT * period:
        return None
    even, trials = evened(line), np.linspace(-steepest, steepest, _TRIALS)
    before = likeness_to_pilots(even, velocities, STRETCH_FOR_SHIFTS)
    clarity, is_fitted = before.clarity(line), headers.shot % 2 == 0
    # A bin lies amid the traces that make its stack, or the correction would move the reflectors too.
    worth = np.sum(clarity.weights(headers.offset, before.time) ** 2 * before.live, axis=1)
    total, fold = (
        gaussian_filter1d(np.bincount(headers.cmp, each), 2) for each in (worth * headers.aside, worth)
    )
    aside = headers.aside - (total / (fold + 1e-9))[headers.cmp]
    size, window = padded_size(line.time.size), max(round(_PERIODS * period / line.time.step), 1)
    starts, frequency = np.arange(0, line.time.size, window), fft.rfftfreq(size, line.time.step)

    def powers(rows: slice) -> Array:
        """``[fitted or all, cmp, window, trial]``, for the CMPs up to the next block's first."""
        flat = nmo(
            even.traces[rows], line.time, trace_arrivals(line, headers[rows], velocities), STRETCH_FOR_SHIFTS
        )
        spectra = fft.rfft(flat * clarity.weights(headers.offset[rows], line.time), size)
        first = headers.cmp[rows.start] if rows.start else 0
        count = (headers.cmp[rows.stop] if rows.stop < len(line) else line.survey.x.size) - first
        members = term(headers.cmp[rows] - first + count * ~is_fitted[rows], size=2 * count).T
        turn = np.exp(2j * np.pi * aside[rows, None] * frequency * (trials[1] - trials[0])).astype(
            np.complex64
        )
        spectra, found = spectra * turn.conj() ** (_TRIALS // 2), []
        for _ in trials:
            stacks = fft.irfft(members @ spectra, size)[:, : line.time.size].reshape(2, count, -1)
            found.append(np.add.reduceat(np.cumsum(stacks, axis=0) ** 2, starts, axis=2))
            spectra = spectra * turn
        return np.stack(found, axis=-1)

    power = np.concatenate(list(in_threads(powers, line.blocks())), axis=1)
    power = gaussian_filter(power, (0, reach, 0.7, 0)) * (1 - _AGAINST_DIP * (trials / steepest) ** 2)
    best = np.where(power.max(axis=-1) > 0, np.interp(peak_position(power), range(_TRIALS), trials), 0)
    time = Axis(window * line.time.step / 2, window * line.time.step, len(starts))
    tried, found = (
        CrossDip(gaussian_filter(each, (reach / 2, 0.5)), time, aside, velocities) for each in best
    )
    moved = MadeRows(line.traces.shape, lambda rows: tried.corrected(line, rows, even.traces[rows]))
    after = likeness_to_pilots(replace(line, traces=moved), velocities, STRETCH_FOR_SHIFTS)
    record_trial("cross_dip", comparison := compare_likeness(line, before, after, ~is_fitted))
    if not gains(comparison):
        remark("A correction for dip across the crooked line did not improve a trial, so there is none.")
        return None
    remark("The traces were corrected for dip across the crooked line: that improved a trial.")
    record(cross_dip_rms_deg=round(float(np.degrees(np.arcsin(found.slowness.std() * velocity / 2))), 1))
    return found
