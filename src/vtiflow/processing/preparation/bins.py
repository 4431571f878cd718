"""CMP binning: the file's own bins where they fit the geometry, and otherwise new ones."""

from dataclasses import dataclass

import numpy as np

from vtiflow._runtime import Array, InputError, remark, warn
from vtiflow.data import Axis
from vtiflow.io import MAX_BINS

_FINEST = 4.5
"""CDP numbers that split half a station interval into more parts than this are distances, not bins."""
_LOOSEST = 8
"""The most bins by which midpoints may lie from their CDP numbers, as they do under a feathered streamer."""
_STRAIGHT_SCATTER = 0.75
"""Midpoints within this many bins of a straight fit to their CDP numbers need no other explanation."""
_STRAY_BINS = 1.5
"""A trace whose midpoint lies more than this many bins from its CDP number is binned by its midpoint."""
_UNEVEN_STEP = 0.15
"""The fraction by which the bin size may vary along a crooked line."""


@dataclass(frozen=True)
class Bins:
    """The CMP bins of a line, with distances in metres. ``step`` is their size and ``cdp`` their numbers."""

    along: Array
    """Each bin's centre on the straight track."""
    step: float
    cdp: Array
    index: Array
    """Each trace's bin."""
    midpoint: Array
    """Each trace's distance from the first bin's centre, measured along the line's bends."""
    renumbered: bool = False
    """Whether the file had CDP numbers, and these are others."""


def bin_traces(
    name: str, source: Array, receiver: Array, cdp: Array, spacing: float | None, interval: float
) -> Bins:
    """Bin traces whose ends are given as distance along the track + i·distance across it.

    ``spacing`` is the bin size that the user asked for and ``interval`` the station interval, in metres.
    """
    middle = (source + receiver) / 2
    natural = _natural_step(source.real, receiver.real, interval)
    given = _bins_from_cdps(name, middle, cdp, min(spacing or natural, natural))
    if given and (not spacing or abs(spacing - given.step) < 1e-3 * spacing):
        return given
    if given and spacing and abs(spacing / given.step - (every := round(spacing / given.step))) < 0.01:
        # The user's bins are whole groups of the file's, and each takes the number of its middle one.
        index, first = given.index // every, (every - 1) // 2
        kept = first + every * np.arange(index.max() + 1)
        along = np.interp(kept, np.arange(len(given.along)), given.along)
        along += given.step * np.maximum(kept - len(given.along) + 1, 0)
        numbers = _numbers_at(kept, np.arange(len(given.cdp)), given.cdp)
        return Bins(along, every * given.step, numbers, index, given.midpoint - first * given.step)
    step = spacing or natural
    x = middle.real
    phase = np.angle(np.mean(np.exp(2j * np.pi * (x - x.min()) / step))) / (2 * np.pi) * step
    origin = x.min() + phase
    index = np.floor((x - origin) / step + 0.5 + 1e-6)
    size = _bin_count(name, np.ptp(index) + 1, step)
    origin, index = origin + index.min() * step, (index - index.min()).astype(int)
    keeps_its_number = size == 1 and not np.ptp(cdp) and cdp[0] != 0
    numbers = np.arange(size) + (int(cdp[0]) if keeps_its_number else 1)
    if not cdp.any():
        remark(f"The file has no CDP numbers; bins of {step:g} m were numbered from 1.")
    elif not keeps_its_number:
        why = "prepare.cmp_spacing_m" if given else "its midpoints"
        warn(
            f"{name}: its CDP numbers do not fit {why}. Bins of {step:g} m were numbered from 1 to {size}; "
            "picks and wells must use these numbers."
        )
    return Bins(Axis(origin, step, size).values, step, numbers, index, x - origin, bool(np.ptp(cdp)))


def _bin_count(name: str, count: float, step: float) -> int:
    if count > MAX_BINS:
        raise InputError(
            f"{name}: the line would need {count:.3g} bins of {step:.3g} m, past the limit of {MAX_BINS:,}. "
            "Check the coordinates and prepare.coordinate_scale, or set prepare.cmp_spacing_m."
        )
    return int(count)


def _round_step(step: float, count: float) -> float:
    """The roundest step that moves the last of ``count`` bins by under a twentieth of one."""
    rounded = (round(step, places) for places in range(1, 7))
    return next((near for near in rounded if abs(near - step) * max(count, 5000) < 0.05 * step), step)


def _numbers_at(wanted: Array, place: Array, numbers: Array) -> Array:
    """The CDP numbers of bins between and beyond those that have one."""
    beyond = (wanted - np.clip(wanted, place[0], place[-1])) * np.ptp(numbers) / np.ptp(place)
    return np.floor(np.interp(wanted, place, numbers) + beyond + 0.5).astype(np.int64)


