"""The processing line: a smooth path through the midpoints. A point is easting + i·northing, in metres."""

from dataclasses import dataclass, replace

import numpy as np

from vtiflow._runtime import Array, InputError, record, warn
from vtiflow.io.geometry import Positions
from vtiflow.io.seismic import RawHeaders

_CHORDS = 12
"""The line's bend is measured on up to this many chords."""
_SHORTEST_CHORD = 10
"""The least length of a chord in station intervals, so that the scatter of stations is not taken for a
bend."""
_STRAIGHT_DEG = 5.0
"""A line that bends by less than this many degrees is binned along a straight track."""
_ONLY_2D = "vtiflow images 2D lines: extract one line from it."
_CUBE_RATIO = 1.5
"""A stack is 3D if it has this many times more traces than it has inlines or crosslines."""


@dataclass(frozen=True)
class LinePath:
    """A path of straight pieces, which carries on past its ends."""

    nodes: Array
    """Points on the map."""

    @property
    def heading(self) -> complex:
        """The unit vector from the first node to the last."""
        return complex(np.sign(self.nodes[-1] - self.nodes[0]))

    def local(self, points: Array) -> Array:
        """Distance along the path + i·distance to its left."""
        piece = self._piece(points)
        starts, headings = self._pieces()
        return starts[piece] + (points - self.nodes[piece]) / headings[piece]

    def local_ends(self, source: Array, receiver: Array) -> tuple[Array, Array]:
        """As ``local``, for both ends of traces: each keeps its midpoint, its length and its azimuth."""
        middle = (source + receiver) / 2
        centre, arm = self.local(middle), (receiver - middle) / self._pieces()[1][self._piece(middle)]
        return centre - arm, centre + arm

    def on_map(self, local: Array) -> Array:
        starts, headings = self._pieces()
        piece = np.searchsorted(starts[1:], local.real)
        return self.nodes[piece] + (local - starts[piece]) * headings[piece]

    def _pieces(self) -> tuple[Array, Array]:
        """The distance at which each piece starts, and its heading."""
        steps = np.diff(self.nodes)
        return np.cumsum(np.abs(steps)) - np.abs(steps), np.sign(steps)

    def _piece(self, points: Array) -> Array:
        if len(self.nodes) == 2:
            return np.zeros(len(points), int)
        from scipy.spatial import KDTree  # slow to import, and a straight line does without it

        centres = (self.nodes[1:] + self.nodes[:-1]) / 2
        tree = KDTree(np.column_stack([centres.real, centres.imag]))
        return np.asarray(tree.query(np.column_stack([points.real, points.imag]))[1])


def fit_track(
    name: str, positions: Positions, cdp: Array, field_record: Array, max_bend_deg: float
) -> LinePath:
    """The midpoints' long axis, or a smooth path through them if the line is crooked.

    A 3D survey is refused, and so is a line whose heading strays over ``max_bend_deg`` from that axis.
    """
    track = _long_axis(positions, cdp, field_record)
    middle = (positions.source + positions.receiver) / 2
    shots, centres = track.local(np.unique(positions.source)), track.local(middle)
    guide = shots if np.ptp(shots.real) > 0.3 * np.ptp(centres.real) else centres
    bend = _bend(guide, _SHORTEST_CHORD * positions.interval)
    record(
        line_azimuth_deg=round((90 - np.angle(track.heading, deg=True)) % 360, 1),
        line_bend_deg=round(bend, 1),
    )
    if bend > _STRAIGHT_DEG:
        reach = np.percentile(np.abs(positions.receiver - positions.source), 95)
        path = _smooth_path(centres, max(reach / 8, 4 * positions.interval, np.ptp(centres.real) / 500))
        track = replace(track, nodes=track.on_map(path))
    _require_no_area(name, positions, track, centres)
    if bend > max_bend_deg:
        raise InputError(
            f"{name} is too crooked for 2D imaging: its heading strays {bend:.0f}° from straight. Split it "
            f"into straighter parts, or raise prepare.max_bend_deg (now {max_bend_deg:g})."
        )
    aside = np.abs(track.local(middle).imag)
    scatter = float(np.sqrt(np.mean(aside**2)))
    record(midpoint_scatter_rms_m=round(scatter, 2), midpoint_scatter_max_m=round(aside.max(), 2))
    if bend > _STRAIGHT_DEG:
        warn(
            f"The line is crooked: its heading strays {bend:.0f}° from straight. It was binned along a "
            f"smooth path, from which midpoints lie {scatter:.3g} m rms and up to {aside.max():.3g} m to "
            "the side. Dip across the line blurs the image as far as time processing cannot correct it."
        )
    return track


