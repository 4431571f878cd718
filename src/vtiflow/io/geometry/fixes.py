"""Geometry from navigation fixes: one position a record, often rounded, and an offset for each channel."""

import numpy as np

from vtiflow._runtime import Array, doubt, remark
from vtiflow.io.geometry.coordinates import stored_points
from vtiflow.io.seismic.files import RawHeaders

_FINE = 20
"""Rounding does not matter if it is this many times finer than the step from one fix to the next."""
_FEWEST_SMOOTHED = 21
"""A straight line through so many fixes leaves a fifth of their rounding, and follows a boat's turns."""


def is_constant(values: Array, group: Array) -> bool:
    """Whether there are several groups, and each has one value."""
    _, first, of_group = np.unique(group, return_index=True, return_inverse=True)
    return len(first) > 1 and bool((values == values[first][of_group]).all())


def record_fixes(name: str, headers: RawHeaders, sorted_by_cdp: bool) -> Array | None:
    """The stored coordinates, if they are only the boat's or the source's, and not those of midpoints."""
    source, receiver, middle = (stored_points(headers, end) for end in ("source", "receiver", "cdp"))
    fix, record, cdp = source if source.any() else receiver, headers["record"], headers["cdp"]
    two_ends = source.any() and receiver.any() and (source != receiver).any()
    if two_ends or (fix == fix[0]).all() or (middle.any() and not is_constant(middle, record)):
        return None
    by_record, by_cdp = is_constant(fix, record), is_constant(fix, cdp)
    if not (by_record and by_cdp) or sorted_by_cdp:
        if (
            not (by_record or by_cdp or sorted_by_cdp or np.ptp(cdp))
            and np.ptp(headers["offset"])
            and (source == receiver).all()
        ):
            doubt(
                f"{name}: sources and receivers have the same coordinates, which were taken as midpoints. If "
                "they are the boat's, say where the shots are numbered, in prepare.header_bytes.record."
            )
        return fix if by_record and not by_cdp else None
    if is_constant(headers["offset"], record):
        return None
    # Every shot has the same offsets, whereas neighbouring CMP gathers share few and taper at the ends.
    same_spread = is_constant(headers["offset"], headers["channel"])
    doubt(
        f"{name}: sources and receivers have the same coordinates, one pair for each record and CDP number. "
        f"They were taken as {'the source' if same_spread else 'the midpoint'}'s. In prepare.header_bytes, "
        "set cdp to 0 if the records are shots, or record to 0 if they are CMP gathers."
    )
    return fix if same_spread else None


def evened(fixes: Array, number: Array, grain: float, pings: bool = False) -> Array:
    """Fixes without the stairs of their rounding to ``grain`` metres. ``number`` counts them along the line.

    Single ``pings`` may also come faster than the navigation, so that they repeat its last fix.
    """
    count, first, place = np.unique(number, return_index=True, return_inverse=True)
    points = fixes[first]
    length = abs(points[-1] - points[0])
    if len(points) < 5 or np.abs(np.diff(points)).sum() > 2 * length or not length:
        return fixes
    count = (count - count[0]) / np.diff(count).min()
    count = count if count[-1] < 10 * len(count) else np.arange(len(count))
    step = length / count[-1]
    fresh = np.flatnonzero(np.r_[True, np.diff(points) != 0])
    if pings and len(fresh) < 0.9 * len(points) and np.median(np.abs(np.diff(points[fresh]))) > 2 * grain:
        remark(f"The {len(points)} traces share {len(fresh)} fixes, and were spaced evenly between them.")
        speed = (points[fresh[-1]] - points[0]) / count[fresh[-1]]
        points = np.interp(count, count[fresh], points[fresh]) + speed * (count - count[fresh[-1]]).clip(0)
    if grain * _FINE > step and np.abs(np.diff(np.diff(points) / np.diff(count))).max() > 1e-6 * step:
        from scipy.signal import savgol_filter  # slow to import, and seldom needed here

        remark(f"The fixes are rounded to {grain:.2g} m, and were smoothed along the line within that.")
        every = np.arange(np.ceil(count[-1]) + 1)
        filled, window = (
            np.interp(every, count, points),
            min(max(_FEWEST_SMOOTHED, int(8 * grain / step)), len(every)),
        )
        east, north = savgol_filter([filled.real, filled.imag], window - 1 + window % 2, 1)
        shift = np.interp(count, every, east + 1j * north) - points
        points = points + shift * grain / np.maximum(np.abs(shift), grain)
    return np.asarray(points[place])


def travelled(fixes: Array, record: Array) -> Array:
    """Each fix's distance along the line's axis, in the direction in which the records were shot."""
    spread = fixes - fixes.mean()
    along = (spread * np.exp(-0.5j * np.angle(np.sum(spread**2)))).real
    return np.asarray(along if along @ (record - record.mean()) >= 0 else -along)


def towed(fixes: Array, record: Array, offset: Array) -> Array:
    """``[source or receiver, trace]`` for sources at the ``fixes``. Positive offsets lie ahead, in metres.

    The spread is straight, and lies along the track that the source has covered or is about to cover.
    """
    along = travelled(fixes, record)
    knots, first = np.unique(along, return_index=True)
    reach = min(max(np.abs(offset).max(), 10 * np.diff(knots).mean()), np.ptp(knots))
    start = np.clip(along - reach * (offset < 0), knots[0], knots[-1] - reach)
    heading = np.interp(start + reach, knots, fixes[first]) - np.interp(start, knots, fixes[first])
    return np.array([fixes, fixes + offset * np.sign(heading)])


def signed_offsets(name: str, headers: RawHeaders, along: Array, unit: float) -> Array | None:
    """Offsets in metres, positive ahead of sources that have travelled ``along`` the line.

    The result is None if the CDP numbers show that the coordinates and the offsets are not to one scale.
    """
    offset, cdp = headers["offset"] * unit, headers["cdp"]
    split = offset.min() < 0 < offset.max()
    offset = offset if split else -np.abs(offset)
    if np.ptp(cdp) and not is_constant(cdp, headers["record"]):
        # A midpoint moves as far as its source does, and half as far as its receiver.
        by_source, by_offset, _ = np.linalg.lstsq(np.c_[along, offset / 2, np.ones(len(cdp))], cdp)[0]
        fits = abs(abs(by_offset) - abs(by_source)) < 0.1 * abs(by_source)
        return offset * np.sign(by_source * by_offset) if fits else None
    if (
        not split
        and (headers["offset"] > 0).any()
        and (headers["uphole_time"].any() or np.ptp(headers["source_elevation"]))
    ):
        doubt(
            f"{name} has coordinates for its sources only, and the receivers were put behind them, as at "
            "sea. If the spread lay ahead, give --stations."
        )
    return np.asarray(offset)
