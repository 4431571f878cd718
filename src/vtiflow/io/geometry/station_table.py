"""Station tables: the observer's log and the survey of a small line, as plain columns."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from vtiflow._runtime import Array, InputError
from vtiflow.io.geometry.stations import Points, Stations, first_repeat
from vtiflow.io.limits import FARTHEST_ON_MAP, MAX_TRACES
from vtiflow.io.plausible import HIGHEST_GROUND
from vtiflow.io.tables.columns import Column
from vtiflow.io.tables.delimited import Table, read_table
from vtiflow.io.units import squash


def _on_map(*names: str) -> tuple[str, ...]:
    """The ways to head a coordinate: Northing UTM (m), UTM_Y, Y coordinate."""
    words = ("utm", "grid", "map", "coord", "coordinate", "local")
    return (*names, *(form for name in names for w in words for form in (name + w, w + name, f"{name}*{w}")))


_HEIGHTS = tuple(
    f"{name}*{zero}"
    for name in ("elevation", "z", "elev", "height", "altitude", "ground_elevation", "surface_elevation")
    for zero in ("", "asl", "amsl", "msl", "above_sea_level")
)
_COLUMNS = (
    Column("kind", ("type", "role"), text=True),
    Column("number", ("no", "nr", "id", "record_or_channel")),
    Column("x_m", _on_map("x", "easting", "east", "distance", "position"), limit=FARTHEST_ON_MAP),
    Column(
        "y_m", _on_map("y", "northing", "north"), required=False, limit=FARTHEST_ON_MAP, akin="north|^y|y$"
    ),
    Column(
        "elevation_m", _HEIGHTS, required=False, limit=HIGHEST_GROUND, akin="elev|height|^alt|^z|asl$|msl$"
    ),
    Column(
        "depth_m",
        ("depth", "source_depth", "shot_depth", "hole_depth"),
        required=False,
        limit=500,
        akin="depth",
    ),
    Column("uphole_ms", ("uphole", "uphole_time"), required=False, limit=1000, akin="uphole|^t?uh"),
    Column(
        "static_ms", ("statics", "static", "static_correction"), required=False, limit=2000, akin="static"
    ),
    Column("datum_m", ("datum", "datum_elevation"), required=False, limit=HIGHEST_GROUND, akin="datum"),
    Column("point", ("shot_point", "source_point", "sp"), required=False),
    Column("polarity", ("sign",), required=False, akin="^pol|revers"),
    Column("killed", ("kill", "dead", "omit", "misfire"), required=False),
    Column("first_receiver", ("first_station",), required=False, akin="^first|^from|^1st"),
)
_KINDS = {
    "source": ("s", "source", "src", "shot", "record", "blow"),
    "receiver": ("r", "g", "receiver", "rcv", "geophone", "hydrophone", "channel", "station"),
}
_DEFAULTS = {"polarity": 1.0, "first_receiver": 1.0}
_MAY_BE_EMPTY = ("killed", "depth", "uphole", "static", *_DEFAULTS)


def read_station_tables(texts: Mapping[str, str], unit: float | None, channels: int) -> Stations:
    """The geometry in tables, given their text by path.

    ``unit`` is that of lengths whose heading has none, in metres, if the user gave it. ``channels`` is the
    most in any record.
    """
    name = ", ".join(texts)
    tables = [read_table(path, _COLUMNS, text) for path, text in texts.items()]
    for table in tables:
        if moved := [title for title in table.unread if re.search("(line|lateral)off|skid", squash(title))]:
            raise InputError(
                f"{table.path}: the column {moved[0]!r} is not read. If it moves stations off their pegs, "
                "add it to x and y; then remove it."
            )
        if table.unread and (absent := [key for key in ("y_m", "elevation_m") if key not in table]):
            raise InputError(
                f"{table.path} has no column {' or '.join(absent)}, and the heading {table.unread[0]!r} is "
                "not understood. If it is that column, head it so; if it is not, remove it."
            )
    sources, receivers = (_points(name, tables, kind, unit or 1.0) for kind in _KINDS)
    record, first, station = sources["number"], sources.pop("first_receiver"), receivers["number"]
    receivers["point"] = station
    order = np.argsort(station)
    low, high = (np.searchsorted(station[order], first + reach) for reach in (0, channels))
    if (high - low).sum() > MAX_TRACES:
        raise InputError(
            f"{name}: it describes more than the limit of {MAX_TRACES:,} traces. Split the line."
        )
    source = np.repeat(np.arange(len(record)), high - low)
    receiver = order[np.concatenate([np.arange(*ends) for ends in zip(low, high, strict=True)])]
    channel = station[receiver] - first[source] + 1
    return Stations(
        name,
        sources,
        receivers,
        record[source],
        channel,
        source,
        receiver,
        unit_assumed=not (unit or all(t.has_unit("x_m") for t in tables)),
    )


def _points(name: str, tables: Sequence[Table], kind: str, unit: float) -> Points:
    """The rows of one kind from every table, checked, in metres."""
    chosen = [(table, rows) for table in tables if len(rows := np.flatnonzero(_kinds(table) == kind))]
    if not chosen:
        raise InputError(f"{name}: no row's kind is {kind}. List every source and every receiver.")
    where = [table.where(row) for table, rows in chosen for row in rows]
    points = {}
    for column in _COLUMNS[1:]:
        values = np.concatenate([_values(table, column, unit)[rows] for table, rows in chosen])
        key, empty = re.sub(r"_ms?$", "", column.name), np.isnan(values)
        if empty.any() and not empty.all() and key not in _MAY_BE_EMPTY:
            raise InputError(
                f"{where[np.argmax(empty)]}: {column.name} is empty. Give it for every {kind}, or none."
            )
        if not empty.all() or key in ("y", *_DEFAULTS):
            points[key] = np.where(empty, _DEFAULTS.get(key, 0.0), values)
    checks = {
        "number": (points["number"] % 1 != 0, "a whole number"),
        "first_receiver": (points["first_receiver"] % 1 != 0, "a whole number"),
        "polarity": (np.abs(points["polarity"]) != 1, "1 or -1"),
    }
    for key, (bad, wanted) in checks.items():
        if bad.any():
            raise InputError(f"{where[np.argmax(bad)]}: {key} is {points[key][bad][0]:g}. Give {wanted}.")
    if (repeat := first_repeat(points["number"])) is not None:
        raise InputError(
            f"{where[repeat]}: {kind} {points['number'][repeat]:g} is listed twice. A source is numbered by "
            "its record and a receiver by its channel or station: give each one row, and one line a table."
        )
    return points


def _kinds(table: Table) -> Array:
    spelt = {word + plural: kind for kind, words in _KINDS.items() for word in words for plural in ("", "s")}
    kinds = np.array([spelt.get(squash(word), "") for word in table["kind"]])
    if len(bad := np.flatnonzero(kinds == "")):
        raise InputError(
            f"{table.where(bad[0])}: the kind is {table['kind'][bad[0]]!r}. Write source or receiver."
        )
    return kinds


def _values(table: Table, column: Column, unit: float) -> Array:
    """A column, NaN where it is absent. A length without a unit takes that of x, or else ``unit``."""
    if column.name not in table:
        return np.full(len(table), np.nan)
    if not column.name.endswith("_m") or table.has_unit(column.name):
        return table[column.name]
    return table[column.name] * (table.headings["x_m"].factor or unit)