def _long_axis(positions: Positions, cdp: Array, field_record: Array) -> LinePath:
    """A straight track, pointing the way that CDP numbers grow, or else record numbers."""
    middle = (positions.source + positions.receiver) / 2
    spread = middle - middle.mean()
    arms = (positions.receiver - positions.source) / 2
    # The midpoints of only a few gathers show no direction, but their spreads do.
    vectors = spread if np.abs(spread).max() > 0.1 * np.abs(arms).max() else arms
    heading = np.exp(0.5j * np.angle(np.sum(vectors**2)))
    along = (spread / heading).real
    for numbers, least in ((cdp, 0.9), (field_record, 0.3)):
        if np.ptp(numbers) and np.ptp(along) > positions.grain:
            # The correlation is of ranks, so that a few wild numbers do not count.
            place, number = (np.searchsorted(np.sort(values), values) for values in (along, numbers))
            trend = np.ravel(np.corrcoef(place, number))[1]
            if abs(trend) > least:
                heading *= np.sign(trend)
                break
    return LinePath(middle.mean() + heading * max(np.ptp(along), positions.interval) * np.arange(2))


def _smooth_path(points: Array, width: float) -> Array:
    """Nodes of a curve through points that lie along the real axis.

    At each node a parabola is fitted to the points, under a Gaussian weight whose deviation is ``width``
    metres. Unlike a running mean, that neither cuts corners nor curls at the ends.
    """
    cell = ((points.real - points.real.min()) / (width / 4)).astype(int)
    count = np.bincount(cell)
    x, y = (np.bincount(cell, part)[count > 0] / count[count > 0] for part in (points.real, points.imag))
    knots = np.linspace(points.real.min(), points.real.max(), max(len(count), 3))
    across = np.empty(len(knots))
    for index, knot in enumerate(knots):
        # Across a gap in the line the weight widens, until it reaches points on both sides.
        distance = (x - knot) / max(width, 2 * np.abs(x - knot).min())
        weight = np.exp(-(distance**2) / 4)
        powers = np.vander(distance, 3) * weight[:, None]
        across[index] = np.linalg.solve(
            powers.T @ powers + np.diag([1e-2, 1e-6, 0]), powers.T @ (weight * y)
        )[2]
    from scipy.interpolate import CubicSpline

    dense = np.linspace(knots[0], knots[-1], 8 * len(knots))
    return dense + 1j * CubicSpline(knots, across)(dense)


def require_no_cube(name: str, headers: RawHeaders) -> None:
    """Refuse a stacked 3D volume, which its inline and crossline numbers show even without coordinates."""
    inlines, crosslines = (len(np.unique(headers[field])) for field in ("inline", "crossline"))
    nodes = len(np.unique(headers["inline"] + 1j * headers["crossline"]))
    stacked = not np.ptp(headers["offset"]) and (
        not headers["receiver_x"].any() or (headers["receiver_x"] == headers["source_x"]).all()
    )
    if stacked and nodes > _CUBE_RATIO * max(inlines, crosslines):
        raise InputError(
            f"{name} is a 3D survey of {inlines} inlines and {crosslines} crosslines. {_ONLY_2D}"
        )


def _require_no_area(name: str, positions: Positions, track: LinePath, centres: Array) -> None:
    source = np.round(track.local(positions.source) / positions.grain) * positions.grain
    receiver = track.local(positions.receiver)
    by_shot = np.lexsort((receiver.real, source))
    between_receivers = np.diff(receiver[by_shot])[np.diff(source[by_shot]) == 0]
    if any(_zigzags(steps, positions.interval) for steps in (np.diff(np.unique(source)), between_receivers)):
        raise InputError(
            f"{name} is a 3D survey, or a line that doubles back: its traces cover an area of "
            f"{np.ptp(centres.real):.0f} by {np.ptp(centres.imag):.0f} m. {_ONLY_2D}"
        )


def _zigzags(steps: Array, interval: float) -> bool:
    """Whether points taken in order along the line move more across it than along it."""
    across = np.abs(steps.imag)
    return len(steps) > 5 and bool(across.mean() > max(1.5 * np.abs(steps.real).mean(), interval / 5))


def _bend(points: Array, shortest_chord: float) -> float:
    """The largest angle in degrees between the axis and a chord through the points' running centre."""
    length = np.ptp(points.real)
    part = ((points.real - points.real.min()) // max(length / _CHORDS * 1.001, shortest_chord)).astype(int)
    count = np.bincount(part)
    full = np.flatnonzero(count >= 0.3 * np.median(count[count > 0]))
    centres = np.array([points[part == index].mean() for index in full])
    return float(np.abs(np.angle(np.diff(centres), deg=True)).max(initial=0))
