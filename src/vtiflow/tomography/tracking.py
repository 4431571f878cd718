"""Follow each reflector of one depth gather across offset."""

import numpy as np
from scipy.ndimage import gaussian_filter1d

from vtiflow._runtime import Array, kernel
from vtiflow.data import Axis
from vtiflow.signal import interpolate, peak_position
from vtiflow.tomography.facets import sampled
from vtiflow.tomography.picking_plan import PickingPlan

SEARCH = np.linspace(-0.3, 0.3, 11)
"""Where a peak is sought, in periods from the guide. Half a period away, it would be a side lobe."""
WAVELET = np.linspace(-0.55, 0.55, 13)
"""The samples, in periods from the peak, over which two wavelets are compared. They take in the side
lobes.
"""
FADED = 0.4
"""A pick loses weight below this share of the near offsets' amplitude, since noise then moves its peak."""
CURVES_A_PERIOD = 8
"""The scan steps by this fraction of a period, so that the best curve passes well within ``SEARCH`` of each
peak.
"""
PREFER_FLAT = 0.2
"""The most curved trial loses this share of its score, so that the scan does not jump to another event
lightly.
"""
FOLLOW_SAMPLES, FOLLOW_LAGS = 16, 4
"""An event is followed on this many samples a period, and sought within this many of where it should be."""
FOLLOW_TAPER = np.hanning(41)[4:-4] ** 0.5
"""Wavelets are matched over two periods."""
FOLLOW_GAINS = (0.6, 0.15, 0.15)
"""How far each trace corrects the event's depth, its slope across offset, and its wavelet."""
LEAST_MATCH, MOST_MISSES = 0.6, 3
"""A trace that correlates less than this with the event's wavelet is a miss. More misses lose the event."""
WHOLE_TRACK = 0.5
"""An event followed over less than this share of its usable offsets may be noise, and loses weight."""
LEAST_WEIGHT = 0.05
"""A pick that is left with less weight than this is dropped."""


def track(
    gather: Array,
    stack: Array,
    z: Axis,
    offsets: Array,
    depth: Array,
    polarity: Array,
    wavelength: Array,
    reach: float,
    plan: PickingPlan,
) -> tuple[Array, Array]:
    """Pick each reflector's depth in metres at every offset, with a weight from 0 to 1, as ``[reflector,
    offset]``.

    A scan over smooth RMO curves gives a guide, or the ``plan`` has the guide follow the event from trace to
    trace. The pick is each trace's own peak near that guide. A wavelet loses its weight if it is unlike that
    of the near offsets: crossed by another event, turned in phase, or faded. One that has reversed is picked
    on its trough.

    Parameters
    ----------
    gather, stack : ``[offset, z]``, one common-image gather; and the stack that showed the reflectors.
    depth, polarity : each reflector's depth at the near offsets in metres, and the sign of its main lobe.
    wavelength : ``[reflector, offset]``, the dominant period in metres of depth. NaN mutes an offset.
    reach : the largest RMO to scan, in periods.
    """
    usable = np.isfinite(wavelength)
    if plan.follows:
        guide = np.full(wavelength.shape, np.nan)
        pilots = _wavelets(stack, z, depth, wavelength, np.linspace(-1, 1, len(FOLLOW_TAPER))) * FOLLOW_TAPER
        _follow(gather, _unit(pilots), (depth - z.start) / z.step, wavelength / z.step, guide)
        guide = z.start + z.step * guide
        along = _share_of_longest(offsets, np.isfinite(guide))
    else:
        along = _share_of_longest(offsets, usable) ** 2
        guide = depth[:, None] + wavelength * _guide(gather, z, depth, polarity, wavelength, along, reach)
    around = polarity[:, None, None] * sampled(gather, z, guide[..., None] + wavelength[..., None] * SEARCH)

    candidates = []
    for sign in (1, -1):
        lag, height = _peaks(sign * around)
        place = guide + wavelength * lag
        samples = sampled(gather, z, place[..., None] + wavelength[..., None] * WAVELET)
        wavelet = sign * polarity[:, None, None] * samples
        candidates.append((place, height, _unit(wavelet) * (height > 0)[..., None]))
    good = candidates[0][1] > 0
    nearest = good & (np.cumsum(good, axis=1) <= np.maximum(good.sum(1, keepdims=True) / 2, 2))
    pilot = polarity[:, None, None] * _unit(_wavelets(stack, z, depth, wavelength, WAVELET))[:, None]
    same, opposite = ((wavelet * pilot).sum(-1) for _, _, wavelet in candidates)
    reversed_ = (opposite > plan.likeness[1]) & (same < plan.likeness[0])
    place, height = (np.where(reversed_, candidates[1][k], candidates[0][k]) for k in (0, 1))
    likeness = np.where(reversed_, opposite, same)

    usual = (height * nearest).sum(1, keepdims=True) / np.maximum(nearest.sum(1, keepdims=True), 1) + 1e-30
    weight = np.interp(likeness, plan.likeness, (0, 1)) ** 2
    weight *= np.clip(height / usual / FADED, 0, 1) ** 2 * usable
    lag = np.nan_to_num((place - depth[:, None]) / wavelength)
    kept = _without_strays(lag, along, weight, plan.stray_lag)
    if plan.follows:
        kept *= np.minimum(kept.sum(1) / (WHOLE_TRACK * np.maximum(usable.sum(1), 1)), 1)[:, None]
    return np.where(weight > 0, place, np.nan), kept


