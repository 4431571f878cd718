"""Where each trace was shot and recorded, from whatever the headers hold."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from vtiflow._runtime import Array, InputError, doubt, groups, remark, warn
from vtiflow.io.geometry.coordinates import (
    LONGEST_OFFSET,
    Reading,
    map_points,
    sources_and_receivers,
    stored_points,
    unset,
)
from vtiflow.io.geometry.fixes import evened, is_constant, record_fixes, signed_offsets, towed, travelled
from vtiflow.io.geometry.spacing import station_interval
from vtiflow.io.seismic.fields import CDP_GATHERS
from vtiflow.io.seismic.files import RawHeaders, Seismic
from vtiflow.io.seismic.record_numbers import shots_in_order
from vtiflow.io.settings import PositionSettings

_PLACING = (
    "file", "record", "channel", "cdp", "offset", "coordinate_scalar", "coordinate_units",
    "source_x", "source_y", "receiver_x", "receiver_y", "cdp_x", "cdp_y", "uphole_time", "source_elevation",
)  # fmt: skip
_LAYOUT_FIX = (
    "Give --stations, or the layout: prepare.geometry (end_on, end_on_far_first or split), "
    "prepare.shot_spacing_m, prepare.receiver_spacing_m and prepare.near_offset_m"
)


@dataclass(frozen=True)
class Positions:
    """Where each trace was shot and recorded, as complex points easting + i·northing in metres."""

    rows: Array
    """The numbers of the traces that could be placed."""
    source: Array
    receiver: Array
    shot_record: Array
    """Equal for traces of one field record."""
    system: str = ""
    """The projection, if the headers held longitude and latitude."""
    scale: float | None = None
    """What stored coordinates were multiplied by, if their scalar was overruled."""

    @cached_property
    def interval(self) -> float:
        """The usual distance between receivers, in metres."""
        return station_interval(self.source, self.receiver)

    @property
    def grain(self) -> float:
        """The distance within which two points count as one place, in metres."""
        return self.interval / 25


def find_positions(seismic: Seismic, rows: Array, unit: float, settings: PositionSettings) -> Positions:
    """Place the sources and receivers of the traces of ``seismic`` that are numbered in ``rows``.

    ``unit`` is the headers' unit of length, in metres. ``settings`` overrule what the headers say.
    """
    name = seismic.name
    headers = {field: seismic.headers[field][rows] for field in _PLACING} | {"row": rows}
    source, receiver = stored_points(headers, "source"), stored_points(headers, "receiver")
    gaps = unset(np.array([source, receiver]))
    paired = not gaps.all(1).any() and (source != receiver).any()
    if found := _from_fixes(seismic, headers, unit, settings):
        headers, reading = found
    elif settings.geometry not in (None, "coordinates", "offsets"):
        reading = Reading(_from_layout(name, seismic.headers, rows, settings), unit)
    elif paired and settings.geometry != "offsets" and _spread_out(source, receiver, headers):
        lacking = gaps.any(0) | ((source == 0) & (receiver == 0) & (headers["offset"] != 0))
        headers = _without(name, headers, lacking, "have no coordinates")
        interval = float(np.median(seismic.headers["interval"][rows])) / 1e6
        reading, contradicted = sources_and_receivers(
            name, headers, unit, interval, seismic.samples, settings
        )
        headers = _without(name, headers, contradicted, "have coordinates that contradict their offset")
        reading = replace(reading, points=reading.points[:, ~contradicted])
        if settings.geometry is None:
            reading = _mended_by_offsets(headers, reading)
    else:
        headers, reading = _from_offsets(name, headers, unit, settings)
    points = reading.points
    if (longest := np.abs(points[1] - points[0]).max()) > LONGEST_OFFSET:
        raise InputError(
            f"{name}: an offset of {longest:.0f} m is past the limit of {LONGEST_OFFSET:.0f} m. Check "
            "prepare.units, prepare.coordinate_scale and prepare.header_bytes."
        )
    record = np.unique(headers["record"] + 1j * headers["file"], return_inverse=True)[1]
    return Positions(headers["row"], points[0], points[1], record, reading.system, reading.scale)


def _from_fixes(
    seismic: Seismic, headers: RawHeaders, unit: float, settings: PositionSettings
) -> tuple[RawHeaders, Reading] | None:
    """Sources at each record's one fix, and receivers by offset or by the layout; None without such fixes."""
    name, laid_out = seismic.name, settings.geometry not in (None, "coordinates", "offsets")
    if settings.shot_spacing_m or settings.geometry == "offsets":
        return None
    if laid_out:
        stored = stored_points(headers, "source")
        fixes = stored if is_constant(stored, headers["record"]) and (stored != stored[0]).any() else None
    else:
        fixes = record_fixes(name, headers, seismic.files[0].header["sorting"] == CDP_GATHERS)
    if fixes is None:
        return None
    if laid_out:
        ends = _from_layout(
            name, seismic.headers, headers["row"], settings.model_copy(update={"shot_spacing_m": 1})
        )
        headers = headers | {"offset": (ends[1] - ends[0]).real / unit, "cdp": np.zeros(len(fixes))}
    elif not headers["offset"].any():
        if len(fixes) < 2 * len(np.unique(headers["record"])):
            return None
        raise InputError(
            f"{name} has one position for each record, and no offsets. Give the spread in prepare.geometry "
            "(end_on, end_on_far_first or split), prepare.receiver_spacing_m and prepare.near_offset_m."
        )
    placed = ~unset(fixes)
    kept = {field: values[placed] for field, values in headers.items()}
    reading = map_points(name, kept, fixes[placed], unit, settings)
    points = evened(reading.points, kept["record"], reading.grain)
    if not np.ptp(np.abs(points - points[0])):
        return None
    if (offset := signed_offsets(name, kept, travelled(points, kept["record"]), unit)) is None:
        doubt(
            f"{name}: its source coordinates are not to the scale of its offsets and CDP numbers, which were "
            "used. If those are right, set prepare.geometry=offsets; if not, check prepare.units."
        )
        return None
    remark(
        "Each record has one position. It was taken as the source's, and the receivers were placed by offset."
    )
    headers = _without(name, headers, ~placed, "have no coordinates")
    return headers, replace(reading, points=towed(points, kept["record"], offset))


