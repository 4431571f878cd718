"""Map positions from header coordinates, checked against the offsets. A point is easting + i·northing."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, permutations

import numpy as np

from vtiflow._runtime import Array, InputError, doubt, remark, warn
from vtiflow.io.geometry.geographic import ARC_SECONDS, DEGREES, PACKED, in_degrees, to_utm
from vtiflow.io.geometry.spacing import station_interval
from vtiflow.io.limits import FARTHEST_ON_MAP
from vtiflow.io.plausible import assumed
from vtiflow.io.seismic.files import RawHeaders, scalar_factor
from vtiflow.io.settings import PositionSettings
from vtiflow.io.units import LENGTH

LONGEST_OFFSET = 30_000.0
"""In metres: twice the longest streamers, so that a longer offset points to a wrong scalar or unit."""
_FASTEST_SPREAD = 3000.0
"""In m/s: a record is long enough for a wave this fast to reach its farthest receiver."""
SHORTEST_SPREAD = 5 * 340.0
"""In metres for each second of the sample interval. A spread that sound in air crosses in five samples is
too short to be real."""
_ARC_SECOND = 30.9
"""Of latitude, in metres."""
_ANGULAR = {ARC_SECONDS: "seconds of arc", DEGREES: "degrees", PACKED: "degrees, minutes and seconds"}


@dataclass(frozen=True)
class Reading:
    """One way to read the coordinates."""

    points: Array
    """In metres: ``[source or receiver, trace]``."""
    offset_unit: float
    remark: str = ""
    warning: str = ""
    system: str = ""
    """The projection, if it was made here."""
    scale: float | None = None
    """What stored coordinates were multiplied by, if their scalar was overruled."""
    grain: float = 0.0
    """The step in metres to which they were rounded."""


def stored_points(headers: RawHeaders, name: str) -> Array:
    return headers[f"{name}_x"] + 1j * headers[f"{name}_y"]


def unset(points: Array) -> Array:
    """Which points are zero for want of a value: the line does not pass near the origin."""
    zero, others = points == 0, points[points != 0]
    if not others.size:
        return zero
    return zero & (np.abs(others).min() > np.hypot(np.ptp(others.real), np.ptp(others.imag)))


def map_points(
    name: str, headers: RawHeaders, stored: Array, unit: float, settings: PositionSettings
) -> Reading:
    """Stored points in metres, as the headers declare them, for traces with no offsets to check them by."""
    if settings.coordinate_scale is None and not headers["coordinate_scalar"].any():
        remark("The coordinate scalar is zero; it was taken as 1.")
    return _said(next(_readings(name, headers, stored, unit, settings)))


def sources_and_receivers(
    name: str, headers: RawHeaders, unit: float, interval: float, samples: int, settings: PositionSettings
) -> tuple[Reading, Array]:
    """The reading that the offsets bear out, and which traces' coordinates contradict their offset.

    The records hold ``samples`` at ``interval`` seconds, which is zero if it is not known.
    """
    stored = np.array([stored_points(headers, "source"), stored_points(headers, "receiver")])
    offset, none = np.abs(headers["offset"]), np.zeros(stored.shape[1], bool)
    if settings.geometry == "coordinates" or not offset.any():
        reading = map_points(name, headers, stored, unit, settings)
        reach = np.abs(reading.points[1] - reading.points[0]).max()
        if settings.coordinate_scale is None and reach < interval * SHORTEST_SPREAD:
            doubt(
                f"{name}: under the coordinate scalar ({headers['coordinate_scalar'][0]:g}) the longest "
                f"offset is {reach:.3g} m, which sound in air crosses in under five samples. If the scalar "
                "is wrong, set prepare.coordinate_scale."
            )
        elif settings.geometry is None and reading.system and reading.grain > reach / 50:
            doubt(
                f"{name}: its coordinates are rounded to {reading.grain:.2g} m, and it has no offsets to "
                "mend them by. Give the offsets, or the layout in prepare.geometry."
            )
        return reading, none
    known = offset > 0
    readings = _readings(name, headers, stored, unit, settings)
    declared = next(readings)
    span = np.percentile(np.abs(declared.points[1] - declared.points[0]), 95)
    longest = np.percentile(offset, 95) * unit
    # Offsets that carry a scalar are a power of ten too long, just as if the coordinates' scalar were wrong.
    power = np.log10(max(longest, 1e-9) / max(span, 1e-9))
    carried = abs(power - round(power)) < 0.02
    impossible = (
        np.abs(declared.points).max() * 10**power > FARTHEST_ON_MAP
        or 0 < interval * samples * _FASTEST_SPREAD < longest
    )
    if 1 < span < min(LONGEST_OFFSET, longest / 5) and (longest > LONGEST_OFFSET or (carried and impossible)):
        warn(
            f"{name}: header offsets reach {offset.max():g}, too long to be true; they may carry the "
            f"coordinate scalar. The coordinates were used, which give about {span:.0f} m."
        )
        return _said(declared), none
    best: tuple[Reading, Array] | None = None
    for reading in chain([declared], readings):
        distance, expected = np.abs(reading.points[1] - reading.points[0]), offset * reading.offset_unit
        # The offset field holds whole numbers, so on a short line it may be out by a large share.
        misfit = np.abs(distance - expected) - reading.offset_unit - _rounding(reading)
        if np.median(misfit[known] / expected[known]) < 0.05:
            slack = 2 * station_interval(*reading.points) + 0.2 * expected
            contradicted = known & (misfit > slack)
            if best is None or contradicted.sum() < best[1].sum() / 2:
                best = reading, contradicted
            # A scalar that varies may be wrong on some traces only, which one scale for all then saves.
            if not best[1].any() or not np.ptp(headers["coordinate_scalar"]):
                break
    if best:
        _compare(name, best[0], offset, known & ~best[1])
        return _said(best[0]), best[1]
    raise InputError(
        f"{name}: the coordinates give offsets to {span:.5g} m but the offset header gives "
        f"{np.percentile(offset, 95) * unit:.5g} m, and no scalar or unit reconciles them. Set "
        "prepare.geometry to coordinates or to offsets, or correct prepare.coordinate_scale."
    )


def _rounding(reading: Reading) -> float:
    """How far a distance may be out, in metres, for coordinates that were rounded as angles."""
    return min(reading.grain, _ARC_SECOND) * bool(reading.system)


def _compare(name: str, reading: Reading, offset: Array, rows: Array) -> None:
    """Say if the offsets differ from those of the coordinates by more than rounding explains."""
    distance, expected = (
        np.abs(reading.points[1] - reading.points[0])[rows],
        offset[rows] * reading.offset_unit,
    )
    misfit = np.abs(distance - expected) - reading.offset_unit - 1.5 * reading.grain
    differs = misfit > np.minimum(station_interval(*reading.points) / 4, 0.02 * expected)
    if rows.any() and differs.mean() > 0.1:
        assumed(
            f"{name}: on {differs.sum()} traces the offset header differs from the distance between the "
            f"coordinates, by about {np.median(np.abs(distance - expected)[differs]):.3g} m. The coordinates "
            "were used. Set prepare.geometry to coordinates or to offsets, whichever are right.",
            np.maximum(misfit, 0).mean(),
            expected.mean(),
        )


def _said(reading: Reading) -> Reading:
    if reading.remark:
        remark(reading.remark)
    if reading.warning:
        warn(reading.warning)
    return reading


def _readings(
    name: str, headers: RawHeaders, stored: Array, unit: float, settings: PositionSettings
) -> Iterator[Reading]:
    """The declared reading, and then those that usual mistakes would make true."""
    scalars = headers["coordinate_scalar"]
    factor = settings.coordinate_scale or scalar_factor(scalars)
    scaled, whole = stored * factor, float((stored == stored.round()).all())
    step = whole * float(np.max(factor))
    code = int(np.median(headers["coordinate_units"]))
    if code in _ANGULAR:
        yield from _geographic(scaled, step, code, unit)
        yield Reading(
            scaled * unit,
            unit,
            warning=f"{name}: the coordinates are labelled as {_ANGULAR[code]} but cannot be; "
            "they were read as lengths.",
        )
    else:
        yield Reading(scaled * unit, unit, grain=step * unit)
    if settings.coordinate_scale is None:
        listed = ", ".join(f"{value:g}" for value in np.unique(scalars)[:3])
        for power in range(-4, 5):
            used = f"multiplied by {10.0**power:g}" if power else "taken as stored"
            yield Reading(
                stored * 10.0**power * unit,
                unit,
                warning=f"{name}: the coordinate scalar ({listed}) contradicts the offsets. It was ignored "
                f"and the coordinates were {used}, which makes them agree with the offsets.",
                scale=10.0**power,
                grain=whole * 10.0**power * unit,
            )
    for of_points, of_offsets in permutations(LENGTH):
        said = (
            f"{name}: by their ratio, the coordinates were read in {of_points} and the offsets in "
            f"{of_offsets}."
        )
        yield Reading(scaled * LENGTH[of_points], LENGTH[of_offsets], warning=said, grain=step)
    for other in _ANGULAR:
        yield from _geographic(scaled, step, other, unit)


def _geographic(scaled: Array, step: float, code: int, unit: float) -> Iterator[Reading]:
    longitude, latitude = in_degrees(scaled.real, code), in_degrees(scaled.imag, code)
    near = np.ptp((longitude - longitude.flat[0] + 180) % 360) < 30
    if np.abs(longitude).max() <= 360 and np.abs(latitude).max() < 89 and near:
        points, zone = to_utm(longitude, latitude)
        said = (
            f"The coordinates are geographic, in {_ANGULAR[code]}; they were projected to UTM {zone} (WGS "
            "84)."
        )
        grain = step * _ARC_SECOND * (3600 if code == DEGREES else 1)
        yield Reading(points, unit, remark=said, system=f"UTM ZONE {zone}, WGS 84", grain=grain)
