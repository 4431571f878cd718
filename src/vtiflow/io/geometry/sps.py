"""SPS, revisions 0 and 2.1: fixed columns of sources (S), receivers (R) and their relations (X)."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from vtiflow._runtime import Array, InputError, doubt
from vtiflow.io.geometry.stations import Points, Stations, first_repeat
from vtiflow.io.limits import MAX_TABLE_ROWS, MAX_TRACES
from vtiflow.io.units import unit_in

_Columns = Mapping[str, tuple[int, int]]
"""By name, the first and the last column, counted from 1."""
_PLACE: _Columns = {"x": (47, 55), "y": (56, 65), "elevation": (66, 71)}
_POINT: dict[str, _Columns] = {
    "0": {
        "line": (2, 17), "point": (18, 25), "index": (26, 26), "static": (29, 32), "depth": (33, 36),
        "datum": (37, 40), "uphole": (41, 42), "water_depth": (43, 46), "killed": (27, 28), **_PLACE,
    },
    "2.1": {
        "line": (2, 11), "point": (12, 21), "index": (24, 24), "static": (27, 30), "depth": (31, 34),
        "datum": (35, 38), "uphole": (39, 40), "water_depth": (41, 46), "killed": (25, 26), **_PLACE,
    },
}  # fmt: skip
_RELATION: dict[str, _Columns] = {
    "0": {
        "record": (8, 11), "line": (14, 29), "point": (30, 37), "index": (38, 38), "first_channel": (39, 42),
        "last_channel": (43, 46), "channel_step": (47, 47), "receiver_line": (48, 63),
        "first_receiver": (64, 71), "last_receiver": (72, 79), "receiver_index": (80, 80),
    },
    "2.1": {
        "record": (8, 15), "line": (18, 27), "point": (28, 37), "index": (38, 38), "first_channel": (39, 43),
        "last_channel": (44, 48), "channel_step": (49, 49), "receiver_line": (50, 59),
        "first_receiver": (60, 69), "last_receiver": (70, 79), "receiver_index": (80, 80),
    },
}  # fmt: skip
_REQUIRED = ("point", "x", "y", "record", "first_channel", "last_channel", "first_receiver", "last_receiver")
_HEIGHTS = ("elevation", "depth", "datum", "water_depth")
_KINDS = {"S": "sources", "R": "receivers", "X": "relations"}
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)", re.ASCII)
_CARD = re.compile(r"^[SRX][^\n,;\t|]{45}[^\n,;\t|]*\d[^\n,;\t|]*$", re.MULTILINE)


@dataclass(frozen=True)
class _Cards:
    """The records of one kind, from all the files."""

    where: list[str]
    values: dict[str, Array]

    def keys(self, prefix: str = "") -> list[tuple[str, float]]:
        """The line and index of each record's point. A blank index is 1."""
        return list(zip(self.values[f"{prefix}line"], self.values[f"{prefix}index"].clip(1), strict=True))


def is_sps(text: str) -> bool:
    """Whether the header says so, or most lines are wide records that start with S, R or X."""
    if re.search(r"(?im)^H00[0 ]SPS", text[: 1 << 12]):
        return True
    lines = [line for line in text.split("\n", 400)[:400] if line.strip() and line[0] not in "HC"]
    cards = [bool(_CARD.match(line)) and len(line.rstrip()) >= 60 for line in lines]
    return bool(cards and cards[0] and np.mean(cards) > 0.5)