def _mended_by_offsets(headers: RawHeaders, reading: Reading) -> Reading:
    """Positions rebuilt from the sources and the offsets, where the coordinates are rounded more coarsely."""
    source, receiver = reading.points
    size, record = np.abs(headers["offset"]) * reading.offset_unit, headers["record"]
    if (
        reading.grain < 2 * reading.offset_unit
        or not size.any()
        or not is_constant(source, record)
        or (source == source[0]).all()
    ):
        return reading
    remark(f"The coordinates are rounded to {reading.grain:.2g} m, so the receivers were placed by offset.")
    ends = travelled(np.r_[source, receiver], np.r_[record, record]).reshape(2, -1)
    # One rounded position may lie on the wrong side of its source, but those of a channel do not on average.
    channel = np.unique(headers["channel"] + 1j * headers["offset"], return_inverse=True)[1]
    ahead = np.bincount(channel, ends[1] - ends[0])[channel] > 0
    return replace(
        reading, points=towed(evened(source, record, reading.grain), record, np.where(ahead, size, -size))
    )


def _spread_out(source: Array, receiver: Array, headers: RawHeaders) -> bool:
    """Whether both ends have coordinates: one end at zero throughout can only be a single gather."""
    lone = len(np.unique(headers["record"])) == 1 and headers["offset"].any()
    return bool((source.any() and receiver.any()) or lone)


def _without(name: str, headers: RawHeaders, bad: Array, why: str) -> RawHeaders:
    if not bad.any():
        return headers
    said = f"{name}: {bad.sum()} of {len(bad)} live traces {why}, first trace {headers['row'][bad][0] + 1}."
    if bad.mean() > 0.25:
        raise InputError(f"{said} Repair the headers, or set prepare.geometry to offsets or to coordinates.")
    warn(f"{said} They were dropped.")
    return {field: values[~bad] for field, values in headers.items()}


