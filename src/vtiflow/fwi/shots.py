"""Which shots and traces are compared with the model, and how much each sample counts."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d, median_filter

from vtiflow._runtime import Array, groups
from vtiflow.data import Axis, Line
from vtiflow.fwi.band import Passband
from vtiflow.migration import signal_band
from vtiflow.waves import fade_in

LEFT_OUT = 10
"""One shot in this many is never fitted, and so can judge the result."""
_FEWEST_LEFT_OUT = 4
"""A short line leaves out a larger share, since it takes this many to give the test an error bar."""
_NEAREST_WAVELENGTHS = 2.0
"""Nearer traces do not count. Their wavelet outlasts its traveltime, so no gain can make them 2D."""
_FEWEST_TRACES = 3
"""A shot with fewer is not worth modelling."""
_DIRECT_WEIGHT, _DIRECT_REACH = 0.2, 3.4
"""The direct wave counts this much at the nearest offsets, and not at all past this multiple of them. It ties
down the source. Further out it grazes the surface, where arrays, ghosts and swell shape it more than rock."""
_NEIGHBOURS, _LOUDEST, _LOUDEST_SWELL = 11, 1.3, 2.0
"""A trace is left out if it is this much louder than so many around it: in the band, or below all signal."""
_LEAST_WINDOW = 0.15
"""So is one that has less than this share of the usual weight, for it holds little but noise."""


def split_shots(line: Line, x: Axis) -> tuple[list[Array], list[Array]]:
    """The rows of each shot that may be fitted, and of each that is left out. All lie over the axis ``x``."""
    headers, wavelength = line.headers, line.survey.speeds.surface / signal_band(line).peak
    ends = np.array([headers.source_x, headers.receiver_x])
    used = ((ends >= x.start) & (ends <= x.end)).all(0)
    used &= np.abs(headers.offset) >= _NEAREST_WAVELENGTHS * wavelength
    shots = [rows[used[rows]] for rows in groups(headers.shot) if used[rows].sum() >= _FEWEST_TRACES]
    shots = [rows[np.argsort(headers.receiver_x[rows])] for rows in shots]
    every = int(np.clip(len(shots) // _FEWEST_LEFT_OUT, _FEWEST_LEFT_OUT, LEFT_OUT))
    return [rows for n, rows in enumerate(shots) if n % every != every // 2], shots[every // 2 :: every]


def in_stretches(line: Line, shots: list[Array]) -> list[list[Array]]:
    """The ``shots`` in runs that are each about one spread long. Each run is inverted on its own."""
    places = [line.headers.source_x[rows[0]] for rows in shots]
    count = int(np.clip(round(np.ptp(places) / line.survey.max_offset), 1, len(shots)))
    return [[shots[n] for n in run] for run in np.array_split(np.arange(len(shots)), count)]


def unit(traces: Array) -> tuple[Array, Array]:
    """``traces[sample, receiver]`` scaled to a norm of one each, and their norms before."""
    size = np.linalg.norm(traces.astype(float), axis=0) + 1e-300
    return (traces / size).astype(np.float32), size


@dataclass(frozen=True)
class Shot:
    """A shot in one band. Positions are in metres along the line, and traces are ``[sample, receiver]``."""

    source: float
    receivers: Array
    weights: Array
    recorded: Array
    """Weighted, and each with a norm of one."""

    @classmethod
    def of(cls, line: Line, rows: Array, band: Passband) -> "Shot":
        source, receivers = float(line.headers.source_x[rows].mean()), line.headers.receiver_x[rows]
        signal, traces = signal_band(line), line.traces[rows]
        weights = _weights(np.abs(receivers - source), line.survey.speeds.surface, 1 / signal.peak, band)
        recorded, size = unit(weights * (band.from_recorded @ traces.T))
        swell = gaussian_filter1d(traces * line.time.values, 0.3 / signal.low / line.time.step)
        window = np.sum(weights**2, axis=0)
        kept = _quiet(size, _LOUDEST) & _quiet(np.linalg.norm(swell, axis=1), _LOUDEST_SWELL)
        kept &= window >= _LEAST_WINDOW * window.max()
        kept |= not kept.any()
        return cls(source, receivers[kept], weights[:, kept], recorded[:, kept])


def _quiet(size: Array, limit: float) -> Array:
    return np.asarray(size <= limit * median_filter(size, _NEIGHBOURS, mode="mirror"))


def _weights(distance: Array, water: float, period: float, band: Passband) -> Array:
    """Weighting by √t makes the deep reflections count more nearly as much as the shallow ones."""
    time, highest = band.time.values[:, None], band.highest
    weights = np.sqrt(time + 1 / highest) * fade_in((time[-1] - time) * highest / 2 - 0.5)
    clear = fade_in(np.abs(time - distance / water) / (1 / highest + period) - 1)
    direct = _DIRECT_WEIGHT * fade_in(2 - 2 * distance / (_DIRECT_REACH * distance.min()))
    return np.asarray(weights * (direct + (1 - direct) * clear), np.float32)
