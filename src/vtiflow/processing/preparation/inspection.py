"""What is in a line's files, and all that looks wrong, without stopping at the first fault."""

import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

import numpy as np

from vtiflow._runtime import LOG, Array, InputError, PathLike, collect, record, spread_out, warn
from vtiflow.io.geometry import declared_units, length_unit, open_sps, surveyed
from vtiflow.io.seismic import Seismic, delays, live_traces, open_seismic, sample_interval, trace_gains
from vtiflow.processing.preparation.flatness import warn_if_flat
from vtiflow.processing.preparation.geometry import Geometry, build_geometry
from vtiflow.processing.preparation.settings import LineSettings
from vtiflow.processing.preparation.vibroseis import find_pilots

T = TypeVar("T")
_MOST_POINTS = 2000
"""The most points of each kind that are kept for the map."""
_SHOWN = (
    "record",
    "channel",
    "cdp",
    "offset",
    "source_x",
    "source_y",
    "receiver_x",
    "receiver_y",
    "cdp_x",
    "cdp_y",
    "coordinate_scalar",
    "inline",
    "crossline",
)
"""The trace header fields whose ranges are listed."""


def inspect_files(
    paths: Sequence[PathLike], settings: LineSettings, stations: Sequence[PathLike] = ()
) -> dict[str, Any]:
    """Describe the seismic files at ``paths`` in plain values, ready for JSON; what is unknown is None.

    ``settings`` overrule the headers, and ``stations`` are SPS files or station tables that replace their
    geometry. In the result, ``warnings`` holds every doubt, and ``blockers`` repeats those that would stop a
    run. SPS files given in place of seismic ones are described as the line that they would give.
    """
    blockers: list[str] = []

    def attempt(step: Callable[..., T], *arguments: Any) -> T | None:
        try:
            return step(*arguments)
        except InputError as error:
            blockers.append(str(error))
            return None

    with collect() as notes, _unlogged():
        planned = open_sps([*paths, *stations], settings)
        seismic = planned or open_seismic(paths, settings)
        blockers += seismic.doubts
        stored = _ranges(seismic)
        live = attempt(live_traces, seismic, settings)
        rows = np.arange(len(seismic)) if live is None else live
        placed = attempt(surveyed, seismic, rows, stations, settings) if stations and not planned else None
        seismic, rows = placed or (seismic, rows)
        interval = None if planned else attempt(sample_interval, seismic, rows, settings)
        starts = attempt(delays, seismic, rows, settings)
        if interval:
            attempt(find_pilots, seismic, rows, interval, settings.correlated)
        trace_gains(seismic, rows)
        by_stations = bool(stations or planned)
        units = (settings.units or "metres") if by_stations else attempt(length_unit, seismic, rows, settings)
        record(live_traces=0 if live is None else len(rows))
        in_headers = "metres" if by_stations else units or "metres"
        placeable = placed or planned or not stations
        if placeable and (
            geometry := attempt(
                build_geometry, seismic, rows, interval or 0.0, in_headers, settings, by_stations
            )
        ):
            record(fold=np.bincount(geometry.headers.cmp), map=_map(geometry))
            if interval:
                warn_if_flat(seismic, geometry, interval)
            if units is None:
                warn(
                    "Until the unit of length is settled, distances are shown as if the file were in metres."
                )
    first = seismic.files[0]
    return {
        "files": [file.path for file in seismic.files],
        "format": first.kind,
        "byte_order": "big" if first.order == ">" else "little",
        "sample_format": first.sample_format,
        "traces": len(seismic),
        "samples": seismic.samples,
        "interval_s": interval,
        "delay_s": None if starts is None else float(starts.min()),
        "max_abs": None if planned else float(seismic.peak.max()),
        "units": units,
        "units_assumed": bool(units and not settings.units and not declared_units(seismic)),
        **notes.figures,
        "header_ranges": stored,
        "text_header": [
            line for at in range(0, len(first.text), 80) if (line := _card(first.text[at : at + 80]))
        ],
        "remarks": notes.remarks,
        "warnings": blockers + notes.warnings,
        "blockers": blockers,
    }


@contextmanager
def _unlogged() -> Iterator[None]:
    """Keep warnings off the terminal: the caller shows them, in their place."""
    LOG.addHandler(handler := logging.NullHandler())
    try:
        yield
    finally:
        LOG.removeHandler(handler)


def _map(geometry: Geometry) -> dict[str, list[list[float]]]:
    """The easting and northing in metres of the stations, midpoints and bins, thinned if they are many."""

    def listed(points: Array) -> list[list[float]]:
        points = points[spread_out(_MOST_POINTS, len(points))]
        return np.column_stack([points.real, points.imag]).round(3).tolist()

    source, receiver = geometry.on_map
    places = {"sources": source, "receivers": receiver, "midpoints": (source + receiver) / 2}
    bins = geometry.survey.easting + 1j * geometry.survey.northing
    return {name: listed(np.unique(points.round(3))) for name, points in places.items()} | {
        "bins": listed(bins)
    }


def _ranges(seismic: Seismic) -> dict[str, list[float]]:
    """The least and greatest stored value of each field that is filled in."""
    filled = {name: seismic.headers[name] for name in _SHOWN if seismic.headers[name].any()}
    return {name: [float(values.min()), float(values.max())] for name, values in filled.items()}


def _card(line: str) -> str:
    """A line of the text header without control characters; empty if it holds only its number."""
    shown = "".join(letter if letter.isprintable() else " " for letter in line).rstrip()
    return shown if shown[4:].strip() else ""
