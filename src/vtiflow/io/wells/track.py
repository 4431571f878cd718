"""Where a deviated well lies along the line at each depth."""

from collections.abc import Sequence

import numpy as np

from vtiflow._runtime import Array, doubt, remark
from vtiflow.data import Survey
from vtiflow.io.geometry.on_map import is_mapped, onto_line
from vtiflow.io.units import FOOT
from vtiflow.io.wells.depths import Depths
from vtiflow.io.wells.path import WellPath

_NEAR_BINS = 4
"""A place within this many CMP bins counts as near, since a position is known only to a bin or two."""
_MOST_ASIDE = 0.1
"""A hole further to the side of the line than this share of its depth may not meet the rocks of the image."""
_NOWHERE = np.empty(0), np.empty(0)


def descending(depth: Array) -> Array:
    """Whether each depth is deeper than all before it, which it is not where a hole runs level or climbs."""
    return np.asarray(depth > np.r_[-np.inf, np.maximum.accumulate(depth)[:-1]])


def track(
    name: str,
    head: float,
    located: Sequence[tuple[Depths, Array]],
    path: WellPath,
    survey: Survey,
    line_azimuth_deg: float | None,
) -> tuple[Array, Array]:
    """Depths below sea level, and the hole's distances along the line there; empty for a vertical well.

    ``located`` are the well's files, each with its rows' depths below sea level. The first of them that has
    places on the map is used. ``head`` is the distance of the well's CDP along the line.
    """
    found = next(filter(None, (_in_metres(depths, depth) for depths, depth in located)), None)
    if found is None:
        if path.deviated:
            doubt(
                f"Well {name} is deviated, but no file says in which direction, so it was tied under its "
                "head. --deviation takes a survey with azimuths."
            )
        return _NOWHERE
    depth, places = found
    shift, near = places - places[0], _NEAR_BINS * survey.x.step
    if np.abs(shift).max() < survey.x.step / 2:
        return _NOWHERE
    if line_azimuth_deg is not None:
        local = shift / (1j * np.exp(-1j * np.radians(line_azimuth_deg)))
        x, aside = head + local.real, np.abs(local.imag)
    elif is_mapped(survey):
        x, aside = onto_line(survey, places)
        # Places that are shifts from the head, or are on another map, are hung from the well's CDP.
        if not (x.min() - near <= head <= x.max() + near and aside.min() < survey.x.end - survey.x.start):
            east, north = survey.map_at(np.array(head))
            x, aside = onto_line(survey, east + 1j * north + shift)
    else:
        doubt(
            f"Well {name} is deviated, but the line has no map coordinates, so it was tied under its head. "
            "Set prepare.line_azimuth_deg."
        )
        return _NOWHERE
    remark(
        f"Well {name} is deviated, and is tied where it is: from CDP {survey.cdp_at(x[0]):.0f} to CDP "
        f"{survey.cdp_at(x[-1]):.0f}, and up to {aside.max():.0f} m to the side of the line."
    )
    if aside.max() > max(_MOST_ASIDE * np.ptp(depth), near):
        doubt(
            f"Well {name} strays {aside.max():.0f} m to the side of the line. If beds dip across the line, "
            "its depths are not those under the line, and δ will be wrong."
        )
    if x.min() < survey.x.start - near or x.max() > survey.x.end + near:
        doubt(f"Well {name} runs past the end of the line. That part of it was tied at the last CDP.")
    return depth, np.clip(x, survey.x.start, survey.x.end)


def _in_metres(depths: Depths, depth: Array) -> tuple[Array, Array] | None:
    """A file's depths and places from the top down, in the unit that makes the hole as long as its MD."""
    if depths.places is None:
        return None
    along = depths.values.get("measured")
    order = np.argsort(depth if along is None else along)
    order = order[np.isfinite((depths.places + (0 if along is None else along))[order])]
    if len(order) < 2:
        return None
    depth, places, size = depth[order], depths.places[order], 1.0
    if along is not None:
        reach = np.abs(np.diff(places)).sum()
        lengths = {
            unit: np.hypot(unit * np.abs(np.diff(places)), np.diff(depth)).sum() for unit in (1.0, FOOT)
        }
        drilled = np.ptp(along[order])
        if (
            not depths.places_in_metres
            and abs(lengths[FOOT] - drilled) < abs(lengths[1.0] - drilled) - 1e-4 * drilled
        ):
            size = FOOT
        # Every row may hold the well head's place, and a hole is longer than the chords between rows.
        if not reach or not 0.9 < lengths[size] / drilled < 1.02:
            return None
    kept = descending(depth)
    return depth[kept], size * places[kept]