def _bin_indices(numbers: Array, centre: Array) -> Array:
    """The bin of each CDP number, from zero, given the distance of its midpoints along the track.

    Numbers that are rounded distances step unevenly (12, 25, 37, 50) over midpoints that step evenly.
    """
    steps, gaps = np.diff(numbers), np.diff(centre)
    steps = steps // np.gcd.reduce(steps)
    if len(gaps) > 3 and (usual := np.median(gaps)) > 0:
        bins = np.rint(gaps / usual).astype(np.int64)
        even = bins.min() > 0 and np.abs(gaps / usual - bins).max() < 0.25
        if even and bins.sum() < steps.sum() and np.abs(steps - bins * steps.sum() / bins.sum()).max() < 1.5:
            steps = bins
    return np.concatenate([[0], np.cumsum(steps)])


def _bins_from_cdps(name: str, middle: Array, cdp: Array, natural: float) -> Bins | None:
    """Bins that follow the CDP numbers, if those advance evenly and are not far finer than ``natural``."""
    numbers, group = np.unique(cdp.astype(np.int64), return_inverse=True)
    if len(numbers) < 2:
        return None
    x = middle.real
    order, count = np.lexsort((x, group)), np.bincount(group)
    centre = x[order][np.cumsum(count) - count + count // 2]
    place = _bin_indices(numbers, centre)
    index = place[group]
    slope, start = _straight_fit(place, centre)
    if not slope > natural / _FINEST:
        return None
    misfit = x - start - slope * index
    scatter = np.percentile(np.abs(misfit), 95) / slope
    bends = (
        _along_bends(place, centre + 1j * np.bincount(group, middle.imag) / count)
        if scatter > _STRAIGHT_SCATTER
        else None
    )
    if bends and np.percentile(np.abs(x - np.interp(index, *bends[:2])), 95) <= bends[2]:
        knots, at_knots, step = bends
    elif scatter <= max(min(_LOOSEST, 0.05 * place[-1]), _STRAIGHT_SCATTER):
        # The mean misfit centres the bins on their midpoints.
        knots, step = place[[0, -1]], slope
        at_knots = start + slope * knots + misfit[np.abs(misfit) <= max(slope, np.abs(misfit).min())].mean()
    else:
        return None
    shift = x - np.interp(index, knots, at_knots)
    step = _round_step(step, place[-1])
    strays = np.abs(shift) > _STRAY_BINS * step
    moved = np.where(strays, np.rint(shift / step), 0).astype(np.int64)
    if strays.any():
        warn(
            f"{name}: the CDP numbers of {strays.sum()} traces do not fit their midpoints, which were "
            "followed."
        )
    index, shift = index + moved, shift - moved * step
    places = index.min() + np.arange(_bin_count(name, np.ptp(index) + 1, step))
    along = np.interp(places, knots, at_knots) + step * (places - np.clip(places, 0, place[-1]))
    index -= places[0]
    return Bins(along, step, _numbers_at(places, place, numbers), index, index * step + shift)


def _along_bends(place: Array, centre: Array) -> tuple[Array, Array, float] | None:
    """Some bins, their places on the track and the bin size, if the bins advance evenly along a curve."""
    parts = np.array_split(np.arange(len(place)), max(len(place) // 20, 2))
    picked = np.unique([0, *(part[-1] for part in parts)])
    local = np.abs(np.diff(centre[picked])) / np.diff(place[picked])
    step = float(np.average(local, weights=np.diff(place[picked])))
    even = (np.diff(centre[picked].real) > 0).all() and np.abs(local / step - 1).max() <= _UNEVEN_STEP
    return (place[picked], centre[picked].real, step) if even else None


def _straight_fit(place: Array, centre: Array) -> tuple[float, float]:
    """Slope and intercept, by least squares on the points near a median fit."""
    half = len(place) // 2
    slope = np.median((centre[-half:] - centre[:half]) / (place[-half:] - place[:half]))
    misfit = np.abs(centre - slope * place - np.median(centre - slope * place))
    near = misfit <= max(abs(slope), np.median(misfit)) * (1 + 1e-9)
    slope, start = np.polyfit(place[near], centre[near], 1) if near.sum() > 1 else (0.0, 0.0)
    return float(slope), float(start)


def _natural_step(source: Array, receiver: Array, interval: float) -> float:
    """Half the receiver spacing; for a stack, the trace spacing."""
    grain = interval / 25
    stacked, shot = np.abs(receiver - source).max() < grain / 2, np.round(source / grain)
    order = np.lexsort((receiver, shot))
    steps = np.abs(np.diff(receiver[order]))
    in_shot = steps[np.diff(shot[order]) == 0]
    if not stacked and (in_shot > grain / 5).sum() > 0.3 * len(steps):
        steps = in_shot / 2
    elif np.ptp(source + receiver) > 2 * grain:
        steps = np.diff(np.sort(source + receiver)) / 2
    if not (steps := steps[steps > grain / 10]).size:
        return interval / 2
    usual = np.percentile(steps, 50, method="lower")
    return _round_step(float(steps[np.abs(steps - usual) < 0.2 * usual].mean()), 0)