def _from_offsets(
    name: str, headers: RawHeaders, unit: float, settings: PositionSettings
) -> tuple[RawHeaders, Reading]:
    """Sources and receivers either side of midpoints that CDP coordinates or CDP numbers give."""
    one_each = len(np.unique(headers["cdp"])) == len(headers["cdp"])
    if not np.ptp(headers["offset"]) and (one_each or abs(headers["offset"][0]) <= 1):
        if abs(headers["offset"][0]) > 1:
            doubt(
                f"{name} has one trace a CDP, all at one offset; it was read as a stack, at zero offset. If "
                "it is one, set prepare.header_bytes.offset=0."
            )
        headers = headers | {"offset": np.zeros(len(headers["offset"]))}
    source, receiver = stored_points(headers, "source"), stored_points(headers, "receiver")
    stacked = not headers["offset"].any()
    middles = [stored_points(headers, "cdp")] + [source] * bool(stacked or (source == receiver).all())
    stored = next((points for points in middles if (points != points[0]).any()), None)
    if stored is None and not stacked and settings.shot_spacing_m:
        headers = headers | {"record": shots_in_order(name, headers)}
    if stored is not None and not (settings.geometry == "offsets" and settings.cmp_spacing_m):
        placed = ~unset(stored)
        headers = _without(name, headers, ~placed, "have no coordinates")
        reading = map_points(name, headers, stored[placed], unit, settings)
        middle = reading.points
        numbers = [headers[field] for field in ("cdp", "record", "row")]
        if stacked and (one_each or not np.ptp(numbers[0])):
            number = next(each for each in numbers if len(np.unique(each)) == len(each))
            middle = evened(middle, number, reading.grain, pings=True)
        low, high = np.argmin(headers["cdp"]), np.argmax(headers["cdp"])
        chord = middle[high] - middle[low] or middle[np.argmax(np.abs(middle - middle[0]))] - middle[0]
        heading = chord / abs(chord)
        along = ((middle - middle[0]) / heading).real
    elif stacked and len(source) > 1 and not (one_each and settings.cmp_spacing_m):
        raise InputError(
            f"{name} has no offsets and no coordinates. {_LAYOUT_FIX}. For a stack, set "
            "prepare.cmp_spacing_m. If the values are in other bytes, set prepare.header_bytes."
        )
    elif settings.shot_spacing_m and np.ptp(headers["record"]):
        shot = (headers["record"] - headers["record"].min()) * settings.shot_spacing_m
        offset = headers["offset"] * unit
        remark("Sources were placed by record number and prepare.shot_spacing_m, and receivers by offset.")
        if (offset >= 0).all() or (offset <= 0).all():
            offset = -np.abs(offset)
        return headers, Reading(np.array([shot, shot + offset], complex), unit)
    else:
        counted = _counted_evenly(headers["cdp"])
        along = (counted - counted.min()) * _cdp_spacing(name, headers | {"cdp": counted}, unit, settings)
        middle, heading = along.astype(complex), 1.0
        reading = Reading(middle, unit)
    half = _signed(headers["offset"] * unit, along, headers["record"]) / 2 * heading
    return headers, replace(reading, points=np.array([middle - half, middle + half]))


def _counted_evenly(cdp: Array) -> Array:
    """The CDP numbers, or a count of bins where they are rounded distances such as 12, 25, 37, 50."""
    numbers, group = np.unique(cdp, return_inverse=True)
    steps = np.diff(numbers)
    if len(steps) < 4 or steps.min() < 2 or np.gcd.reduce(steps.astype(np.int64)) > 1:
        return cdp
    usual = steps[steps <= steps.min() + 1].mean()
    bins = np.rint(steps / usual)
    if np.abs(steps - bins * usual).max() > 1:
        return cdp
    return np.asarray(np.concatenate([[1.0], 1 + np.cumsum(bins)])[group])


