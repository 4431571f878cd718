"""A near-surface model from first breaks."""

from dataclasses import dataclass

import numpy as np

from vtiflow._runtime import Array, record
from vtiflow.data import Headers, Line, Speeds
from vtiflow.processing.passes import receiver_stations, trace_spacing
from vtiflow.processing.statics.arrival_times import GroundGrid
from vtiflow.processing.statics.datum import uphole_velocity
from vtiflow.processing.statics.first_breaks import median_curve, uphole_lag
from vtiflow.processing.statics.mispicks import warn_of_mispicks
from vtiflow.processing.statics.refraction import (
    Branches,
    fit_branches,
    reversed_profile,
    thicknesses,
    vertical_slowness,
)
from vtiflow.processing.statics.tomography import (
    SLOWER,
    Tomogram,
    WeatheredRock,
    ground_grid,
    invert_first_arrivals,
)
from vtiflow.processing.surface_consistent import decompose, interpolated_term, term

_USUAL_WEATHERING = 1 / 3
"""The top layer's velocity, where nothing times it, as a share of the first refractor's."""
SLOW_ENOUGH = 0.6
"""What has under this share of the first refractor's velocity is weathering."""
_THIN = 3.0
"""A slow layer is weathering if it ends within so many wavelengths of the ground, where reflections cannot
measure it."""
_SAME_LAYER = 1.25
"""A branch that is not this much faster than the top layer is its direct wave."""
_NO_DELAY = 1 / 8
"""In periods: an intercept time that picks cannot tell from none."""
_LEVELS_A_WAVELENGTH = 16
"""In the top layer. A base that is half a level out then moves a static by under 1/30 of a period."""
_BENT = 4.0
"""Within so many depths of a buried charge, the direct arrival is so bent that it passes for a refractor."""
_DEEPER = 1.1
"""The velocity starts out growing by this factor under the last refractor, so that rays turn in it."""


@dataclass(frozen=True)
class NearSurface:
    """Layers under the receiver stations, down to the deepest refractor, and the tomogram that they start."""

    x: Array
    elevation: Array
    velocity: Array
    """Of each layer, and last of the deepest refractor."""
    thickness: Array
    """``[layer, station]``."""
    branches: Branches
    """Of the whole line's picks, the direct arrival first."""
    dip: Array
    """Of each refractor against the surface, in radians, from reversed shots; NaN without them."""
    misfit: float
    """The picks' median absolute misfit in the tomogram, in seconds."""
    tomogram: Tomogram
    top_is_assumed: bool = False
    """Whether nothing timed the top layer, so that its velocity is a usual one."""

    def velocity_at(self, x: Array, elevation: Array) -> Array:
        """The tomogram's velocity in m/s, at ``x`` metres along the line and an ``elevation`` in metres."""
        return self.tomogram.velocity_at(x, elevation)


def analyse_refractions(
    line: Line, picks: Array, period: float, speeds: Speeds, top_velocity: float | None
) -> NearSurface | None:
    """Fit t = τn(source) + τn(receiver) + offset / Vn to the picks of each refractor n, and start tomography
    from those layers. None if the picks are too few, or do not get later with offset.

    ``picks`` holds a first break for each trace, and ``period`` is the dominant one, both in seconds.
    ``speeds`` tell weathering from rock. ``top_velocity`` is that of the top layer in m/s, if it is given.
    """
    known = np.isfinite(picks)
    if known.sum() < 20:
        return None
    headers, times = line.headers[known], picks[known]
    distance = np.abs(headers.offset)
    is_straight = distance >= np.minimum(_BENT * headers.source_depth, np.median(distance))
    curve = median_curve(distance[is_straight], times[is_straight], 150)
    if (branches := fit_branches(curve.x, curve.y, period / 16)) is None:
        return None
    branches, lag, is_assumed = _with_direct_arrival(branches, headers, times, period, top_velocity)
    times = times - lag
    x, station = receiver_stations(line.headers, line.survey.x.step)
    velocity = branches.velocity
    depth = np.cumsum(thicknesses(velocity, branches.intercept[1:] / 2))[:, None] * np.ones(len(x))
    for _ in range(4 if len(depth) else 0):
        velocity, depth = _improve(headers, times, x, velocity, depth, period)
    grid = ground_grid(line.headers, trace_spacing(x), velocity[0] * period / _LEVELS_A_WAVELENGTH)
    level = thicknesses(branches.velocity, branches.intercept[1:] / 2)
    level[:1] += np.median(headers.source_depth) / 2  # at one of its two ends, a ray starts that far down
    count = _weathered_layers(branches.velocity, level, speeds, period)
    start = _start(grid, branches.velocity, level, count)
    tomogram = invert_first_arrivals(grid, start, line.headers, picks - lag)
    error = float(np.nanmedian(np.abs(tomogram.misfit)))
    record(
        first_break_misfit_ms=1e3 * error, first_break_rms_ms=1e3 * np.sqrt(np.nanmean(tomogram.misfit**2))
    )
    warn_of_mispicks(line, tomogram.misfit, period)
    dip = _dips(headers, times, len(velocity), period)
    # Delay times measure square to a refractor, and the time along it is offset · cos(dip) / V.
    slant = np.cos(np.nan_to_num(dip))
    elevation = np.bincount(station, line.headers.receiver_elevation) / np.bincount(station)
    thickness = np.maximum(np.diff(depth / slant[:, None], axis=0, prepend=0), 0)
    velocity = velocity * np.r_[1, slant]
    return NearSurface(x, elevation, velocity, thickness, branches, dip, error, tomogram, is_assumed)


