"""Sonic calibration: the drift of the sonic log from the check shots, and its correction."""

from dataclasses import dataclass

import numpy as np

from vtiflow._runtime import Array
from vtiflow.data import Well
from vtiflow.wells.settings import DriftSettings
from vtiflow.wells.time_depth_curve import (
    assumed_time_above_log,
    from_sea_level,
    integrate,
    logged,
    time_depth,
)

_LEAST_KNEE_GAP = 0.008
"""The least one-way time between two knees of the drift curve, in seconds. If they were closer, a picking
error would pass for a change of velocity."""
_MOST_CANDIDATES = 120
"""The most check shots that are tried as the next knee. It bounds the work on a densely sampled VSP."""
_OVERHANG = 0.1
"""A check shot beyond an end of the log is used if its distance from that end is under this share of the
distance to the nearest check shot inside."""
_GUESS_ERROR = 0.1
"""The relative error of a time through rock in which nothing was measured."""


@dataclass(frozen=True)
class Drift:
    """The drift curve: check-shot time minus integrated sonic time, which is zero at the first knee.

    Times are one-way, in seconds, and depths are in metres below sea level.
    """

    depth: Array
    """The depths of the check shots that the log spans."""
    measured: Array
    residual: Array
    """Check-shot time minus corrected sonic time."""
    knee_depth: Array
    percent: float
    """How much faster the sonic reads than the check shots, from the first knee to the last."""

    @property
    def rms(self) -> float:
        return float(np.sqrt(np.mean(self.residual**2)))


@dataclass(frozen=True)
class CalibratedWell:
    """A well with one time-depth curve: the corrected sonic where it runs, and the check shots elsewhere."""

    well: Well
    depth: Array
    time: Array
    """One-way from sea level."""
    slowness: Array
    """The corrected sonic at ``well.log_depth``; NaN in gaps."""
    drift: Drift | None
    """None unless the log spans two check shots."""
    guessed_time: float = 0.0
    """The one-way time between the log and what it is tied to, where nothing was measured."""

    def time_error(self, datum: float = 0.0) -> float:
        """The possible error, in seconds, of all two-way times from a datum of that elevation in metres."""
        above_the_curve = max(float(self.two_way_time(self.depth[0], datum)), 0.0)
        return _GUESS_ERROR * (2 * self.guessed_time + above_the_curve)

    def two_way_time(self, depth: Array | float, datum: float = 0.0) -> Array:
        """Two-way seconds from a ``datum`` of that elevation to a ``depth`` below sea level, in metres."""
        return 2 * (extrapolated(depth, self.depth, self.time) - self._time_zero(datum))

    def depth_at(self, two_way_time: Array | float, datum: float = 0.0) -> Array:
        """The inverse of ``two_way_time``."""
        return extrapolated(two_way_time / 2 + self._time_zero(datum), self.time, self.depth)

    def _time_zero(self, datum: float) -> float:
        zero = self.well.time_zero
        return float(extrapolated(-datum, self.depth, self.time)) if zero is None else zero


def extrapolated(x: Array | float, known_x: Array, known_y: Array) -> Array:
    """Linear interpolation, continued beyond each end with the slope of the outer twentieth of the range."""
    span = (known_x[-1] - known_x[0]) / 20
    inner = np.interp([known_x[0] + span, known_x[-1] - span], known_x, known_y)
    before = np.minimum(x - known_x[0], 0) * (inner[0] - known_y[0]) / span
    after = np.maximum(x - known_x[-1], 0) * (known_y[-1] - inner[1]) / span
    return np.asarray(np.interp(x, known_x, known_y) + before + after)


def _shots_along_log(depth: Array, top: float, base: float) -> Array:
    """Which check shots lie along a log from ``top`` to ``base``, or only just beyond its ends."""
    inside = depth[(depth >= top) & (depth <= base)]
    above, below = (inside[0] - top, base - inside[-1]) if len(inside) else (0, 0)
    return (depth >= top - _OVERHANG * above) & (depth <= base + _OVERHANG * below)


