"""From raw headers to a binned line's headers and survey."""

from dataclasses import dataclass, fields, replace

import numpy as np

from vtiflow._runtime import Array, doubt, record, remark, warn
from vtiflow.data import Axis, Headers, Survey
from vtiflow.io import LENGTH
from vtiflow.io.geometry import Positions, find_positions
from vtiflow.io.seismic import Seismic
from vtiflow.processing.preparation.bins import Bins, bin_traces
from vtiflow.processing.preparation.blows import Blows, merge_blows
from vtiflow.processing.preparation.header_statics import header_statics
from vtiflow.processing.preparation.settings import LineSettings
from vtiflow.processing.preparation.shot_point_numbers import shot_points
from vtiflow.processing.preparation.surface import (
    at_sea,
    heights,
    is_marine,
    on_land,
    sea_floor_static,
    water_depths,
)
from vtiflow.processing.preparation.track import LinePath, fit_track, require_no_cube

_LOCAL_COORDINATES = 1e5
"""Coordinates under this many metres, on the x axis, are distances along the line and not map positions."""
_MOST_EMPTY = 0.2
"""If more than this share of the bins are empty, a warning suggests larger ones."""


@dataclass(frozen=True)
class Geometry:
    """A line's headers and survey, and how its traces are made from those of the files."""

    rows: Array
    """The number in the files of each trace of the line."""
    headers: Headers
    survey: Survey
    blows: Blows
    static: Array
    """The seconds by which each trace is to be delayed."""
    on_map: Array
    """``[source or receiver, trace]``, as easting + i·northing in metres."""


def build_geometry(
    seismic: Seismic, live: Array, interval: float, units: str, settings: LineSettings, surveyed: bool
) -> Geometry:
    """Place and bin the ``live`` traces. They are ``surveyed`` if stations gave their headers.

    ``interval`` is the sample interval in seconds, or zero if it is not known.
    """
    require_no_cube(seismic.name, seismic.headers)
    positions = find_positions(seismic, live, LENGTH[units], settings)
    if seismic.files[0].kind == "SEG-2" and not surveyed and settings.geometry is None:
        doubt(
            f"{seismic.name}: positions were taken from its headers, where crews seldom keep them up to "
            "date. Give --stations; or check them on the map of vtiflow inspect, and set "
            "prepare.geometry=coordinates."
        )
    how = settings.repeated_blows or ("sum" if surveyed else "keep")
    records, polarity = (seismic.headers[name][positions.rows] for name in ("record", "polarity"))
    positions, blows = merge_blows(positions, records, polarity, how)
    found = as_recorded = heights(seismic, positions, LENGTH[units])
    if exchanged := _are_receiver_gathers(positions):
        remark("Each record has one receiver and many sources; the two were exchanged, by reciprocity.")
        positions = replace(positions, source=positions.receiver, receiver=positions.source)
        for name in ("elevation", "datum"):
            found = found | {
                f"source_{name}": found[f"receiver_{name}"],
                f"receiver_{name}": found[f"source_{name}"],
            }
    cdp = seismic.headers["cdp"][positions.rows]
    records, grain = seismic.headers["record"][positions.rows], positions.grain
    track = fit_track(seismic.name, positions, cdp, records, settings.max_bend_deg)
    source, receiver = track.local_ends(positions.source, positions.receiver)
    bins = bin_traces(seismic.name, source, receiver, cdp, settings.cmp_spacing_m, positions.interval)
    points = _bins_on_map(bins, (source + receiver).imag / 2, track)
    # A line given along one axis near its origin keeps those distances; any other starts at zero.
    own = (
        np.abs(points.imag).max() < 1e-3
        and track.heading.real > 0
        and np.abs(points.real).max() < _LOCAL_COORDINATES
    )
    x = Axis(float(_rounded(points.real[0], grain)) + 0.0 if own else 0.0, bins.step, len(bins.cdp))
    # The true distance, which projection would shorten on a feathered or crooked line.
    offset = np.copysign(np.abs(receiver - source), (receiver - source).real)
    source_x, receiver_x, shot = _ends(
        x.start + bins.midpoint, offset, track.local(positions.source).real, grain
    )
    marine = settings.marine
    if marine is None:
        loudest = interval * seismic.headers["loudest"][positions.rows]
        marine = is_marine(seismic, as_recorded, offset, positions.interval, loudest)
    if not marine:
        found = on_land(seismic.name, found, source_x, receiver_x)
    found, static, on_datum = header_statics(seismic, positions.rows, found, settings.header_statics)
    if marine and not on_datum and offset.any():
        lift = sea_floor_static(seismic, as_recorded, settings.marine_receivers)
        lifted = "source_elevation" if exchanged else "receiver_elevation"
        static, found = static + lift, found | {lifted: found[lifted] * (lift == 0)}
    found = at_sea(found) if marine else found
    kept = {field.name: found[field.name] for field in fields(Headers) if field.name in found}
    kept |= {name: seismic.headers[name][positions.rows].astype(int) for name in ("record", "channel")}
    if (aside := (source + receiver).imag / 2).std() > grain:
        along = track.local(positions.receiver).real
        kept |= {"aside": aside, "station_x": along + np.median(receiver_x - along)}
    headers = Headers(bins.index, shot, source_x, receiver_x, **kept)
    survey = Survey(
        x,
        bins.cdp,
        points.real,
        points.imag,
        marine,
        float(np.abs(headers.offset).max()),
        statics_applied=on_datum,
        shot_point=shot_points(seismic, positions.rows, headers, x),
        coordinate_system=settings.coordinate_system or positions.system or seismic.coordinate_system,
        map_in_feet=settings.map_units == "feet",
        water_depth=water_depths(as_recorded, source_x, x) if marine else None,
        renumbered=bins.renumbered,
    )
    order = np.lexsort((positions.shot_record, shot, offset > 0, _offset_rank(offset, grain), bins.index))
    blows = replace(blows, into=np.argsort(order)[blows.into])
    on_map = np.array([positions.source, positions.receiver])[:, order]
    geometry = Geometry(positions.rows[order], headers[order], survey, blows, static[order], on_map)
    _report_geometry(geometry, grain)
    return geometry