def _wavelets(stack: Array, z: Axis, depth: Array, wavelength: Array, lags: Array) -> Array:
    """The ``stack`` about each reflector, at ``lags`` in periods."""
    shortest = np.nan_to_num(np.fmin.reduce(wavelength, axis=1))
    return interpolate(stack, z, (depth[:, None] + shortest[:, None] * lags).ravel()).reshape(len(depth), -1)


def _share_of_longest(offsets: Array, usable: Array) -> Array:
    return np.asarray(offsets / np.maximum(np.where(usable, offsets, 0).max(1, keepdims=True), 1) * usable)


def _guide(
    gather: Array, z: Axis, depth: Array, polarity: Array, wavelength: Array, square: Array, reach: float
) -> Array:
    """The quadratic-and-quartic moveout, in periods, that stacks each reflector best."""
    window = 1.5 * np.nanmedian(wavelength) / z.step
    level = np.sqrt(gaussian_filter1d(gather**2, window, axis=1))
    balanced = np.clip(gather / (level + 1e-3 * level.max() + 1e-30), -2, 2)
    counts = (round(CURVES_A_PERIOD * size) for size in (reach, reach / 3))
    far, bend = (np.arange(-count, count + 1) / CURVES_A_PERIOD for count in counts)
    far, bend = (grid.ravel() for grid in np.meshgrid(far, bend))
    curves = far[:, None, None] * square + bend[:, None, None] * 4 * square * (square - 1)
    scale = np.nan_to_num(wavelength)
    rows = z.nearest(depth[:, None] + curves * scale) + z.size * np.arange(len(gather))
    # The amplitude may fall with offset, even through zero, so a slope counts as well as the mean.
    live = scale > 0
    fall = live * (square.sum(1, keepdims=True) / np.maximum(live.sum(1, keepdims=True), 1) - square)
    mean, slope = (polarity * np.einsum("cro,ro->cr", balanced.ravel()[rows], _unit(w)) for w in (live, fall))
    score = np.hypot(np.maximum(mean, 0), np.maximum(slope, 0))
    score *= 1 - PREFER_FLAT * ((far / reach) ** 2 + (3 * bend / reach) ** 2)[:, None]
    return np.asarray(curves[score.argmax(0), np.arange(len(depth))])


@kernel(fastmath=False)
def _follow(gather: Array, pilots: Array, starts: Array, wavelength: Array, found: Array) -> None:
    """Find each event's sample at each offset, by matching its wavelet from one trace to the next."""
    size, lags = len(FOLLOW_TAPER), 2 * FOLLOW_LAGS + 1
    around, trials, match = np.empty(size + lags - 1), np.empty((lags, size)), np.empty(lags)
    for event in range(len(starts)):
        place, slope, misses, pilot, has_started = starts[event], 0.0, 0.0, pilots[event], False
        for n in range(len(gather)):
            length = wavelength[event, n] / FOLLOW_SAMPLES
            place += slope
            if not length > 0 or misses > MOST_MISSES:
                misses += has_started
                continue
            for k in range(len(around)):
                at = min(max(place + length * (k - len(around) // 2), 0.0), gather.shape[1] - 1.001)
                around[k] = gather[n, int(at)] + at % 1 * (gather[n, int(at) + 1] - gather[n, int(at)])
            for lag in range(lags):
                power = 1e-300
                for k in range(size):
                    trials[lag, k] = around[lag + k] * FOLLOW_TAPER[k]
                    power += trials[lag, k] ** 2
                for k in range(size):
                    trials[lag, k] /= np.sqrt(power)
            norm, best = np.sqrt(np.sum(pilot**2)), 0
            for lag in range(lags):
                match[lag] = np.sum(trials[lag] * pilot) / (norm + 1e-300)
                best = lag if match[lag] > match[best] else best
            if not (0 < best < lags - 1 and match[best] > LEAST_MATCH):
                misses += has_started
                continue
            bend = min(match[best - 1] - 2 * match[best] + match[best + 1], -1e-30)
            miss = (best - FOLLOW_LAGS + (match[best - 1] - match[best + 1]) / (2 * bend)) * length
            found[event, n], misses, has_started = place + miss, max(misses - 0.5, 0.0), True
            place, slope = place + FOLLOW_GAINS[0] * miss, slope + FOLLOW_GAINS[1] * miss
            pilot += FOLLOW_GAINS[2] * (trials[best] - pilot)


def _peaks(around: Array) -> tuple[Array, Array]:
    """Each window's peak: its lag in periods, and its height, which is zero if it lies at an edge."""
    peak = peak_position(around)
    inside = (peak > 0) & (peak < len(SEARCH) - 1)
    return np.interp(peak, np.arange(len(SEARCH)), SEARCH), np.maximum(around.max(-1), 0) * inside


def _unit(vectors: Array) -> Array:
    return np.asarray(vectors / (np.linalg.norm(vectors.astype(float), axis=-1, keepdims=True) + 1e-300))


def _without_strays(lag: Array, along: Array, weight: Array, stray: float) -> Array:
    """Weights turned down for picks that lie ``stray`` periods off a cubic in ``along`` through the rest."""
    basis, kept = along[..., None] ** np.arange(4), weight
    for _ in range(3):
        weighted = basis.transpose(0, 2, 1) * kept[:, None]
        curve = basis @ np.linalg.solve(weighted @ basis + 1e-5 * np.eye(4), weighted @ lag[..., None])
        kept = weight / (1 + ((lag - curve[..., 0]) / stray) ** 2)
    return np.where(kept > LEAST_WEIGHT, kept, 0)