def read_sps(texts: Mapping[str, str], unit: float | None) -> Stations:
    """The geometry in SPS files, given their text by path. ``unit`` (metres) serves where none is stated."""
    name = ", ".join(texts)
    headers = [line for text in texts.values() for line in text.split("\n") if line.startswith("H")]
    sources, receivers, relations = (_cards(texts, kind) for kind in _KINDS)
    source_of = {key: row for row, key in enumerate(_unique_points(sources))}
    spreads: dict[tuple[str, float], list[int]] = {}
    for row, (line, _) in sorted(enumerate(_unique_points(receivers)), key=lambda entry: entry[1][1]):
        spreads.setdefault(line, []).append(row)
    lines = {line: np.array(rows) for line, rows in spreads.items()}
    given, parts, total = relations.values, [], 0
    for row, (of_source, of_receivers) in enumerate(
        zip(relations.keys(), relations.keys("receiver_"), strict=True)
    ):
        where = relations.where[row]
        if (source := source_of.get((of_source, given["point"][row]))) is None:
            raise InputError(
                f"{where}: source point {given['point'][row]:g} of line {of_source[0]} is in no S record. "
                "Add it, or remove this relation."
            )
        step = max(given["channel_step"][row], 1)
        channel = np.arange(given["first_channel"][row], given["last_channel"][row] + 1, step)
        if (total := total + len(channel)) > MAX_TRACES:
            raise InputError(
                f"{where}: the relations pass the limit of {MAX_TRACES:,} traces. Split the line."
            )
        ends = given["first_receiver"][row], given["last_receiver"][row]
        spread = _spread(where, receivers.values["point"], lines.get(of_receivers), ends, len(channel))
        parts.append(np.broadcast_arrays(given["record"][row], channel, source, spread, row))
    record, channel, source_rows, receiver_rows, origin = (
        np.concatenate(part) for part in zip(*parts, strict=True)
    )
    if (repeat := first_repeat(record + 1j * channel)) is not None:
        raise InputError(
            f"{relations.where[origin[repeat]]}: channel {channel[repeat]:g} of record {record[repeat]:g} is "
            "related twice. Keep the relations of one line and one tape."
        )
    on_map = _stated_unit(headers) or unit
    upward = _height_unit(name, headers, on_map or 1.0, unit)
    points = (_in_metres(cards, on_map or 1.0, upward) for cards in (sources, receivers))
    return Stations(
        name,
        next(points),
        next(points),
        record,
        channel,
        source_rows,
        receiver_rows,
        _system(headers),
        unit_assumed=not on_map,
    )


def _cards(texts: Mapping[str, str], kind: str) -> _Cards:
    where: list[str] = []
    rows: list[dict[str, float | str]] = []
    for path, text in texts.items():
        lines = [
            (at, line) for at, line in enumerate(map(str.lstrip, text.split("\n")), 1) if line[:1] == kind
        ]
        if len(where) + len(lines) > MAX_TABLE_ROWS:
            raise InputError(f"{path}: it is past the limit of {MAX_TABLE_ROWS:,} records. Keep one line.")
        if lines:
            columns = (_RELATION if kind == "X" else _POINT)[_revision(text, lines[0][1])]
            where += [f"{path}, line {at}" for at, _ in lines]
            rows += [_fields(f"{path}, line {at}", line, columns) for at, line in lines]
    if not rows:
        raise InputError(
            f"{', '.join(texts)}: no SPS {_KINDS[kind]} ({kind} records) are there. Give the S, R and X "
            "files, each with its own --stations."
        )
    return _Cards(where, {name: np.array([row[name] for row in rows]) for name in rows[0]})


def _revision(text: str, card: str) -> str:
    """By where a record's numbers end, since the header is often missing or copied from another job."""
    # Revision 0 sets a line's name at the left of its field, and 2.1 sets its number at the right.
    line, point = (card[17:27], card[27:37]) if card[0] == "X" else (card[1:11], card[11:21])
    if all(_NUMBER.fullmatch(cell.lstrip()) for cell in (line, point)):
        return "2.1"
    stated = re.search(r"^H00.{29}.*2\.1", text, re.MULTILINE)
    return "2.1" if stated and all(_NUMBER.fullmatch(cell.strip()) for cell in (line, point)) else "0"


