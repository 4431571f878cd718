"""What the line was shot on: land or sea, and at what height."""

import re

import numpy as np

from vtiflow._runtime import Array, InputError, doubt, remark, warn
from vtiflow.data import Axis
from vtiflow.io.geometry import Positions
from vtiflow.io.seismic import Seismic, header_seconds, scalar_factor
from vtiflow.processing.preparation.slow_waves import SOUND_IN_WATER, slow_wave_speed

_LIMITS = {
    "source_elevation": 9000, "receiver_elevation": 9000, "source_datum": 9000, "receiver_datum": 9000,
    "source_depth": 500, "water_depth": 12_000, "receiver_water_depth": 12_000,
}  # fmt: skip
"""The largest size, in metres, that each height or depth in the headers can truly have."""
_GEOPHONES = (12, 13, 14, 15, 16, 17)
"""The SEG-Y trace identification codes of geophones."""
_TOWED = 60.0
"""The greatest depth of a streamer or an air gun, in metres."""
_ON_FLOOR = 0.1
"""A receiver lies on the sea floor if its depth is within this share of the water depth."""
_DEEP_SHARE = 0.25
"""If a smaller share of the receivers than this seem to be deep, the line is taken to be towed."""
_LOWLAND = 10.0
"""Where the ground comes within this many metres of sea level, an elevation of zero may be true."""
_MOST_BLANK = 0.25
"""The share of the elevations that may be interpolated without casting doubt on the statics."""


def heights(seismic: Seismic, positions: Positions, unit: float) -> dict[str, Array]:
    """Elevations and depths in metres, and uphole times in seconds. What cannot be true becomes zero."""
    rows = positions.rows
    scale = _height_scale(seismic, positions, unit) * unit
    found = {name: seismic.headers[name][rows] * scale for name in _LIMITS}
    for name, limit in _LIMITS.items():
        if (largest := np.abs(found[name]).max()) > limit:
            (warn if "water" in name else doubt)(
                f"{seismic.name}: a {name.replace('_', ' ')} of {largest:.0f} m cannot be true, so that "
                "field was ignored. Check the elevation scalar (bytes 69-70) or prepare.header_bytes."
            )
            found[name] = np.zeros(len(rows))
    return found | {"uphole_time": header_seconds(seismic, "uphole_time")[rows]}


def _height_scale(seismic: Seismic, positions: Positions, unit: float) -> Array | float:
    """What stored heights are multiplied by: their scalar, unless it is shown to be wrong."""
    headers, rows = seismic.headers, positions.rows
    scalar, declared = headers["elevation_scalar"][rows], scalar_factor(headers["elevation_scalar"][rows])
    stored = unit * np.max([np.abs(headers[f"{end}_elevation"][rows]) for end in ("source", "receiver")], 0)
    highest, limit = (stored * declared).max(), _LIMITS["source_elevation"]
    said = f"{seismic.name}: the elevation scalar ({scalar[0]:g}, bytes 69-70)"
    same = (scalar == headers["coordinate_scalar"][rows]).all()
    if not highest:
        return declared
    if (
        same
        and positions.scale
        and (abs(scalar[0]) > 1 or highest > limit)
        and stored.max() * positions.scale <= limit
    ):
        warn(
            f"{said} is the same as the wrong coordinate scalar, so heights were scaled as the coordinates "
            "were."
        )
        return positions.scale
    if highest > limit and (scalar > 1).all() and (stored / declared).max() <= limit:
        warn(f"{said} gives heights of {highest:.0f} m, so it was taken to divide them, not to multiply.")
        return 1 / declared
    of_map = positions.scale or float(np.median(scalar_factor(headers["coordinate_scalar"][rows])))
    if highest > limit and stored.max() * of_map <= limit:
        warn(f"{said} gives heights of {highest:.0f} m, so they were scaled as the coordinates were.")
        return of_map
    if same and positions.scale:
        doubt(
            f"{said} is the same as the wrong coordinate scalar, but it was believed: heights reach "
            f"{highest:.4g} m. If that is wrong too, repair it or give the heights with --stations."
        )
    elif (scalar <= -1000).all() and highest < positions.interval / 25:
        doubt(
            f"{said} leaves no elevation over {highest:.2g} m. If it is wrong, set "
            "prepare.header_bytes.elevation_scalar=0."
        )
    return declared


def is_marine(
    seismic: Seismic, found: dict[str, Array], offset: Array, interval: float, loudest: Array
) -> bool:
    """Whether the line was shot at sea, by the firmest evidence in the file; a remark says which that was.

    ``interval`` is the station interval in metres, and ``loudest`` the time of each trace's peak in seconds.
    """
    slow = slow_wave_speed(np.abs(offset), loudest)
    # Some marine files give the depth of tow as a height, and a streamer does not lie quite level.
    highest, unevenness, near = min(20, 1.6 * interval), min(5, 0.4 * interval), interval / 25
    elevations = np.concatenate([found["source_elevation"], found["receiver_elevation"]])
    text = " ".join(file.text for file in seismic.files)
    source, receiver = (np.median(found[f"{end}_elevation"]) for end in ("source", "receiver"))
    at_sea = bool(re.search(r"\b(MARINE|STREAMER|AIR ?GUNS?|VESSEL|OFFSHORE)\b", text.upper()))
    ashore = bool(re.search(r"\b(LAND|VIBROSEIS|DYNAMITE|ONSHORE)\b", text.upper()))
    evidence = (
        (np.median(found["uphole_time"]) > 0, False, "its uphole times"),
        (abs(source) < _TOWED and _on_the_floor(found).mean() > 0.5, True, "its water depths"),
        (np.median(elevations) > highest, False, "its elevations"),
        (np.median(_water_depth(found)) > 0, True, "its water depths"),
        (at_sea != ashore, at_sea, "its text header"),
        (abs(source) < _TOWED < source - receiver, True, "receivers far below its sources"),
        (np.mean(seismic.headers["trace_code"] == 11) > 0.2, True, "its hydrophones"),
        (seismic.files[0].kind == "SEG-2", False, "its being SEG-2"),
        (
            np.ptp(elevations[len(offset) :]) > unevenness or elevations.min() < -_TOWED,
            False,
            "its elevations",
        ),
        (bool(slow), False, f"its loudest arrival, which at {slow or 0:.0f} m/s is too slow for water"),
        (np.median(elevations) < 0, True, "sources and receivers just below sea level"),
        (min(np.mean(offset > near), np.mean(offset < -near)) > 0.1, False, "its split spread"),
        (np.isin(seismic.headers["trace_code"], _GEOPHONES).mean() > 0.5, False, "its geophones"),
        (np.abs(offset).max() > near, True, "its end-on spread on a level surface"),
        (True, True, "nothing but its lack of elevations"),
    )
    marine, why = next((marine, why) for holds, marine, why in evidence if holds)
    remark(
        f"The line was taken as {'marine' if marine else 'land'}, from {why}; prepare.marine overrules this."
    )
    return marine


