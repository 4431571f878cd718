"""Trace headers with the surveyor's geometry in place of their own."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from vtiflow._runtime import Array, InputError, PathLike, remark, warn
from vtiflow.io.geometry.metres_or_feet import declared_units
from vtiflow.io.geometry.sps import is_sps, read_sps
from vtiflow.io.geometry.station_table import read_station_tables
from vtiflow.io.geometry.stations import Stations, find
from vtiflow.io.seismic.fields import TRACE_FIELDS
from vtiflow.io.seismic.files import RawHeaders, Seismic, scalar_factor
from vtiflow.io.seismic.layout.file_header import blank_file_header
from vtiflow.io.seismic.layout.traces import FileLayout, Run
from vtiflow.io.seismic.timing import header_seconds
from vtiflow.io.settings import UnitSettings
from vtiflow.io.tables.text import file_size, read_text
from vtiflow.io.units import LENGTH

_SHARED = ("x", "y", "elevation", "static", "datum")
_OF_SOURCES = {name: f"source_{name}" for name in (*_SHARED, "depth", "point")} | {
    "uphole": "uphole_time",
    "water_depth": "water_depth",
    "polarity": "polarity",
}
_OF_RECEIVERS = {name: f"receiver_{name}" for name in (*_SHARED, "water_depth")}
_HEIGHTS = (
    "source_elevation", "receiver_elevation", "source_depth", "water_depth", "receiver_water_depth",
    "source_datum", "receiver_datum",
)  # fmt: skip
_TIMES = ("uphole_time", "source_static", "receiver_static", "applied_static", "delay")


def read_stations(paths: Sequence[PathLike], settings: UnitSettings, channels: int) -> Stations:
    """SPS files or station tables, told apart by content. ``channels`` is the most that a record has."""
    texts = {str(path): read_text(path) for path in paths}
    unit, sps = LENGTH[settings.units or "metres"], [path for path, text in texts.items() if is_sps(text)]
    if sps and (other := [path for path in texts if path not in sps]):
        raise InputError(f"{other[0]}: it is not SPS, as {sps[0]} is. Give only SPS files, or only tables.")
    return read_sps(texts, unit) if sps else read_station_tables(texts, unit, channels)


def surveyed(
    seismic: Seismic, live: Array, paths: Sequence[PathLike], settings: UnitSettings
) -> tuple[Seismic, Array]:
    """Put the geometry of the station files at ``paths`` into the headers of ``seismic``, in metres.

    ``settings`` give the files' unit of length. Returns the new files, and those of the ``live`` trace
    numbers that the stations place.
    """
    record, channel = seismic.headers["record"], _channels(seismic, live)
    stations = read_stations(paths, settings, int(channel[live].max()))
    match = find(record + 1j * channel, stations.record + 1j * stations.channel)
    _account_for_all(seismic, stations, record[live], channel[live], match[live] >= 0)
    declared = declared_units(seismic)
    headers = _in_plain_units(seismic, LENGTH[settings.units or (declared.pop() if declared else "metres")])
    headers |= _station_headers(stations, match)
    files = tuple(replace(file, header=file.header | {"measurement": 1}) for file in seismic.files)
    placed = replace(seismic, files=files, headers=headers, coordinate_system=stations.coordinate_system)
    remark(f"Sources and receivers were placed by {stations.name}.")
    return placed, live[match[live] >= 0]


def open_sps(paths: Sequence[PathLike], settings: UnitSettings) -> Seismic | None:
    """Return the headers of the traces that the SPS files at ``paths`` describe, or None if they are not SPS.

    ``settings`` give the files' unit of length. The result has no samples.
    """
    file_size(paths[0])
    with open(paths[0], "rb") as stream:
        head = stream.read(2**16)
    if b"\0" in head or not is_sps(head.decode("utf-8-sig", "replace").replace("\r", "")):
        return None
    stations = read_stations(paths, settings, 0)
    count = len(stations.record)
    headers = {name: np.zeros(count) for name in (*TRACE_FIELDS, "file", "loudest")}
    headers |= {"gain": np.ones(count), "polarity": np.ones(count), "record": stations.record}
    headers |= {"channel": stations.channel} | _station_headers(stations, np.arange(count))
    header = blank_file_header() | {"measurement": 1}
    files = tuple(
        FileLayout(str(path), "SPS", ">", "no", (Run(0, 0, 0, 0, 0),), 0, "", header) for path in paths
    )
    return Seismic(files, headers, np.ones(count), np.zeros(count, int), (), stations.coordinate_system)


def _station_headers(stations: Stations, rows: Array) -> RawHeaders:
    """The header fields that ``stations`` give for some of their records and channels."""
    source, receiver = stations.source[rows], stations.receiver[rows]
    headers = {
        _OF_SOURCES[name]: values[source] for name, values in stations.sources.items() if name in _OF_SOURCES
    }
    headers |= {
        field: stations.receivers[name][receiver]
        for name, field in _OF_RECEIVERS.items()
        if name in stations.receivers
    }
    if "polarity" in stations.receivers:
        headers["polarity"] = headers["polarity"] * stations.receivers["polarity"][receiver]
    arm = [headers[f"receiver_{axis}"] - headers[f"source_{axis}"] for axis in "xy"]
    zero, one = np.zeros(len(rows)), np.ones(len(rows))
    return headers | {
        "offset": np.hypot(*arm),
        "coordinate_scalar": one,
        "coordinate_units": one,
        "cdp_x": zero,
        "cdp_y": zero,
    }


def _channels(seismic: Seismic, live: Array) -> Array:
    """Each trace's channel: its header's, or its place in its record where no header has one."""
    headers = seismic.headers
    if headers["channel"][live].any():
        return headers["channel"]
    counted = np.cumsum(np.isin(headers["trace_code"], (2, 3, *np.unique(headers["trace_code"][live]))))
    starts = np.flatnonzero(np.diff(headers["record"], prepend=np.nan))
    before = np.concatenate([[0], counted])[starts]
    return np.asarray(counted - np.repeat(before, np.diff(starts, append=len(seismic))), float)


def _in_plain_units(seismic: Seismic, unit: float) -> RawHeaders:
    """Heights in metres and times in milliseconds, without scalars, for what the stations do not give."""
    headers, one = seismic.headers, np.ones(len(seismic))
    scale = unit * scalar_factor(headers["elevation_scalar"])
    plain = {name: headers[name] * scale for name in _HEIGHTS}
    plain |= {name: 1000 * header_seconds(seismic, name) for name in _TIMES}
    return headers | plain | {"elevation_scalar": one, "time_scalar": one}


def _account_for_all(
    seismic: Seismic, stations: Stations, record: Array, channel: Array, found: Array
) -> None:
    """Say which live traces have no stations, and which listed records have no traces."""
    if not found.any():
        listed = f"records {_span(stations.record)} and channels {_span(stations.channel)}"
        raise InputError(
            f"{stations.name} places no trace of {seismic.name}: it lists {listed}, and the traces have "
            f"records {_span(record)} and channels {_span(channel)}. Number the sources by record and the "
            "receivers by channel, or give each source its first_receiver."
        )
    unlisted = ~np.isin(record, stations.record)
    if unlisted.any():
        warn(
            f"{stations.name} does not list record(s) {_span(record[unlisted])} of {seismic.name}, which "
            "were left out. Add them, unless they are tests or misfires."
        )
    if (spare := ~found & ~unlisted).any():
        (warn if spare.mean() > 0.25 else remark)(
            f"{stations.name} gives no receiver for channel(s) {_span(channel[spare])}, so {spare.sum()} "
            "traces were left out."
        )
    if len(absent := np.setdiff1d(stations.record, record)):
        warn(
            f"{stations.name} lists record(s) {_span(absent)}, which no seismic file holds. Give their files "
            "too."
        )


def _span(numbers: Array) -> str:
    """Numbers in words, as runs: "1 to 4, 9"."""
    values = np.unique(numbers)
    runs = np.split(values, np.flatnonzero(np.diff(values) != 1) + 1) if len(values) else []
    words = [f"{run[0]:.12g}" + (f" to {run[-1]:.12g}" if len(run) > 1 else "") for run in runs]
    return ", ".join(words[:6]) + (" and more" if len(words) > 6 else "") or "none"
