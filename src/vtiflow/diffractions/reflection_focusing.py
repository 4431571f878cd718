"""Diffraction separation by reflection focusing on shot gathers, after Moser and Howard (2008).

A plane reflector sends back the wave of one image source, at a distance a along the line from the shot: t² =
t0² + (x² − 2ax)/V² at offset x. After NMO that is, to first order in a, the straight line t0 + px with p =
−a/(V²t0), so a slant stack focuses it to a point. A diffraction has up to twice the curvature, and stays
spread out. The foci are muted, and the rest is defocused.
"""

import numpy as np
from scipy import fft

from vtiflow._runtime import Array, PathLike, groups, in_threads
from vtiflow.data import Axis, Line, TimeVelocities
from vtiflow.medium import moveout_time
from vtiflow.migration import signal_band
from vtiflow.signal import (
    BAND_TAPER_END,
    band_pass,
    envelope,
    inverse_nmo,
    nmo,
    padded_size,
    ramp,
    smooth,
    uncrossed,
)

_MAX_DIP = np.radians(20)
"""The steepest reflector that is focused. A wider fan would also focus more of a diffraction's flanks."""
_THRESHOLDS = (2.8, 1.3)
"""In each pass, a point is a focus if it is this many times stronger than the mean around it."""
_MEAN_PERIODS = 6
"""The length, in periods, of the window that gives that mean."""
_FEWEST_TRACES = 6
"""A shot with fewer traces cannot be slant-stacked, and is set to zero."""


def _focused_part(flat: Array, offset: Array, line: Line, velocity: float) -> Array:
    """The part of an NMO-corrected gather that focuses, by iterated slant stacks of the residual."""
    band, size, samples = signal_band(line), padded_size(line.time.size), line.time.size
    frequency = fft.rfftfreq(size, line.time.step)
    frequency = frequency[frequency < BAND_TAPER_END * band.high]
    widest = np.sin(_MAX_DIP) / velocity
    slopes = Axis.spanning(-widest, widest, 1 / (band.high * np.ptp(offset)))
    turn = np.exp(2j * np.pi * frequency[1] * np.outer(slopes.values, offset - offset.mean()))
    operator = np.empty((len(frequency), *turn.shape), np.complex64)
    operator[0], operator[1:] = 1, turn
    for k in range(2, len(frequency)):
        np.multiply(operator[k - 1], operator[1], out=operator[k])
    # With this filter, the slant stack is nearly the inverse of spreading the foci back along their slopes.
    gain = np.maximum(frequency * slopes.step * np.ptp(offset), 1 / slopes.size) / len(offset)

    def spectra(traces: Array) -> Array:
        return np.ascontiguousarray(fft.rfft(traces, size)[:, : len(frequency)].T)

    foci, reflections = np.zeros((slopes.size, samples), np.float32), np.zeros_like(flat)
    for threshold in _THRESHOLDS:
        stacked = (operator @ spectra(flat - reflections)[:, :, None])[:, :, 0]
        foci += fft.irfft(stacked.T * gain.astype(np.float32), size)[:, :samples]
        strength = envelope(foci)
        if threshold == _THRESHOLDS[0]:
            around = smooth(strength.mean(axis=0), _MEAN_PERIODS / (band.peak * line.time.step)) + 1e-30
        foci *= ramp(strength / around, threshold / 2, threshold)
        spread = (spectra(foci).conj()[:, None] @ operator)[:, 0].conj()
        reflections = fft.irfft(spread.T, size)[:, :samples] * (flat != 0)
    return reflections


def defocus_shot(line: Line, rows: Array, velocities: TimeVelocities) -> Array:
    """The ``rows`` of one shot of a ``line`` without their reflections, given the NMO ``velocities``."""
    traces, offset, t0 = line.traces[rows], line.headers.offset[rows], line.time.values
    if len(rows) < _FEWEST_TRACES or not np.ptp(offset):
        return np.zeros_like(traces)
    vnmo, eta = velocities.at(np.median(line.headers.midpoint[rows]), t0)
    # Where moveout curves cross, no single reflection can be told apart: those samples are left out.
    time = uncrossed(moveout_time(t0, offset[:, None], vnmo, eta))
    usable = ramp(np.gradient(time, line.time.step, axis=1), 0.3, 0.45)
    flat = nmo(traces, line.time, time) * usable
    rest = flat - _focused_part(flat, offset, line, float(np.median(vnmo)))
    rest = inverse_nmo(rest, line.time, time)
    return np.asarray(band_pass(rest, line.time.step, signal_band(line)) * (rest != 0))


def defocus(line: Line, velocities: TimeVelocities, path: PathLike) -> Line:
    """Write to ``path`` the ``line`` without its reflections, by the focusing of Moser and Howard (2008).

    ``velocities`` give the NMO correction. Shots of under six traces become zero.
    """
    shots = groups(line.headers.shot)
    return line.write(path, in_threads(lambda rows: (rows, defocus_shot(line, rows, velocities)), shots))
