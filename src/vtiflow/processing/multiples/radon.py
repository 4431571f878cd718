"""Removal of events that are slower than the primaries, CMP by CMP, in the parabolic Radon domain."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from vtiflow._runtime import Array, PathLike, batches, in_threads, record, remark, warn
from vtiflow.data import Axis, Band, Line, TimeVelocities
from vtiflow.migration import rounded_offsets, signal_band
from vtiflow.processing.multiples.adaptive_subtraction import inverse_level
from vtiflow.processing.multiples.settings import RadonSettings
from vtiflow.processing.passes import MIN_SPREAD, trial_gathers
from vtiflow.processing.velocity_analysis.stack import trace_arrivals
from vtiflow.signal import ParabolicRadon, inverse_nmo, nmo, ramp, smooth, stretch_taper, uncrossed

_CUT_PERIODS = 1.5
_VELOCITY_ERROR = 0.07
"""An event that is slower than the picks by less than this is never a multiple."""
_STRETCH = 0.6
_MOST_MOVEOUTS = 160
_LEAST_EXCESS = 0.1
_CACHE_BYTES = 300e6
_TOGETHER, _AMONG = 8, 64
"""Up to so many CMPs of the same offsets are transformed together, out of each run of so many."""
_MATCH_PERIODS, _MATCH_SHARE = 3, 1 / 6
"""The slow events are fitted in windows of so many periods, and of this share of a gather's traces."""


def remove_slow_multiples(
    line: Line, velocities: TimeVelocities, settings: RadonSettings, path: PathLike
) -> Line:
    """The line less a model of its slow events. The primaries never pass through NMO or the transform.

    ``velocities`` are the primaries' stacking velocities. The result is written to ``path``, unless it is
    ``line`` itself.
    """
    record(radon_applied=False)
    band = signal_band(line)
    if settings.radon is False:
        remark("Radon demultiple is switched off.")
        return line
    gathers = trial_gathers(line, 5)
    if max(len(np.unique(abs(line.headers.offset[rows]))) for rows in gathers) < MIN_SPREAD:
        (warn if settings.radon else remark)(
            f"Radon demultiple needs {MIN_SPREAD} offsets a CMP, so it was left out."
        )
        return line
    cut = settings.radon_cut_ms / 1000 if settings.radon_cut_ms else _CUT_PERIODS / band.peak
    excess = _Separator(line, velocities, band, cut, mirrored=True).slow_excess(gathers)
    record(radon_trial_slow_energy_percent=round(100 * excess, 1), radon_cut_ms=round(1000 * cut))
    if settings.radon is None and excess < _LEAST_EXCESS:
        remark("Trial gathers hold little that is slower than the primaries, so Radon removed nothing.")
        return line
    remark("Parabolic Radon removed the events that are slower than the primaries.")
    record(radon_applied=True)
    separator = _Separator(line, velocities, band, cut, mirrored=False)
    return line.write(path, in_threads(separator.primaries, _alike_gathers(line)))


def _alike_gathers(line: Line) -> Iterator[Array]:
    """The rows ``[cmp, trace]`` of a few CMPs at a time, which have the same offsets."""
    live = np.unique(line.headers.cmp)
    for run in batches(len(live), _AMONG):
        alike: dict[bytes, list[Array]] = {}
        for rows in map(line.rows, live[run]):
            distance = abs(line.headers.offset[rows])
            key = np.r_[rounded_offsets(line, distance), len(np.unique(distance)) < MIN_SPREAD].tobytes()
            alike.setdefault(key, []).append(np.r_[rows])
        for gathers in alike.values():
            yield from (np.array(gathers[few]) for few in batches(len(gathers), _TOGETHER))