def _are_receiver_gathers(positions: Positions) -> bool:
    """Whether each record is a common-receiver gather, so that sources and receivers must be exchanged."""

    def places(points: Array) -> int:
        cells = np.round(points / positions.grain)
        return 1 + int(np.count_nonzero(np.diff(cells[np.lexsort((cells, positions.shot_record))])))

    records = positions.shot_record.max() + 1
    return bool(places(positions.receiver) <= records and places(positions.source) > 2 * records)


def _bins_on_map(bins: Bins, across: Array, track: LinePath) -> Array:
    """Bin centres: on the straight track, or amid their midpoints where those stray from it."""
    fold = np.bincount(bins.index, minlength=len(bins.cdp))
    filled = np.flatnonzero(fold)
    aside = np.interp(np.arange(len(fold)), filled, np.bincount(bins.index, across)[filled] / fold[filled])
    return track.on_map(bins.along + 1j * aside * (np.abs(aside).max() > bins.step))


def _rounded(metres: Array, grain: float) -> Array:
    """To the millimetre, or finer on a line of small ``grain``."""
    return np.round(metres, max(3, 3 - round(np.log10(grain))))


def _offset_rank(offset: Array, grain: float) -> Array:
    """Numbers that grow with absolute offset, and are equal where offsets differ only by rounding."""
    return np.round(np.abs(offset) / (grain / 10))


def _ends(midpoint: Array, offset: Array, along: Array, grain: float) -> tuple[Array, Array, Array]:
    """Each trace's source and receiver position, and its shot, given the sources' places on the track."""
    order = np.argsort(along, kind="stable")
    shot = np.empty(len(along), int)
    shot[order] = np.cumsum(np.diff(along[order], prepend=along[order[0]]) > grain / 4)
    source = midpoint - offset / 2
    mean = (np.bincount(shot, source) / np.bincount(shot))[shot]
    # Rounded coordinates leave a shot's traces centimetres apart; later steps count on one position.
    if np.abs(source - mean).max() < grain:
        source = mean
    return _rounded(source, grain), _rounded(source + offset, grain), shot


def _report_geometry(geometry: Geometry, grain: float) -> None:
    headers, survey = geometry.headers, geometry.survey
    fold, size = np.bincount(headers.cmp), np.abs(headers.offset)
    digits = max(1, 1 - round(np.log10(grain)))
    record(
        live_traces=len(headers),
        shots=int(headers.shot.max()) + 1,
        cmps=survey.x.size,
        first_cdp=survey.cdp[0],
        last_cdp=survey.cdp[-1],
        cmp_spacing_m=survey.x.step,
        max_fold=fold.max(),
        min_offset_m=round(size.min(), digits),
        max_offset_m=round(size.max(), digits),
        marine=survey.marine,
    )
    if size.max() < grain:
        warn("Every offset is zero: this is a stack, so moveout can give neither velocity nor anisotropy.")
    elif survey.x.size == 1:
        warn("The file is a single CMP gather: it gives velocities at one place, and no image.")
    elif fold.max() == 1:
        warn("No CMP has more than one trace, so velocities cannot be picked. Give more shots of the line.")
    if (fold == 0).mean() > _MOST_EMPTY:
        warn(
            f"{(fold == 0).sum()} of {len(fold)} bins are empty. A larger prepare.cmp_spacing_m may suit "
            "the line."
        )
    repeats = len(headers) - len(np.unique(headers.shot + 1j * np.round(headers.receiver_x / (grain / 10))))
    if repeats:
        warn(
            f"{repeats} traces repeat another's source and receiver positions. All were kept; "
            "prepare.repeated_blows sums or subtracts them."
        )
