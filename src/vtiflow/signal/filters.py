"""Zero-phase filters, tapers and gains along the last axis."""

from collections.abc import Callable

import numpy as np
from scipy import fft

from vtiflow._runtime import Array, kernel
from vtiflow.data import Band

BAND_TAPER_END = 1.3
"""A band's taper reaches zero at this multiple of its high end, so no higher frequency need be processed."""
_GAIN_FLOOR = 0.02
"""The share of a trace's mean level that is added to its running level, so that AGC does not raise
silence."""


def ramp(values: Array, zero: Array | float, one: Array | float) -> Array:
    """A raised-cosine taper of ``values``: 0 at ``zero``, 1 at ``one``, and constant beyond either."""
    angle = np.asarray(np.clip((values - zero) / (one - zero), 0, 1), np.float32)
    angle *= np.float32(np.pi / 2)
    return np.asarray(np.square(np.sin(angle, out=angle), out=angle))


def padded_size(samples: int) -> int:
    """A fast FFT length for a trace of so many ``samples``, with room for a filter's tails not to wrap
    round."""
    return int(fft.next_fast_len(samples + samples // 4 + 32, real=True))


def apply_response(traces: Array, step: float, response: Callable[[Array], Array]) -> Array:
    """Filter ``traces[..., sample]`` by multiplying their spectra by ``response(frequency)``; float32.

    ``step`` is the sample interval. If it is in seconds, ``response`` is given frequencies in hertz.
    """
    size = padded_size(traces.shape[-1])
    spectra = fft.rfft(np.asarray(traces, np.float32), size)
    spectra *= response(fft.rfftfreq(size, step))
    return np.asarray(fft.irfft(spectra, size)[..., : traces.shape[-1]])


def band_response(frequency: Array, band: Band) -> Array:
    """The gain of the band-pass filter at each ``frequency``, in hertz.

    It is one across the ``band``, and falls to zero at half its low end and at 1.3 times its high end.
    """
    return np.asarray(
        ramp(frequency, band.low / 2, band.low) * ramp(frequency, BAND_TAPER_END * band.high, band.high)
    )


def band_pass(traces: Array, step: float, band: Band) -> Array:
    """``traces[..., sample]``, sampled every ``step`` seconds, after a zero-phase filter to the ``band``."""
    return apply_response(traces, step, lambda frequency: band_response(frequency, band))


def envelope(traces: Array) -> Array:
    """The envelope of ``traces[..., sample]``, which is the magnitude of their analytic signal."""
    return np.asarray(np.hypot(traces, apply_response(traces, 1.0, lambda f: -1j * np.sign(f))))


@kernel(fastmath=False)
def _smooth(values: Array, half: int, out: Array) -> None:
    """Two running means of ``2 * half + 1`` samples along each row. The second follows close on the first."""
    length, size = values.shape[1], 2 * half + 1
    padded, sums, scale = np.zeros(length + 2 * size), np.zeros(length + 2 * size), 1 / size**2
    middle, entering, newest = padded[size:], padded[size + half :], sums[size:]
    for row in range(len(out)):
        given, made, first, second = values[row], out[row], 0.0, 0.0
        for k in range(length):
            middle[k] = given[k]
        for k in range(half):
            first += middle[k]
        leaving = padded[half:]
        for k in range(length + half):
            first += entering[k] - leaving[k]
            newest[k] = first if k < length else 0.0
            second += newest[k] - sums[k]
            if k >= half:
                made[k - half] = second * scale


@kernel(fastmath=False)
def _running_rms(traces: Array, half: int, out: Array) -> None:
    given, means = np.empty((2, traces.shape[1])), np.empty((2, traces.shape[1]))
    for row in range(len(out)):
        for k in range(traces.shape[1]):
            sample = np.float64(traces[row, k])
            given[0, k], given[1, k] = sample * sample, sample != 0
        _smooth(given, half, means)
        for k in range(traces.shape[1]):
            out[row, k] = np.sqrt(max(means[0, k], 0.0) / (means[1, k] + 1e-6))


def _row_by_row(running: Callable[[Array, int, Array], None], values: Array, width: float) -> Array:
    values = np.require(values, np.result_type(values, np.float32), ("C", "W"))
    out = np.empty_like(values)
    if out.size:
        running(values.reshape(-1, out.shape[-1]), int(width / 2), out.reshape(-1, out.shape[-1]))
    return out


def smooth(values: Array, width: float) -> Array:
    """A triangular running mean along the last axis, ``width`` samples wide at half its height.

    The ``values`` are taken to be zero beyond their ends.
    """
    return _row_by_row(_smooth, values, width)


def running_rms(traces: Array, width: float) -> Array:
    """The root mean square of the live samples, over ``width`` samples."""
    return _row_by_row(_running_rms, traces, width)


def balance(traces: Array, width: float) -> Array:
    """Automatic gain control (AGC) of ``traces[..., sample]``, in a window of ``width`` samples.

    Muted samples stay zero, and nearly silent stretches stay quiet.
    """
    level = running_rms(traces, width)
    level += _GAIN_FLOOR * level.mean(-1, keepdims=True) + 1e-30
    return np.asarray(np.divide(traces, level, out=level), np.float32)
