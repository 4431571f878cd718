"""From the map to one axis: a straight line through the survey. A point is easting + i·northing."""

from dataclasses import dataclass

import numpy as np

from vtiflow.core._axis import Array
from vtiflow.core._errors import InputError
from vtiflow.core._notes import record, warn
from vtiflow.io._positions import Positions
from vtiflow.io._seismic import RawHeaders

_CHORDS, _SHORTEST_CHORD = 12, 250.0
_ONLY_2D = "vtiflow images 2D lines: extract one line from it."


@dataclass(frozen=True)
class Track:
    origin: complex
    heading: complex
    """A unit vector."""

    def local(self, points: Array) -> Array:
        """Distance along the line + i·distance to its left."""
        return (points - self.origin) / self.heading

    def on_map(self, local: Array) -> Array:
        return self.origin + local * self.heading


def fit_track(positions: Positions, cdp: Array, field_record: Array) -> Track:
    """The midpoints' long axis, pointing the way that CDP numbers grow, or else record numbers."""
    middle = (positions.source + positions.receiver) / 2
    spread = middle - middle.mean()
    arms = (positions.receiver - positions.source) / 2
    # The midpoints of a few gathers have no direction; their spreads do.
    vectors = spread if np.abs(spread).max() > 0.1 * np.abs(arms).max() else arms
    heading = np.exp(0.5j * np.angle(np.sum(vectors**2)))
    along = (spread / heading).real
    for numbers, least in ((cdp, 0.9), (field_record, 0.3)):
        if np.ptp(numbers) and np.ptp(along) > 1:
            # By rank, so that a few wild numbers do not count.
            place, number = (np.searchsorted(np.sort(values), values) for values in (along, numbers))
            trend = np.ravel(np.corrcoef(place, number))[1]
            if abs(trend) > least:
                return Track(middle.mean(), heading * np.sign(trend))
    return Track(middle.mean(), heading)


def require_no_cube(name: str, headers: RawHeaders) -> None:
    """Refuse a stacked 3D volume, which its inline and crossline numbers show even without coordinates."""
    inlines, crosslines = (len(np.unique(headers[field])) for field in ("inline", "crossline"))
    nodes = len(np.unique(headers["inline"] + 1j * headers["crossline"]))
    stacked = not np.ptp(headers["offset"]) and (
        not headers["receiver_x"].any() or (headers["receiver_x"] == headers["source_x"]).all()
    )
    if stacked and nodes > 1.5 * max(inlines, crosslines):
        raise InputError(
            f"{name} is a 3D survey of {inlines} inlines and {crosslines} crosslines. {_ONLY_2D}"
        )


def require_2d(name: str, positions: Positions, track: Track, max_bend_deg: float) -> None:
    """Refuse a 3D survey, or a line too crooked to image in one plane."""
    source, receiver = track.local(positions.source), track.local(positions.receiver)
    middle = (source + receiver) / 2
    shots = np.unique(source.round())
    by_shot = np.lexsort((receiver.real, source.round()))
    between_receivers = np.diff(receiver[by_shot])[np.diff(source.round()[by_shot]) == 0]
    if _zigzags(np.diff(shots)) or _zigzags(between_receivers):
        raise InputError(
            f"{name} is a 3D survey: its traces cover an area of {np.ptp(middle.real):.0f} by "
            f"{np.ptp(middle.imag):.0f} m. {_ONLY_2D}"
        )
    bend = _bend(shots if np.ptp(shots.real) > 0.3 * np.ptp(middle.real) else middle)
    stray = float(np.abs(middle.imag).max())
    record(
        line_azimuth_deg=round((90 - np.angle(track.heading, deg=True)) % 360, 1),
        line_bend_deg=round(bend, 1),
    )
    said = f"its heading strays {bend:.0f}° from straight, and its midpoints up to {stray:.0f} m to the side"
    if bend > max_bend_deg:
        raise InputError(
            f"{name} is too crooked for 2D imaging: {said}. Split it into straight parts, or raise "
            f"prepare.max_bend_deg (now {max_bend_deg:g})."
        )
    if bend > 5:
        warn(
            f"The line is crooked: {said}. It was imaged as if straight, so dip across it will blur the "
            "image."
        )


def _zigzags(steps: Array) -> bool:
    """Whether points taken in order along the line move more across it than along it."""
    across = np.abs(steps.imag)
    return len(steps) > 5 and bool(across.mean() > max(1.5 * np.abs(steps.real).mean(), 5.0))


def _bend(points: Array) -> float:
    """The largest angle in degrees between the axis and a chord through the points' running centre."""
    length = np.ptp(points.real)
    part = ((points.real - points.real.min()) // max(length / _CHORDS * 1.001, _SHORTEST_CHORD)).astype(int)
    count = np.bincount(part)
    full = np.flatnonzero(count >= 0.3 * np.median(count[count > 0]))
    centres = np.array([points[part == index].mean() for index in full])
    return float(np.abs(np.angle(np.diff(centres), deg=True)).max(initial=0))
