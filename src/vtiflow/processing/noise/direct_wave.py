"""The waves that run straight through the water or the air from source to receiver."""

from functools import cached_property, partial

import numpy as np

from vtiflow._runtime import Array
from vtiflow.data import Axis, Band, Line
from vtiflow.processing.noise.bursts import remove_spikes
from vtiflow.processing.passes import MIN_SPREAD, sample_rows, trace_spacing
from vtiflow.signal import band_pass, interpolate, ramp

_BEFORE, _AFTER = 2.0, 3.0  # periods either side of the direct wave's time
_SEA_FLOOR = (1.1, 2.0)  # the same for the sea floor's reflection
_IN_WATER, _IN_AIR = np.arange(1430.0, 1571.0, 5.0), np.arange(316.0, 361.0, 1.0)
"""The speed of sound, in m/s, from polar to tropical."""
_WATER_COHERENCE, _AIR_COHERENCE = 0.5, 0.15
"""The semblance by which each is known. Wind and the ground's own waves blur the air wave."""
_QUIET_BEFORE = 0.5
"""Of its amplitude: the most that may come ahead of a direct wave."""
_GRAZING, _TURNS = (0.85, 0.7), 3
"""Sines of the angle in water, over which the sea floor's reflection comes to differ in slope from the direct
wave; and how many times each is modelled."""


def water_velocity(line: Line, band: Band) -> float | None:
    """The velocity that lines up the direct wave on the nearer traces; None if none does.

    Slower fluids are tried if water fails, for the sake of scale models. Reverberations in shallow water
    line up at slow speeds too, so such a wave must be the first to arrive.
    """
    traces, distance = _near_traces(line, band)
    lined_up = partial(_lined_up, traces, distance, line.time, band)
    if water := lined_up(_IN_WATER, _WATER_COHERENCE):
        return lined_up(_IN_WATER, _WATER_COHERENCE, front=True) or water
    slower = lined_up(np.geomspace(_IN_WATER[0] / 30, _IN_WATER[0], 1000), _WATER_COHERENCE)
    if slower is None:
        return None
    since = (line.time.values - distance[:, None] / slower) * band.peak
    earlier, within = (np.abs(traces * (since < limit)).max(1) for limit in (-_BEFORE, _AFTER))
    return slower if np.median(earlier / (within + 1e-30)) < _QUIET_BEFORE else None


def air_velocity(line: Line, band: Band) -> float | None:
    """The speed of the air wave, if the nearer traces hold one in the band."""
    return _lined_up(*_near_traces(line, band), line.time, band, _IN_AIR, _AIR_COHERENCE)


def _near_traces(line: Line, band: Band) -> tuple[Array, Array]:
    """Some of the nearer traces, band-passed, and their distances from their sources."""
    rows = sample_rows(line)
    distance = np.abs(line.headers.offset[rows])
    near = distance <= np.quantile(distance, 0.3)
    return band_pass(remove_spikes(line.traces[rows[near]])[0], line.time.step, band), distance[near]


def _lined_up(
    traces: Array, distance: Array, time: Axis, band: Band, trials: Array, least: float, front: bool = False
) -> float | None:
    """``front`` heeds the start of the wave and the nearest traces most, which reflections disturb least."""
    lags = np.arange(-1, 1 if front else 1.5, 0.1) / band.peak
    times = (distance[:, None, None] / trials[:, None] + lags).reshape(len(traces), -1)
    aligned = interpolate(traces, time, times).reshape(len(traces), len(trials), -1)
    aligned /= np.linalg.norm(aligned, axis=2, keepdims=True) + 1e-30
    weights = np.maximum(distance, trials[0] / band.peak) ** -2.0 if front else None
    coherence = np.sum(np.average(aligned, axis=0, weights=weights) ** 2, axis=1)
    best = int(coherence.argmax())
    return float(trials[best]) if coherence[best] > least and 0 < best < len(trials) - 1 else None


def subtract_direct_wave(
    traces: Array, time: Axis, offset: Array, velocity: float, peak: float, water_depth: Array | None = None
) -> Array:
    """One record without what travels along it at ``velocity``, near the time offset / velocity.

    The wave is lined up, modelled by a local straight-line fit across about eight wavelengths of offset,
    and subtracted. Reflections that cross it have another slope, so they stay. In shallow water the sea
    floor's is too loud and too close for that, so with each trace's ``water_depth``, in metres, the two waves
    are modelled in turn, each without the other.
    """
    distance = np.abs(offset)
    direct = _Wave(time, offset, distance, velocity, peak, (_BEFORE, _AFTER))
    if len(offset) < MIN_SPREAD:
        return np.asarray(traces - direct.muted(traces), np.float32)
    if water_depth is not None:
        path = np.hypot(distance, 2 * water_depth)
        is_close = (path - distance) * peak / velocity < _AFTER + _SEA_FLOOR[0]
        is_steep = ramp(distance / (path + 1e-30), *_GRAZING)[:, None]
        if (is_close * is_steep.T).any():
            floor, found = _Wave(time, offset, path, velocity, peak, _SEA_FLOOR), np.zeros_like(traces)
            for _ in range(_TURNS):
                found = direct.modelled(traces - is_steep * floor.modelled(traces - found))
            return np.asarray(traces - found)
    return np.asarray(traces - direct.modelled(traces))


class _Wave:
    """A wave that has run each trace's ``path``, in metres, and ``lasts`` so many periods either side."""

    def __init__(
        self, time: Axis, offset: Array, path: Array, velocity: float, peak: float, lasts: tuple[float, float]
    ) -> None:
        before, after = lasts
        self._time, self._offset, self._wavelength = time, offset, velocity / peak
        self._due, self._spreading = path[:, None] / velocity, np.sqrt(path + self._wavelength / 4)[:, None]
        self._lags = Axis.spanning(-before / peak, after / peak, time.step)
        samples = min(int((before + after) / peak / time.step) + 2, time.size)
        first = np.minimum(time.nearest(self._due - before / peak), time.size - samples)
        self._window = np.arange(len(path))[:, None], first + np.arange(samples)
        self._delay = time.values[self._window[1]] - self._due
        periods = self._delay * peak
        self._taper = ramp(periods, -before, 0.7 - before) * ramp(periods, after, after - 1)

    @cached_property
    def _fit(self) -> Array:
        """``[trace, neighbour]``: the weights of a local straight line across offset."""
        distance, wavelength = np.abs(self._offset), self._wavelength
        reach = np.clip(distance / 2, 2 * wavelength, 4 * wavelength)
        apart = (distance - distance[:, None]) / np.maximum(reach, 4 * trace_spacing(self._offset))[:, None]
        weight = ramp(np.abs(apart), 1, 0).astype(float)
        weight /= weight.sum(axis=1, keepdims=True)
        centre = np.sum(weight * apart, axis=1, keepdims=True)
        variance = np.sum(weight * (apart - centre) ** 2, axis=1, keepdims=True)
        return np.asarray(weight * (1 - centre * (apart - centre) / (variance + 1e-3)))

    def _placed(self, samples: Array) -> Array:
        traces = np.zeros((len(samples), self._time.size), np.float32)
        traces[self._window] = self._taper * samples
        return traces

    def muted(self, traces: Array) -> Array:
        """All that the ``traces`` hold while the wave lasts."""
        return self._placed(traces[self._window])

    def modelled(self, traces: Array) -> Array:
        """What the ``traces`` hold then that lines up with it."""
        aligned = interpolate(traces, self._time, self._due + self._lags.values) * self._spreading
        return self._placed(interpolate(self._fit @ aligned / self._spreading, self._lags, self._delay))
