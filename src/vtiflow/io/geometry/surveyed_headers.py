"""Trace headers with the surveyor's geometry in place of their own."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from vtiflow._runtime import Array, InputError, PathLike, doubt, remark
from vtiflow.io.geometry.coordinates import SHORTEST_SPREAD
from vtiflow.io.geometry.matching import channels_of, match_traces
from vtiflow.io.geometry.metres_or_feet import declared_units, length_unit, sign_of_feet
from vtiflow.io.geometry.p190 import is_p190, read_p190
from vtiflow.io.geometry.sps import is_sps, read_sps
from vtiflow.io.geometry.station_table import read_station_tables
from vtiflow.io.geometry.stations import Stations
from vtiflow.io.seismic.fields import TRACE_FIELDS
from vtiflow.io.seismic.files import BEYOND_SEGY, RawHeaders, Seismic, scalar_factor
from vtiflow.io.seismic.layout.file_header import blank_file_header
from vtiflow.io.seismic.layout.traces import FileLayout, Run
from vtiflow.io.seismic.timing import header_seconds
from vtiflow.io.settings import StationSettings
from vtiflow.io.tables.parts import Choice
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


def read_stations(paths: Sequence[PathLike], settings: StationSettings, channels: int) -> Stations:
    """SPS, P1/90 or station tables, told apart by content. ``channels`` is the most that a record has."""
    texts, unit = {str(path): read_text(path) for path in paths}, LENGTH.get(settings.units or "")
    kinds = {
        "P1/90" if is_p190(text) else "SPS" if is_sps(text) else "a table": path
        for path, text in texts.items()
    }
    if len(kinds) > 1:
        listed = " and ".join(f"{path} is {kind}" for kind, path in kinds.items())
        raise InputError(f"{listed}. Give only SPS files, only P1/90, or only tables.")
    if "P1/90" in kinds:
        return read_p190(texts, unit, Choice("line_name", settings.line_name))
    return read_sps(texts, unit) if "SPS" in kinds else read_station_tables(texts, unit, channels)


def surveyed(
    seismic: Seismic, live: Array, paths: Sequence[PathLike], settings: StationSettings
) -> tuple[Seismic, Array]:
    """Put the geometry of the station files at ``paths`` into the headers of ``seismic``, in metres.

    ``settings`` give the files' unit of length. Returns the new files, and those of the ``live`` trace
    numbers that the stations place.
    """
    channel = channels_of(seismic, live)
    stations = read_stations(paths, settings, int(channel[live].max()))
    source, receiver = match_traces(seismic, live, channel, stations)
    declared, live = declared_units(seismic), live[(source[live] >= 0) & (receiver[live] >= 0)]
    unit: str = settings.units or min(declared, default="metres")
    if not stations.receivers and seismic.headers["offset"].any():
        unit = length_unit(seismic, live, settings)
    own = _in_plain_units(seismic, LENGTH[unit])
    headers = own | _station_headers(stations, source, receiver)
    files = tuple(replace(file, header=file.header | {"measurement": 1}) for file in seismic.files)
    placed = replace(seismic, files=files, headers=headers, coordinate_system=stations.coordinate_system)
    if stations.unit_assumed and (
        sign := "the records declare feet" * (unit == "feet") or sign_of_feet(placed, live)
    ):
        raise InputError(
            f"{stations.name} does not give its unit of length, and {sign}. Give --units metres or "
            "--units feet."
        )
    remark(f"Sources and receivers were placed by {stations.name}.")
    if stations.receivers:
        _check_offsets(placed, stations.name, live, np.abs(own["offset"][live]))
    return placed, live


def _check_offsets(placed: Seismic, name: str, live: Array, in_headers: Array) -> None:
    """Refuse a spread that is too short to be real, and say if the traces' own offsets are others."""
    offset, interval = placed.headers["offset"][live], np.median(placed.headers["interval"][live]) / 1e6
    if 0 < np.ptp(offset) <= offset.max() < interval * SHORTEST_SPREAD:
        raise InputError(
            f"{name}: its longest offset is {offset.max():.3g} m, which sound in air crosses in under five "
            "samples. Give positions in metres or feet, not in degrees or kilometres."
        )
    differs = (in_headers > 0) & (np.abs(offset - in_headers) > 1 + 0.05 * offset)
    # A crew that keeps a table of stations seldom keeps the seismograph's positions up to date.
    if differs.mean() > 0.1:
        (remark if placed.files[0].kind == "SEG-2" else doubt)(
            f"{name} gives {differs.sum()} traces other offsets than their headers do, by about "
            f"{np.median(np.abs(offset - in_headers)[differs]):.3g} m, and was used. Check that it "
            "numbers the records and channels as they do; if so, set prepare.header_bytes.offset=0."
        )


def open_sps(paths: Sequence[PathLike], settings: StationSettings) -> Seismic | None:
    """Return the headers of the traces that SPS or P1/90 files describe, or None if ``paths`` are neither.

    ``settings`` give the files' unit of length. The result has no samples.
    """
    file_size(paths[0])
    with open(paths[0], "rb") as stream:
        if b"\0" in stream.read(2**16):
            return None
    if not (is_p190(text := read_text(paths[0])) or is_sps(text)):
        return None
    stations = read_stations(paths, settings, 0)
    count = len(stations.record)
    headers = {name: np.zeros(count) for name in (*TRACE_FIELDS, "file", "loudest")}
    headers |= {name: np.full(count, value) for name, value in BEYOND_SEGY.items()}
    headers |= {"record": stations.record, "channel": stations.channel}
    headers |= _station_headers(stations, stations.source, stations.receiver)
    header = blank_file_header() | {"measurement": 1}
    kind, empty = "P1/90" if stations.by_shot_point else "SPS", (Run(0, 0, 0, 0, 0),)
    files = tuple(FileLayout(str(path), kind, ">", "no", empty, 0, "", header) for path in paths)
    return Seismic(files, headers, np.ones(count), np.zeros(count, int), (), stations.coordinate_system)


def _station_headers(stations: Stations, source: Array, receiver: Array) -> RawHeaders:
    """The header fields that ``stations`` give to traces with these of their sources and receivers."""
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
    zero, one = np.zeros(len(source)), np.ones(len(source))
    headers |= {"coordinate_scalar": one, "coordinate_units": one, "cdp_x": zero, "cdp_y": zero}
    if not stations.receivers:
        return headers | {"receiver_x": zero, "receiver_y": zero}
    arm = [headers[f"receiver_{axis}"] - headers[f"source_{axis}"] for axis in "xy"]
    return headers | {"offset": np.hypot(*arm)}


def _in_plain_units(seismic: Seismic, unit: float) -> RawHeaders:
    """Lengths in metres and times in milliseconds, without scalars, for what the stations do not give."""
    headers, one = seismic.headers, np.ones(len(seismic))
    scale = unit * scalar_factor(headers["elevation_scalar"])
    plain = {name: headers[name] * scale for name in _HEIGHTS}
    plain |= {name: 1000 * header_seconds(seismic, name) for name in _TIMES}
    plain["offset"] = headers["offset"] * unit
    return headers | plain | {"elevation_scalar": one, "time_scalar": one}
