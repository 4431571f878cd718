"""The choice of layer boundaries from among all the reflections of an image."""

from collections.abc import Sequence

import numpy as np

from vtiflow._runtime import LOG
from vtiflow.horizons.events import TrackedReflection
from vtiflow.horizons.pieces import join_pieces, separation
from vtiflow.horizons.ridges import Image
from vtiflow.horizons.tops import Top

_SIDE_LOBES = ((0.7, 0.9, 1.5, 2.5), (1.5, 0.45, 0.2, 0.0))
"""Distances in periods from a stronger event, and the fraction of its amplitude below which an event at each
distance is taken for its side lobe."""
_PROMINENT = 2.6
"""A reflection this many times stronger than the background is a boundary. A lower value gives more
layers."""
_OUTSTANDING = 6.0
"""A reflection this prominent is less readily taken for an echo of those above it."""
_CROWDING = ((1.0, 2.5), (1.8, 1.0))
"""Distances in periods from another boundary, and how many times more prominent an event there must be."""
_JUMP_COST = 4.0
"""An event that jumps once in this many wavelengths is half as prominent."""
_USABLE, _FAINTEST = 1.4, 1.1
"""The least prominence of an event that may tie a well top or split a thick layer, and the least amplitude
over the background of an event that is considered at all."""
_THICKEST = 8.0
"""A layer thicker than this, in periods, is split at its best usable reflection."""
_PERIODS_A_HORIZON = 4.0
"""By default there is at most one horizon for this many periods of the image, and four more."""
_FULL_LENGTH = 80.0
"""A reflection that is followed for this many wavelengths counts as continuous, however long the line."""
_LEAST_CLEAR = 0.4
"""An event is kept if this share of it is neither a side lobe of a stronger event nor crosses one."""
_MULTIPLE_MISS = 0.2
"""The periods by which an event may miss the predicted time of a water-layer multiple and still be one."""
_MULTIPLE_SHARE = 0.7
"""The share of an event that must lie at that time for it to be dropped as a multiple."""
_ECHO_REACH = 12
"""A possible echo is compared with the strong reflections in this many periods above the last strong one."""
_THINNEST_SPLIT = 2.5
"""A thick layer is split only if both its parts are thicker than this, in periods."""
_SURE_TOP = 0.6
"""A well top adds a boundary only if its time is known to within this many periods."""


def _median_time(event: TrackedReflection) -> float:
    return float(np.nanmedian(event.times))


def _main_lobes(image: Image, events: Sequence[TrackedReflection]) -> list[TrackedReflection]:
    """The events without those of their parts that are side lobes of a stronger event, or that cross one."""
    kept: list[TrackedReflection] = []
    for event in sorted(events, key=lambda each: -each.strength):
        clear = event.seen.copy()
        for other in kept:
            if event.comes_within(other, 2.5 * image.period) and (event.seen & other.seen).any():
                below = (event.times - other.times) / image.period
                clear &= ~(event.amplitudes < np.interp(abs(below), *_SIDE_LOBES) * other.amplitudes)
                clear &= ~(below * separation(event, other) < 0)
        if clear.sum() >= _LEAST_CLEAR * event.seen.sum():
            kept.append(event.only(clear))
    return kept


def _is_multiple(
    image: Image, event: TrackedReflection, sea_floor: TrackedReflection, events: Sequence[TrackedReflection]
) -> bool:
    """Whether ``event`` is a water-layer multiple: a much stronger event reversed, one water time later."""
    for parent in events:
        if parent.sign * sea_floor.sign == -event.sign and parent.strength > 2 * event.strength:
            miss = abs(event.times - parent.times - sea_floor.times)
            if (miss < _MULTIPLE_MISS * image.period).sum() > _MULTIPLE_SHARE * event.seen.sum():
                return True
    return False


def _contrast(image: Image, event: TrackedReflection) -> float:
    return float(np.median(event.amplitudes[event.seen] / image.background_at(event.times[event.seen])))


def _prominence(image: Image, event: TrackedReflection) -> float:
    """Amplitude over the background, reduced for an event that is partial or that jumps often."""
    columns = np.flatnonzero(event.seen)
    times = event.times[columns]
    coverage = min(len(columns) / min(0.6 * image.x.size, _FULL_LENGTH * image.wavelength / image.x.step), 1)
    slopes = image.slopes_at(columns, times)
    jumps = abs(np.diff(times) - np.diff(columns) * (slopes[1:] + slopes[:-1]) / 2) > 0.5 * image.period
    return float(
        _contrast(image, event)
        * coverage
        / (1 + jumps.sum() * _JUMP_COST * image.wavelength / (len(columns) * image.x.step))
    )