def _improve(
    headers: Headers, picks: Array, x: Array, velocity: Array, depth: Array, period: float
) -> tuple[Array, Array]:
    """One Gauss-Newton step: the velocities, and the interfaces' depths at ``x``.

    An interface is smooth over a distance that grows with its depth, so short delays go to the top layer.
    """
    predicted, distance = _predict(headers, x, velocity, depth), np.abs(headers.offset)
    order, branch = np.sort(predicted, axis=0), predicted.argmin(axis=0)
    # Two arrivals overlap near a crossover, and the start of the record cuts the very first ones.
    weight = 1.0 * (order[1] - order[0] > period / 4) * (picks > period / 2)
    slowness = np.array([vertical_slowness(velocity, refractor) for refractor in velocity]).T
    terms, smoothing = [], []
    for k, interface in enumerate(depth):
        delay = (slowness[k] - slowness[k + 1])[branch] * velocity[k]
        under_shot = np.interp(headers.source_x, x, interface) > headers.source_depth
        at_shot = interpolated_term(headers.source_x, x, delay * under_shot)
        terms.append(at_shot + interpolated_term(headers.receiver_x, x, delay))
        smoothing.append(0.3 + (k > 0) * (2 * interface.mean() * len(x) / np.ptp(x)) ** 2)
    # The unknowns are in seconds, and are the departures from level interfaces, which are what is smoothed.
    level = depth.mean(axis=1, keepdims=True)
    relief = (depth - level) / velocity[:-1, None]
    misfit = picks - order[0] + sum(part @ now for part, now in zip(terms, relief, strict=True))
    direct = branch == 0
    timed = len(np.unique(distance[direct & (weight > 0)] // (np.ptp(x) / len(x) / 12))) >= 3
    terms += [term(branch, distance / velocity[branch] * (timed | ~direct), len(velocity))]
    damping = [1e-4] * len(depth) + [1e-3]
    (*found, slower), _ = decompose(misfit, weight, terms, damping, [*smoothing, 0])
    depth = np.maximum.accumulate(np.maximum(level + np.array(found) * velocity[:-1, None], 0))
    steps = 1.05 ** np.arange(len(velocity))
    velocity = np.maximum.accumulate(velocity / (1 + np.clip(slower, -0.2, 0.2)) / steps) * steps
    return velocity, depth


def _with_direct_arrival(
    branches: Branches, headers: Headers, picks: Array, period: float, top_velocity: float | None
) -> tuple[Branches, float, bool]:
    """The branches with a direct arrival first, the picks' lag behind the rays, and whether V₁ is assumed."""
    first = branches.velocity[0]
    if (lag := uphole_lag(headers, picks)) is None:
        # No branch can start before the shot, unless the wavelet is zero-phase and its onset leads.
        lag = float(np.clip(branches.intercept[0], -period, 0))
    intercept = np.maximum(branches.intercept - lag, 0)
    top_velocity = top_velocity or uphole_velocity(headers)
    if first < _SAME_LAYER * top_velocity if top_velocity else intercept[0] < _NO_DELAY * period:
        return Branches(branches.velocity, np.r_[0, intercept[1:]]), lag, False
    # The direct wave is at least as slow as the mean speed to the nearest receivers.
    distance = np.abs(headers.offset)
    nearest = np.argsort(np.where(picks - lag > _NO_DELAY * period, distance, np.inf))[
        : len(np.unique(headers.shot))
    ]
    at_most = float(np.median(distance[nearest] / (picks[nearest] - lag)))
    is_timed = 0 < at_most < SLOW_ENOUGH * first
    top = top_velocity or (at_most if is_timed else _USUAL_WEATHERING * first)
    return Branches(np.r_[top, branches.velocity], np.r_[0, intercept]), lag, not (top_velocity or is_timed)


def _weathered_layers(velocity: Array, thickness: Array, speeds: Speeds, period: float) -> int:
    """How many of the layers are weathering: those slower than any reflection, and the thin, slow ones."""
    layers, is_thin = velocity[:-1], np.cumsum(thickness) < _THIN * speeds.surface * period
    is_slow = (layers < speeds.slowest) | (is_thin & (layers < SLOWER * speeds.surface))
    return max(int(is_slow.sum()), int(len(layers) > 0 and layers[0] < SLOW_ENOUGH * velocity[1]))


def _start(grid: GroundGrid, velocity: Array, thickness: Array, count: int) -> WeatheredRock:
    """Level layers, of which the first ``count`` are the weathering, over a gradient through the others."""
    tops, shape = np.r_[0, np.cumsum(thickness)], (len(grid.x), 1)
    rock = np.interp(
        grid.depth,
        np.r_[tops[count:], tops[-1] + grid.depth[-1]],
        np.r_[velocity[count:], _DEEPER * velocity[-1]],
    )
    middle = (tops[:count] + tops[1 : count + 1]) / 2
    weathering = np.interp(grid.depth, middle, 1 / velocity[:count]) if count else 1 / rock
    return WeatheredRock(
        np.tile(weathering, shape), np.tile(1 / rock, shape), np.full(len(grid.x), tops[count])
    )


def _predict(headers: Headers, x: Array, velocity: Array, depth: Array) -> Array:
    """``[branch, pick]``: the time of the direct arrival, and of each refractor's head wave."""
    distance, thickness = np.abs(headers.offset), np.diff(depth, axis=0, prepend=0)
    source, receiver = (
        np.array([np.interp(at, x, h) for h in thickness]) for at in (headers.source_x, headers.receiver_x)
    )
    crossed = source - _within(headers.source_depth, source) + receiver
    heads = [vertical_slowness(velocity[:-1], v) @ crossed + distance / v for v in velocity[1:]]
    return np.array([np.hypot(distance, headers.source_depth) / velocity[0], *heads])


def _within(depth: Array, thickness: Array) -> Array:
    """``[layer, ...]``: how much of each layer lies above ``depth``."""
    return np.asarray(np.clip(depth - (np.cumsum(thickness, axis=0) - thickness), 0, thickness))


def _dips(headers: Headers, picks: Array, count: int, period: float) -> Array:
    """The median dips from pairs of shots fired towards each other over the same ground."""
    shots, found = np.unique(headers.source_x), []
    span = 0.9 * np.abs(headers.offset).max()
    for start in shots[:: max(len(shots) // 24, 1)]:
        end = shots[np.abs(shots - start - span).argmin()]
        between = (headers.receiver_x > start) & (headers.receiver_x < end)
        pair = []
        for shot in (start, end):
            own = between & (headers.source_x == shot)
            if own.sum() >= 3 * count:
                curve = median_curve(np.abs(headers.offset[own]), picks[own], 150)
                pair.append(fit_branches(curve.x, curve.y, period / 16, count))
        if len(pair) == 2 and pair[0] is not None and pair[1] is not None:
            found.append(reversed_profile(pair[0], pair[1]).dip)
    return np.asarray(np.median(found, axis=0)) if len(found) >= 3 else np.full(count - 1, np.nan)