def _cdp_spacing(name: str, headers: RawHeaders, unit: float, settings: PositionSettings) -> float:
    """Metres from one CDP number to the next: along a shot record, half the change in offset."""
    cdp, size, record = headers["cdp"], np.abs(headers["offset"]) * unit, headers["record"]
    numbers = np.unique(cdp)
    if len(numbers) == 1 and (cdp[0] or len(np.unique(headers["offset"])) == len(cdp)):
        remark("The file has one CDP number and no coordinates to tell its traces apart: it is one gather.")
        return 0.0
    if len(numbers) > 1 and settings.cmp_spacing_m:
        remark("The file has no coordinates; traces were placed by CDP number and prepare.cmp_spacing_m.")
        return settings.cmp_spacing_m / float(np.gcd.reduce(np.diff(numbers).astype(np.int64)))
    order = np.lexsort((cdp, record))
    pairs = (np.diff(record[order]) == 0) & (np.diff(cdp[order]) > 0)
    moves, steps = np.abs(np.diff(size[order]))[pairs] / 2, np.diff(cdp[order])[pairs]
    if pairs.mean() > 0.5 and (usual := np.median(moves / steps)) > 0:
        regular = np.abs(moves / steps - usual) < 0.1 * usual
        if regular.mean() > 0.7:
            spacing = float(moves[regular].sum() / steps[regular].sum())
            remark(
                f"The file has no coordinates; its offsets show that CDP numbers are {spacing:.4g} m apart."
            )
            return spacing
    raise InputError(
        f"{name} has offsets but no coordinates, and nothing in it fixes the distance along the line. "
        f"Set prepare.{'cmp_spacing_m' if len(numbers) > 1 else 'shot_spacing_m'}."
    )


def _signed(offset: Array, along: Array, record: Array) -> Array:
    """Offsets with the signs that put each record's source in one place, where there are such signs."""
    signed = offset.copy()
    for rows in groups(record):
        half, middle = np.abs(offset[rows]) / 2, along[rows]
        far = np.argmax(half)
        sources = middle[far] + np.array([[-1], [1]]) * half[far]
        misfit = np.abs(np.abs(middle - sources) - half).mean(1)
        if misfit.min() < 0.2 * misfit.max():
            signed[rows] = 2 * np.copysign(half, middle - sources[np.argmin(misfit)])
    return signed


def _from_layout(name: str, headers: RawHeaders, rows: Array, settings: PositionSettings) -> Array:
    """A regular layout. Dead traces hold their channel's place; auxiliary traces do not."""
    shot_step, step, near = settings.shot_spacing_m, settings.receiver_spacing_m, settings.near_offset_m
    seismic = np.isin(headers["trace_code"], (2, 3, *headers["trace_code"][rows]))
    record, channel = headers["record"], headers["channel"]
    if settings.channels:
        record, channel = _counted(headers, seismic, settings.channels)
        if seismic.sum() % settings.channels:
            raise InputError(
                f"{name}: its {seismic.sum()} seismic traces are not whole shots of {settings.channels}. "
                "Correct prepare.channels."
            )
    elif len(np.unique(record[rows] + 1j * channel[rows])) < len(rows):
        raise InputError(
            f"{name}: record and channel numbers do not tell its traces apart. Set prepare.channels."
        )
    record, channel = record[rows] - record[seismic].min(), channel - channel[seismic].min()
    if step is None or near is None or (not shot_step and record.any()):
        raise InputError(f"{name}: the layout is incomplete. {_LAYOUT_FIX}.")
    last, channel = channel[seismic].max(), channel[rows]
    if settings.geometry == "split":
        from_centre = channel - last / 2
        offset = np.sign(from_centre) * (near + step * np.maximum(np.ceil(np.abs(from_centre)) - 1, 0))
        if last % 2 == 0 and near == 0:
            offset = from_centre * step
    else:
        offset = -near - step * (channel if settings.geometry == "end_on" else last - channel)
    remark(f"Traces were placed by the regular {settings.geometry} layout in the settings.")
    source = record * (shot_step or 0.0)
    return np.array([source, source + offset], complex)


def _counted(headers: RawHeaders, seismic: Array, channels: int) -> tuple[Array, Array]:
    """Shots and channels by count, with the files in the order of their record numbers."""
    file = headers["file"].astype(int)
    first = headers["record"][np.searchsorted(file, np.arange(file[-1] + 1))]
    order = np.argsort(first[file], kind="stable")
    record, channel = np.divmod((np.cumsum(seismic[order]) - 1)[np.argsort(order)], channels)
    steps = np.diff(np.sort(first)).astype(int)
    if len(steps) and steps.all() and (np.bincount(file, seismic) == channels).all():
        record = first[file] / np.gcd.reduce(steps)  # a missing file leaves its gap
    return record, channel