def _sea_floor(prominent: Sequence[tuple[float, TrackedReflection]]) -> TrackedReflection:
    """The first strong event. A gain that grows with time may leave it weak, so a prominent one needs
    less."""
    best, loudest = prominent[0][0], max(event.strength for _, event in prominent)
    return min(
        (
            event
            for prominence, event in prominent
            if event.strength > (0.02 if prominence > best / 2 else 0.1) * loudest
        ),
        key=_median_time,
    )


def _ties(event: TrackedReflection, top: Top) -> bool:
    seen = np.flatnonzero(event.seen)
    return bool(abs(np.interp(top.column, seen, event.times[seen], np.nan, np.nan) - top.time) < top.allowed)


def _without_echoes(image: Image, chosen: list[TrackedReflection], marine: bool) -> list[TrackedReflection]:
    """The chosen events down to the deepest strong reflector.

    Beneath that reflector the image is quiet, so its faint echoes would seem prominent. Going down, an event
    counts as strong if its amplitude is comparable with that of the last few strong ones. On a ``marine``
    line those leave out the sea floor, which is far louder than any bed, and makes no such echo by itself.
    """
    strong: list[TrackedReflection] = []
    for event in sorted(chosen, key=_median_time):
        recent = [
            each.strength
            for each in strong[int(marine) :]
            if _median_time(each) > _median_time(strong[-1]) - _ECHO_REACH * image.period
        ]
        share = 0.15 if _prominence(image, event) > _OUTSTANDING else 0.25
        if event is chosen[0] or event.strength > share * max(recent, default=0):
            strong.append(event)
    return [event for event in chosen if _median_time(event) <= _median_time(strong[-1])]


def _splits_a_thick_layer(
    image: Image, event: TrackedReflection, chosen: Sequence[TrackedReflection]
) -> bool:
    gaps = np.array([_median_time(event), *(separation(event, other) for other in chosen)]) / image.period
    above, below = gaps[gaps >= 0].min(), -gaps[gaps <= 0].max(initial=-np.inf)
    return bool(_THICKEST < above + below < np.inf and min(above, below) > _THINNEST_SPLIT)


def choose_boundaries(
    image: Image,
    events: Sequence[TrackedReflection],
    shortest: float,
    tops: Sequence[Top],
    marine: bool,
    most: int | None,
) -> list[TrackedReflection]:
    """The main boundaries among ``events``, most prominent first; on a ``marine`` line the sea floor leads.

    A boundary must cover ``shortest`` traces, and at most ``most`` are returned. A weak reflection is a
    boundary too where check shots put one of the wells' ``tops`` on it.
    """
    events = [event for event in events if _contrast(image, event) > _FAINTEST]
    events = [
        event for event in join_pieces(image, _main_lobes(image, events)) if event.seen.sum() >= shortest
    ]
    ranked = sorted(((_prominence(image, event), event) for event in events), key=lambda pair: -pair[0])
    for prominence, event in sorted(ranked, key=lambda pair: _median_time(pair[1])):
        LOG.info("event at %.3f s: sign %+d, amplitude %.3f, prominence %.1f, %d traces",
                 _median_time(event), event.sign, event.strength, prominence, event.seen.sum())  # fmt: skip
    if not ranked:
        return []
    leaders = [pair for pair in ranked if pair[0] >= min(_PROMINENT, ranked[0][0])]
    prominent = [event for _, event in leaders]
    chosen = [first := _sea_floor(leaders) if marine else prominent[0]]
    ranked = [
        (prominence, event)
        for prominence, event in ranked
        if prominence >= _USABLE
        and not (marine and (separation(event, first) < 0 or _is_multiple(image, event, first, prominent)))
    ]
    for prominence, event in ranked:
        nearest = min(abs(separation(event, other)) for other in chosen) / image.period
        if nearest > 0 and prominence >= _PROMINENT * np.interp(nearest, *_CROWDING):
            chosen.append(event)
    chosen = _without_echoes(image, chosen, marine)
    for top in tops:
        if top.allowed < _SURE_TOP * image.period and not any(_ties(event, top) for event in chosen):
            chosen += [event for _, event in ranked if _ties(event, top)][:1]
    for _, event in ranked:
        if _splits_a_thick_layer(image, event, chosen):
            chosen.append(event)
    span = np.ptp([_median_time(event) for event in chosen]) / image.period
    return chosen[: most or round(span / _PERIODS_A_HORIZON) + 4]
