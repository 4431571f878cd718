"""Horizons on the time image: the user's picks completed, or else reflections tracked automatically."""

from collections.abc import Sequence

import numpy as np

from vtiflow._runtime import Rows, doubt, record, remark, several
from vtiflow.data import HorizonPicks, Horizons, Section, Survey, TimeVelocities, Well
from vtiflow.horizons.choice import choose_boundaries
from vtiflow.horizons.events import TrackedReflection, link_ridges
from vtiflow.horizons.fill import confidence, fill, top_down
from vtiflow.horizons.ridges import Image, find_ridges
from vtiflow.horizons.settings import HorizonSettings
from vtiflow.horizons.snapping import as_picked, snap
from vtiflow.horizons.tops import name_horizons, tops_in_time

_SHORTEST_SHARE, _SHORTEST_LENGTH = 0.15, 15.0
"""A horizon must span this share of the line or this many wavelengths, whichever is less. A piece of one must
span a third as far."""


def track_horizons(
    pstm: Section[Rows],
    velocities: TimeVelocities,
    survey: Survey,
    wells: Sequence[Well],
    picks: Sequence[HorizonPicks],
    settings: HorizonSettings,
) -> Horizons:
    """Track the layer boundaries on the time migration ``pstm``, or complete the user's ``picks`` of them.

    ``velocities`` set the wavelength in which distances along the line are measured. The tops of the
    ``wells`` name the horizons that tie them, and ``survey`` gives the datum and says whether there is a sea
    floor. The result has at least one horizon, with a two-way migrated time in seconds and a confidence from
    0 to 1 on every trace.
    """
    image = Image.of(pstm, float(np.median(velocities.vnmo)))
    shortest = min(_SHORTEST_SHARE * image.x.size, _SHORTEST_LENGTH * image.wavelength / image.x.step)
    ridges = find_ridges(image)
    events = link_ridges(image, ridges, shortest / 3)
    tops = [top for well in wells for top in tops_in_time(well, velocities, survey, image.period)]
    if picks:
        chosen = [
            snap(image, each, ridges, events) if settings.snap_horizons else as_picked(each, image.x)
            for each in picks
        ]
    else:
        found = choose_boundaries(image, events, shortest, tops, survey.marine, settings.max_horizons)
        chosen = top_down(found) or [_flat_horizon(image)]
        remark(f"{several(len(found), 'horizon', 'was|were')} picked automatically on the time image.")
    times = fill(image, chosen)
    trust = np.array([confidence(image, event, row) for event, row in zip(chosen, times, strict=True)])
    if picks:
        names = tuple(each.name for each in picks)
    else:
        merit = np.array(
            [
                np.sqrt(np.mean(e.amplitudes / image.background_at(t)))
                for e, t in zip(chosen, times, strict=True)
            ]
        )
        names = name_horizons(times, merit, tops, survey.marine)
    record(
        horizons=len(names),
        horizon_period_ms=1000 * image.period,
        horizons_seen_percent=100 * np.mean(trust > 0),
    )
    return Horizons(names, image.x, times, "time", trust)


def _flat_horizon(image: Image) -> TrackedReflection:
    """A flat horizon at the middle of the image's energy."""
    energy = np.sum(image.values[:: image.x.stride(1000)] ** 2, axis=0, dtype=float) + 1e-30
    time = float(np.average(image.time.values, weights=energy))
    doubt(
        f"The time image has no continuous reflection, so the layers of the depth model follow no geology: a "
        f"flat horizon at {time:.2f} s stands in. If you can follow a reflection, give it with --horizons."
    )
    return TrackedReflection(np.full(image.x.size, time), np.zeros(image.x.size), 1)