def _time_at_log_top(well: Well, log_depth: Array, sonic: Array) -> tuple[float, float]:
    """The one-way time at the top of a log, and how much of that time had to be guessed.

    The log is hung from whichever check shot leaves the least to guess, or else from the surface.
    """
    at_shots, assumed = extrapolated(well.checkshot_depth, log_depth, sonic), assumed_time_above_log(well)
    starts = np.r_[well.checkshot_time - at_shots, assumed]
    guessed = np.abs(np.r_[at_shots - np.clip(at_shots, 0, sonic[-1]), assumed])
    return float(starts[guessed.argmin()]), float(guessed.min())


def _fit_knees(sonic: Array, shot: Array, tolerance: float) -> tuple[Array, Array]:
    """Check-shot time as a broken line in sonic time: the sonic times of its knees, and its values there."""

    def solve(knees: Array) -> tuple[float, Array, Array]:
        hats = np.column_stack([np.interp(sonic, knees, unit) for unit in np.eye(len(knees))])
        values = np.linalg.lstsq(hats, shot)[0]
        stretch = np.diff(values) / np.diff(knees)
        sound = len(knees) == 2 or np.all((stretch > 0.5) & (stretch < 2))
        return float(np.mean((hats @ values - shot) ** 2)) if sound else np.inf, knees, values

    misfit, knees, values = solve(sonic[[0, -1]])
    candidates = sonic[:: len(sonic) // _MOST_CANDIDATES + 1]
    while misfit > (tolerance / 4) ** 2:
        free = candidates[np.abs(candidates[:, None] - knees).min(axis=1) >= _LEAST_KNEE_GAP]
        trials = [solve(np.sort(np.r_[knees, knee])) for knee in free]
        best = min(trials, key=lambda trial: trial[0], default=(np.inf, knees, values))
        # Once the misfit is within the tolerance, a knee is added only if it passes the criterion of Schwarz
        # (1978).
        needed = 1.0 if misfit > tolerance**2 else len(sonic) ** (-3 / len(sonic))
        if best[0] >= needed * misfit:
            break
        misfit, knees, values = best
    return knees, values


def calibrate_well(well: Well, settings: DriftSettings | None = None) -> CalibratedWell | None:
    """Correct the drift of a ``well``'s sonic to its check shots, and build its time-depth curve.

    Between two knees of the drift curve the slowness is multiplied by one factor, which keeps the log's
    reflectivity. Beyond the outer knees the factor is the mean one. ``settings`` gives the misfit at which no
    more knees are needed. The result is None for a well with neither check shots nor a sonic.
    """
    if (curve := time_depth(well)) is None or len(curve[0]) < 2:
        return None
    span = logged(well)
    log_depth, slowness = well.log_depth[span], well.sonic_slowness.copy()
    if not len(log_depth):
        return CalibratedWell(well, *curve, slowness, None)
    sonic = integrate(log_depth, slowness[span])
    near = _shots_along_log(curve[0], log_depth[0], log_depth[-1])
    depth, shot = curve[0][near], curve[1][near]
    at_shots = extrapolated(depth, log_depth, sonic)
    drift, guessed = None, 0.0
    if len(well.checkshot_depth) and len(depth) > 1 and np.ptp(at_shots) >= _LEAST_KNEE_GAP:
        knees, values = _fit_knees(at_shots, shot, (settings or DriftSettings()).drift_tolerance_ms / 1000)
        mean = (values[-1] - values[0]) / (knees[-1] - knees[0])
        time = np.interp(sonic, knees, values) + mean * (sonic - np.clip(sonic, knees[0], knees[-1]))
        slowness[span] *= np.r_[mean, np.diff(values) / np.diff(knees), mean][np.searchsorted(knees, sonic)]
        drift = Drift(
            depth=depth,
            measured=shot - at_shots - (values[0] - knees[0]),
            residual=shot - np.interp(at_shots, knees, values),
            knee_depth=np.interp(knees, at_shots, depth),
            percent=float(100 * (mean - 1)),
        )
    else:
        start, guessed = _time_at_log_top(well, log_depth, sonic)
        time = start + sonic
    above = (well.checkshot_depth < log_depth[0]) & (well.checkshot_time < time[0])
    below = (well.checkshot_depth > log_depth[-1]) & (well.checkshot_time > time[-1])
    depth = np.r_[well.checkshot_depth[above], log_depth, well.checkshot_depth[below]]
    time = np.r_[well.checkshot_time[above], time, well.checkshot_time[below]]
    return CalibratedWell(well, *from_sea_level(depth, time), slowness, drift, guessed)
