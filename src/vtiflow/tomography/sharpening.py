"""Traces shaped to a simple wavelet of a chosen frequency, and to an even loudness, for dense picking.

At low frequencies a reflection stays continuous across offset under a fault, where at high ones it breaks
into branches. So a grid is fitted to the low frequencies first, as Bunks et al. (1995) fit waveforms.
"""

from dataclasses import replace

import numpy as np
from scipy import fft
from scipy.ndimage import gaussian_filter1d, uniform_filter1d

from vtiflow._runtime import Array, MadeRows
from vtiflow.data import Band, Line
from vtiflow.migration import signal_band
from vtiflow.signal import padded_size

PEAK_SHARE = 0.4
"""A Ricker wavelet whose peak is at this share of the top of the band just fills the band."""
WATER_LEVEL = 0.05
"""Frequencies weaker than this share of the strongest are raised no further, since they are mostly noise."""
GAIN_PERIODS = 6
"""Loudness is evened over this many periods: long enough to leave a wavelet's shape alone."""
GAIN_FLOOR = 0.05
"""What has less than this share of its trace's mean power stays quiet."""
SPECTRUM_SMOOTHING = 0.2
"""In peak frequencies. The line's spectrum is smoothed over this much, so that the filter is short."""
_SAMPLE_TRACES = 400


def sharp_band(band: Band, coarseness: float = 1.0) -> Band:
    """The band of a line after ``sharpened``. Its peak stays an octave above the line's lowest frequency."""
    finest = max(band.peak, PEAK_SHARE * band.high)
    peak = max(finest / coarseness, min(2 * band.low, finest))
    return replace(band, peak=peak, high=min(band.high, peak / PEAK_SHARE))


def sharpened(line: Line, coarseness: float = 1.0) -> Line:
    """``line`` with the spectrum of a Ricker wavelet and a slow gain. Neither changes the phase.

    The wavelet's period is ``coarseness`` times the shortest that the band allows.
    """
    band, size = sharp_band(signal_band(line), coarseness), padded_size(line.time.size)
    sample = line.traces[np.arange(0, len(line), max(len(line) // _SAMPLE_TRACES, 1))]
    sample = sample / (np.linalg.norm(sample, axis=1, keepdims=True) + 1e-30)
    frequency = fft.rfftfreq(size, line.time.step) / band.peak
    power = np.mean(np.abs(fft.rfft(sample, size)) ** 2, axis=0)
    level = np.sqrt(gaussian_filter1d(power, SPECTRUM_SMOOTHING / frequency[1]))
    response = frequency**2 * np.exp(-(frequency**2)) / (level / (level.max() + 1e-30) + WATER_LEVEL)
    window = max(round(GAIN_PERIODS / band.peak / line.time.step), 1)

    def shaped(rows: slice | Array) -> Array:
        spectrum = fft.rfft(line.traces[rows], size) * response.astype(np.float32)
        traces = fft.irfft(spectrum, size)[:, : line.time.size]
        power = uniform_filter1d(uniform_filter1d(traces**2, window), window)
        return np.asarray(traces / np.sqrt(np.abs(power) + GAIN_FLOOR * power.mean(1, keepdims=True) + 1e-30))

    return replace(line, traces=MadeRows(line.traces.shape, shaped), survey=replace(line.survey, band=band))