def _fields(where: str, card: str, columns: _Columns) -> dict[str, float | str]:
    found: dict[str, float | str] = {}
    for name, (first, last) in columns.items():
        cell = card[first - 1 : last].strip()
        number = float(cell) if _NUMBER.fullmatch(cell) else None
        if name.endswith("line"):
            found[name] = cell if number is None else f"{number:.12g}"
        elif name == "killed":
            found[name] = float(cell.upper() == "KL")
        elif number is None and (cell or name in _REQUIRED):
            raise InputError(
                f"{where}: columns {first}-{last} should hold the {name.replace('_', ' ')}, but hold "
                f"{cell!r}. SPS has fixed columns: put the value back in them, with spaces and a decimal "
                "point."
            )
        else:
            found[name] = number or 0.0
    return found


def _unique_points(cards: _Cards) -> list[tuple[tuple[str, float], float]]:
    """Each point's line, index and number. One that is listed twice must lie in one place."""
    keys = list(zip(cards.keys(), cards.values["point"], strict=True))
    seen: dict[tuple[tuple[str, float], float], complex] = {}
    for row, key in enumerate(keys):
        place = complex(cards.values["x"][row], cards.values["y"][row])
        if seen.setdefault(key, place) != place:
            raise InputError(
                f"{cards.where[row]}: point {key[1]:g} is listed twice, in different places. Remove one, or "
                "give it another index."
            )
    return keys


def _spread(where: str, numbers: Array, line: Array | None, ends: tuple[float, float], count: int) -> Array:
    """The receivers under ``count`` channels. ``line`` holds the rows of their line, by point number."""
    if line is not None and count:
        points, first = np.unique(numbers[line], return_index=True)
        inside = line[first][(points >= min(ends)) & (points <= max(ends))][
            :: 1 if ends[1] >= ends[0] else -1
        ]
        if len(inside) and (numbers[inside[0]], numbers[inside[-1]]) == ends:
            even = inside[np.isin(numbers[inside].round(2), np.linspace(*ends, count).round(2))]
            for rows in (inside, even):
                if len(rows) == count:
                    return rows
    raise InputError(
        f"{where}: its {count} channels do not match the R records of points {ends[0]:g} to {ends[1]:g} on "
        "its receiver line. Add the missing receivers, or correct the relation."
    )


def _in_metres(cards: _Cards, on_map: float, upward: float) -> Points:
    """A column that is blank or zero throughout is left out, so that the trace headers' values stand."""
    units = dict.fromkeys(_HEIGHTS, upward) | dict.fromkeys("xy", on_map)
    return {
        name: values * units.get(name, 1)
        for name, values in cards.values.items()
        if name in _REQUIRED or (name not in ("line", "index") and values.any())
    }


def _header(headers: list[str], code: str) -> str:
    """The value of a header record, which starts in column 33. H12 may be written H120."""
    found = (line for line in headers if line[1:4].replace(" ", "0") == code.ljust(3, "0"))
    value = next((" ".join(line[32:].split()).rstrip(" ;") for line in found), "")
    return value if re.sub(r"(?i)N/A|\W", "", value) else ""


def _stated_unit(headers: list[str]) -> float | None:
    """In metres, from the factor in H201 or the name in H20."""
    factor, named = _NUMBER.match(_header(headers, "201")), unit_in(_header(headers, "20"))
    if not (factor and float(factor[0]) > 0):
        return named
    if named and abs(float(factor[0]) / named - 1) > 0.01:
        raise InputError(
            f"The SPS headers disagree on the unit: H20 says {_header(headers, '20')}, but H201 makes it "
            f"{factor[0]} m. Correct one of them."
        )
    return float(factor[0])


def _height_unit(name: str, headers: list[str], on_map: float, given: float | None) -> float:
    """In metres. The standard has heights in metres whatever the grid, unless a header defines them."""
    about = (line for line in headers if re.search(r"(?i)elevation|height|vertical", line))
    if stated := next(filter(None, map(unit_in, about)), given):
        return stated
    if on_map != 1:
        doubt(
            f"{name}: its grid is not in metres, and no header gives the unit of its elevations and depths. "
            "They were read as metres, as the standard has them. Give that unit with --units."
        )
    return 1.0


def _system(headers: list[str]) -> str:
    """The geodetic datum, the projection and its zone."""
    return ", ".join(filter(None, (_header(headers, code) for code in ("12", "18", "19"))))
