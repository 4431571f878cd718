"""Which of an image's reflections are its main boundaries."""

from collections.abc import Sequence

import numpy as np

from vtiflow.core._notes import LOG
from vtiflow.stages.time_processing._horizons_events import Event
from vtiflow.stages.time_processing._horizons_ridges import Image

_SIDE_LOBES = ((0.7, 0.9, 1.5, 2.5), (1.5, 0.45, 0.2, 0.0))
"""At these distances in periods from a stronger event, anything below these fractions of it is its ringing."""
_PROMINENT = 2.6
"""A reflection this many times the background is a boundary."""
_USABLE = 1.3
_THICKEST = 9.0
"""A layer thicker than this, in periods, is split at its best usable reflection."""
_PERIODS_A_HORIZON = 4.0
_FULL_LENGTH = 8000.0
"""Metres along which a reflection counts as wholly continuous, however long the line."""


def _middle(event: Event) -> float:
    return float(np.nanmedian(event.times))


def separation(event: Event, other: Event) -> float:
    """How far ``event`` lies below ``other``: where both are seen, or else where they come nearest."""
    both = event.seen & other.seen
    if both.any():
        return float(np.median((event.times - other.times)[both]))
    mine, theirs = np.flatnonzero(event.seen), np.flatnonzero(other.seen)
    ends = mine[np.r_[True, np.diff(mine) > 1] | np.r_[np.diff(mine) > 1, True]]
    near, nearest = np.unravel_index(abs(ends[:, None] - theirs).argmin(), (len(ends), len(theirs)))
    return float(event.times[ends[near]] - other.times[theirs[nearest]])


def _main_lobes(image: Image, events: Sequence[Event], shortest: float) -> list[Event]:
    """Strongest first, keep the parts of each event that neither ring from nor cross a stronger one."""
    kept: list[Event] = []
    for event in sorted(events, key=lambda each: -each.strength):
        clear = event.seen
        for other in kept:
            if (event.seen & other.seen).any():
                below = (event.times - other.times) / image.period
                clear &= ~(event.amplitudes < np.interp(abs(below), *_SIDE_LOBES) * other.amplitudes)
                clear &= ~(below * separation(event, other) < 0)
        if clear.sum() >= max(shortest, 0.4 * event.seen.sum()):
            kept.append(event.only(clear))
    return kept


def _joined(image: Image, events: Sequence[Event]) -> list[Event]:
    """Join the pieces of a reflection that a wide dim zone has parted."""
    joined: list[Event] = []
    for event in events:
        for k, other in enumerate(joined):
            alike = event.sign == other.sign and event.strength > 0.4 * other.strength
            apart = (event.seen & other.seen).sum() < 0.1 * min(event.seen.sum(), other.seen.sum())
            if alike and apart and abs(separation(event, other)) < 1.2 * image.period:
                joined[k] = other.filled_from(event)
                break
        else:
            joined.append(event)
    return joined


def _is_multiple(image: Image, event: Event, sea_floor: Event, events: Sequence[Event]) -> bool:
    """Whether it repeats a much stronger event, reversed, one trip through the water later."""
    for parent in events:
        if parent.sign * sea_floor.sign == -event.sign and parent.strength > 2 * event.strength:
            miss = abs(event.times - parent.times - sea_floor.times)
            if (miss < 0.2 * image.period).sum() > 0.7 * event.seen.sum():
                return True
    return False


def _prominence(image: Image, event: Event) -> float:
    """Amplitude over the background, reduced for an event that is seen along only part of the line."""
    seen = event.seen
    coverage = seen.sum() / min(0.6 * image.x.size, _FULL_LENGTH / image.x.step)
    ratio = np.median(event.amplitudes[seen] / image.background_at(event.times[seen]))
    return float(ratio * min(coverage, 1))


def choose_boundaries(
    image: Image, events: Sequence[Event], shortest: float, marine: bool, most: int | None
) -> list[Event]:
    """The main boundaries, most prominent first; on a marine line the sea floor leads."""
    events = _joined(image, _main_lobes(image, events, shortest))
    ranked = sorted(((_prominence(image, event), event) for event in events), key=lambda pair: -pair[0])
    for prominence, event in sorted(ranked, key=lambda pair: _middle(pair[1])):
        LOG.info("event at %.3f s: sign %+d, amplitude %.3f, prominence %.1f, %d traces",
                 _middle(event), event.sign, event.strength, prominence, event.seen.sum())  # fmt: skip
    ranked = [pair for pair in ranked if pair[0] >= _USABLE] or ranked[:1]
    if not ranked:
        return []
    chosen = [ranked[0][1]]
    if marine:
        loud = [event for prominence, event in ranked if prominence >= min(_PROMINENT, ranked[0][0])]
        loudest = max(event.strength for event in loud)
        chosen = [floor := min((event for event in loud if event.strength > 0.15 * loudest), key=_middle)]
        ranked = [
            (prominence, event)
            for prominence, event in ranked
            if separation(event, floor) > 0 and not _is_multiple(image, event, floor, loud)
        ]
    chosen += [event for prominence, event in ranked if prominence >= _PROMINENT and event is not chosen[0]]
    chosen = _without_reverberation(image, chosen)
    base = max(map(_middle, chosen))
    for _, event in ranked:
        edges = np.array([0.0, *map(_middle, chosen), *([] if marine else [image.time.end])]) - _middle(event)
        above, below = -edges[edges <= 0].max(), edges[edges >= 0].min(initial=np.inf)
        if _THICKEST * image.period < above + below < np.inf and min(above, below) > 2.5 * image.period:
            chosen.append(event)
    span = max(base, *map(_middle, chosen)) - min(map(_middle, chosen))
    return chosen[: most or max(round(span / (_PERIODS_A_HORIZON * image.period)) + 2, 4)]


def _without_reverberation(image: Image, chosen: list[Event]) -> list[Event]:
    """Beneath the deepest strong reflector all is quiet, and its faint echoes would seem prominent."""
    while (deepest := max(chosen, key=_middle)) is not chosen[0]:
        near = [event for event in chosen if _middle(event) > _middle(deepest) - 12 * image.period]
        if deepest.strength > 0.2 * max(event.strength for event in near) and deepest.strength > 0.02 * max(
            event.strength for event in chosen
        ):
            break
        chosen = [event for event in chosen if event is not deepest]
    return chosen