class _Separator:
    """Splits CMPs by residual moveout. A ``mirrored`` one looks as far to the fast side as to the slow."""

    def __init__(
        self, line: Line, velocities: TimeVelocities, band: Band, cut: float, mirrored: bool
    ) -> None:
        self._line, self._velocities, self._band, self._cut = line, velocities, band, cut
        self._longest = float(abs(line.headers.offset).max())
        # No multiple is slower than the slowest primary, or than water at sea.
        t0, speed, step = velocities.time.values, np.median(velocities.vnmo, axis=0), 0.7 / band.high
        least = min(speed.min(), line.survey.speeds.surface) if line.survey.marine else speed.min()
        primary = uncrossed(np.hypot(t0, self._longest / speed))
        flattened = np.interp(np.hypot(t0, self._longest / least), primary, t0)
        slowest = max(1.1 * (flattened - t0)[t0 > flattened / 2].max(initial=0), 4 * cut)
        slowest = min(slowest, max(0.75 * _MOST_MOVEOUTS * step, 2 * cut))
        self._moveouts = Axis.spanning(-slowest if mirrored else -slowest / 3, slowest, step)
        size = 8 * np.bincount(line.headers.cmp).max() * self._moveouts.size * 2 * band.high * line.time.end
        self._transform = lru_cache(int(min(_CACHE_BYTES / size, 16)))(self._new_transform)

    def _new_transform(self, offsets: tuple[float, ...]) -> ParabolicRadon:
        return ParabolicRadon(np.array(offsets) / self._longest, self._moveouts, self._line.time, self._band)

    def _parts(self, rows: Array, sides: tuple[int, ...]) -> tuple[Array, Array, list[Array]]:
        """Arrival times, the gathers after NMO, and their slow (+1), fast (−1) or flat (0) events.

        ``rows`` is ``[cmp, trace]``, for CMPs of the same offsets.
        """
        line, time = self._line, self._line.time
        arrivals = trace_arrivals(line, line.headers[rows.ravel()], self._velocities).reshape(*rows.shape, -1)
        offsets = rounded_offsets(line, abs(line.headers.offset[rows[0]]))
        # At long offsets shallow primaries arrive after deep ones, and look slow: stay clear of them.
        shallow = np.maximum.accumulate(arrivals, axis=-1).take(np.arange(time.size) * 7 // 10, -1)
        taper = stretch_taper(time, arrivals, _STRETCH) * ramp((arrivals - shallow) * self._band.peak, 1, 2)
        flat = nmo(line.traces[rows], time, arrivals) * (taper > 0)
        moveout = ((arrivals - time.values) * (flat != 0)).max(1, keepdims=True)
        # The lag must be reached on the last live trace, which early on is short of the longest offset.
        reach = np.maximum(((flat != 0) * offsets[:, None]).max(1, keepdims=True) / self._longest, 0.01)
        least = np.maximum(self._cut, 2 * _VELOCITY_ERROR * moveout) / reach**2
        lag = self._moveouts.values[:, None]
        level = np.broadcast_to(ramp(abs(lag), 0.6 * self._cut, 0.4 * self._cut), (len(lag), time.size))
        chosen = (ramp(side * lag, 0.8 * least, 1.2 * least) if side else level for side in sides)
        parts = self._transform(tuple(offsets)).separate(flat, *chosen)
        return arrivals, flat * taper, [part * taper for part in parts]

    def slow_excess(self, gathers: list[slice]) -> float:
        """The share of the energy that is slow, less the share that is as fast. Noise is as much of each."""
        energy = np.zeros(3)
        for rows in gathers:
            _, (flat,), parts = self._parts(np.r_[rows][None], (1, -1))
            weight = inverse_level(np.linalg.norm(flat, axis=0), self._line.time, self._band)
            energy += [np.sum(np.square(part * weight, dtype=float)) for part in (*parts, flat)]
        return float((energy[0] - energy[1]) / (energy[2] or 1))

    def primaries(self, rows: Array) -> tuple[Array, Array]:
        """The traces without their slow events, for ``rows`` as ``_parts`` takes them."""
        traces, time = self._line.traces[rows.ravel()], self._line.time
        distances, period = abs(self._line.headers.offset[rows]), 1 / (self._band.peak * time.step)
        if len(np.unique(distances[0])) < MIN_SPREAD:
            return rows.ravel(), traces
        arrivals, gathers, (slow, flat) = self._parts(rows, (1, 0))
        for model, rest, order in zip(
            slow, gathers - flat, np.argsort(distances, kind="stable"), strict=True
        ):
            model[order] *= _share_present(rest[order], model[order], period)
        multiples = inverse_nmo(slow.reshape(traces.shape), time, arrivals.reshape(traces.shape))
        return rows.ravel(), traces - multiples * (traces != 0)


def _share_present(gather: Array, model: Array, period: float) -> Array:
    """How much of the ``model``, from 0 to 1, the ``gather`` holds about each sample, by least squares.

    A parabola has one amplitude at all offsets. But SRME leaves a multiple mostly at the far ones, and to
    subtract its parabola at the near ones too would plant a slow event among the primaries.

    Both are ``[trace, sample]`` in order of offset, and the dominant ``period`` is in samples.
    """
    model = model.astype(float)
    products = smooth(np.array([gather * model, model**2]), _MATCH_PERIODS * period)
    shared, own = smooth(products.swapaxes(1, 2), max(_MATCH_SHARE * len(gather), 3))
    return np.asarray(np.clip(shared / np.maximum(own, 1e-12 * own.max() + 1e-300), 0, 1).T)
