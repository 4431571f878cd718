"""Migration settings that follow from the survey."""

from dataclasses import replace

import numpy as np
from scipy.ndimage import gaussian_filter1d

from vtiflow._runtime import Array, remark, spread_out
from vtiflow.data import Band, Line
from vtiflow.signal import amplitude_spectrum, balance, estimate_band

MAX_ANGLE = 60.0
"""The half angle of the cone over which a trace is spread, in degrees. Steeper dips mostly add noise."""
_USUAL_BINS = 40
"""More offset bins than this cost time, and show the residual moveout no better."""
_FEWEST_BINS = 20
"""Fewer offset bins than this sample the far-offset moveout too coarsely."""
_SAME_OFFSET = 0.08
"""Offsets closer than this share of a CMP bin differ only by the precision of the survey."""
_ASSUMED_BAND = (0.04, 0.2, 0.6)
"""The lowest, dominant and highest frequency as shares of Nyquist: 5, 25 and 75 Hz at 4 ms, as is usual."""
_BAND_TRACES, _BALANCE_PERIODS = 300, 4
"""The band of a line that is not cleaned is measured on so many traces, balanced over so many periods."""
_NOISE_FLOOR = 1.25
"""A spectrum has stopped falling once it is within this factor of its least."""
_APERTURE_DIP = 35
"""In degrees. The default aperture images this dip at the base of the image, and steeper dips above it."""
_LEAST_APERTURE = 8
"""In CMP bins. A sum over fewer traces than this does not migrate."""


def signal_band(line: Line) -> Band:
    """The line's measured band in hertz. A line that was never cleaned gets the band usual for its
    sampling.
    """
    nyquist = 0.5 / line.time.step
    return line.survey.band or Band(*(share * nyquist for share in _ASSUMED_BAND))


def with_band(line: Line) -> Line:
    """The ``line`` with the band that its traces hold, which sets how finely an image is summed.

    The loudest energy may be ground roll, with the reflections above it. So the band goes on for as long as
    the spectrum of the balanced traces keeps falling, up to the top of the band that would be assumed.
    """
    if line.survey.band is not None:
        return line
    traces, step, usual = line.traces[spread_out(_BAND_TRACES, len(line))], line.time.step, signal_band(line)
    loud = estimate_band(traces, line.time)
    frequency, amplitude = amplitude_spectrum(balance(traces, _BALANCE_PERIODS / loud.peak / step), step)
    above = (frequency >= loud.high) & (frequency <= usual.high)
    level = gaussian_filter1d(amplitude, len(amplitude) / 100)[above]
    high = frequency[above][np.argmax(level <= _NOISE_FLOOR * level.min())] if above.any() else loud.high
    peak = max(loud.peak, high * usual.peak / usual.high)
    band = Band(*(float(f"{value:.3g}") for value in (loud.low, peak, high)))
    remark(f"The traces were not cleaned. They hold {band.low:g} to {band.high:g} Hz, which the image keeps.")
    return replace(line, survey=replace(line.survey, band=band))


def rounded_offsets(line: Line, offset: Array) -> Array:
    """Round offsets, in metres, so that those which differ only by the precision of the survey are equal."""
    unit = _SAME_OFFSET * min(line.survey.x.step, line.survey.max_offset / 4 or np.inf)
    return np.asarray(np.round(offset / unit) * unit)


def offset_edges(line: Line, bins: int | None = None) -> Array:
    """The edges, in metres, of even bins of absolute offset. An empty bin is joined to the next.

    Parameters
    ----------
    bins : how many are wanted. By default there are as many as the fold, but from 20 to 40. A line with fewer
        distinct offsets than that gets one bin for each.
    """
    offset = np.abs(line.headers.offset)
    distinct = np.unique(rounded_offsets(line, offset))
    if bins is None:
        bins = int(np.clip(np.bincount(line.headers.cmp).max(), _FEWEST_BINS, _USUAL_BINS))
    gap = float(np.median(np.diff(distinct)) if len(distinct) > 1 else _SAME_OFFSET * line.survey.x.step)
    edges = np.linspace(offset.min() - gap / 2, offset.max() + gap / 2, bins + 1)
    filled = np.histogram(offset, edges)[0] > 0
    filled[np.flatnonzero(filled)[-1]] = False
    return np.r_[edges[0], edges[1:][filled], edges[-1]]


def default_aperture(line: Line, depth: float) -> float:
    """How far to spread a trace on either side of its midpoint, in metres, for an image ``depth`` metres
    deep.

    The aperture holds a dip of 35° at the base of the image, and is no longer than the line.
    """
    x = line.survey.x
    return float(
        max(min(depth * np.tan(np.radians(_APERTURE_DIP)), x.end - x.start), _LEAST_APERTURE * x.step)
    )