def on_land(name: str, found: dict[str, Array], source_x: Array, receiver_x: Array) -> dict[str, Array]:
    """Land heights in which stations without an elevation take that of the ground beside them."""
    x = {"source": source_x, "receiver": receiver_x}
    for end, place in x.items():
        height = found[f"{end}_elevation"]
        places, first = np.unique(place[height != 0], return_index=True)
        ground = height[height != 0][first]
        # Zero is a blank where it lies further from all the ground than that rises and falls.
        if len(ground) and not height.all() and np.abs(ground).min() > max(np.ptp(ground), _LOWLAND):
            (doubt if np.mean(height == 0) > _MOST_BLANK and np.ptp(ground) else warn)(
                f"{name}: {np.sum(height == 0)} traces have no {end} elevation, which was interpolated from "
                "the stations beside them. Give it in the headers, or with --stations."
            )
            found = found | {f"{end}_elevation": np.where(height, height, np.interp(place, places, ground))}
    for blank, given in (("source", "receiver"), ("receiver", "source")):
        height = found[f"{given}_elevation"]
        # One height below zero throughout may be the depth of a buried spread.
        if not found[f"{blank}_elevation"].any() and (np.ptp(height) or height[0] > 0):
            warn(
                f"{name} has elevations for its {given}s but none for its {blank}s, which were put on the "
                "same ground. If theirs are in other bytes, set prepare.header_bytes."
            )
            places, first = np.unique(x[given], return_index=True)
            return found | {f"{blank}_elevation": np.interp(x[blank], places, height[first])}
    return found


def _water_depth(found: dict[str, Array]) -> Array:
    """At each receiver, or else at its source."""
    return np.abs(
        np.where(found["receiver_water_depth"] != 0, found["receiver_water_depth"], found["water_depth"])
    )


def water_depths(found: dict[str, Array], source_x: Array, x: Axis) -> Array | None:
    """The headers' water depth in metres at each bin of ``x``, from that at the sources; None without any."""
    given = np.flatnonzero(found["water_depth"])
    if not len(given):
        return None
    places, first = np.unique(source_x[given], return_index=True)
    return np.asarray(np.interp(x.values, places, np.abs(found["water_depth"][given[first]])))


def _on_the_floor(found: dict[str, Array]) -> Array:
    water = _water_depth(found)
    return np.asarray(np.abs(np.abs(found["receiver_elevation"]) - water) < _ON_FLOOR * water)


def sea_floor_static(seismic: Seismic, found: dict[str, Array], choice: str | None) -> Array:
    """The seconds that lift receivers from the sea floor, or a deep tow, to sea level; zero for a streamer.

    Such receivers are refused unless ``choice``, which is ``prepare.marine_receivers``, says what to do.
    """
    elevation, water = found["receiver_elevation"], _water_depth(found)
    depth = np.where(elevation != 0, np.abs(elevation), water)
    planted = np.isin(seismic.headers["trace_code"], _GEOPHONES).any() & (elevation == 0) & (water > 0)
    deep = (elevation <= -_TOWED) | _on_the_floor(found) | planted
    if choice == "towed" or (choice is None and deep.mean() < _DEEP_SHARE):
        return np.zeros(len(depth))
    said = (
        f"{seismic.name}: its receivers lie on the sea floor, or too deep for a streamer, down to "
        f"{depth.max():.4g} m"
    )
    if choice is None:
        raise InputError(
            f"{said}, and vtiflow images from sea level. Redatum them first. In water far shallower than the "
            "targets, prepare.marine_receivers=sea_floor lifts them by a static; if the headers are wrong, "
            "set it to towed."
        )
    doubt(
        f"{said}. They were lifted to sea level by a vertical static, which misplaces reflectors less than "
        "several water depths down. Redatum the records for a true image."
    )
    return np.asarray(depth / SOUND_IN_WATER)


def at_sea(found: dict[str, Array]) -> dict[str, Array]:
    """Marine heights in one form: the surface is at zero, and sources and receivers are below it."""
    source, receiver = (np.abs(found[f"{end}_elevation"]) for end in ("source", "receiver"))
    depth = np.where(found["source_depth"] != 0, np.abs(found["source_depth"]), source * (source < _TOWED))
    zero = np.zeros(len(depth))
    return found | {
        "source_elevation": zero,
        "source_depth": depth,
        "receiver_elevation": zero - receiver * (receiver < _TOWED),
        "uphole_time": zero,
    }
