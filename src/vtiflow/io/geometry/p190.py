"""UKOOA P1/90 marine navigation: a record for each shot's position, and then any for its receivers."""

import re
from collections.abc import Mapping

import numpy as np

from vtiflow._runtime import InputError, remark
from vtiflow.io.geometry.geographic import PACKED, in_degrees, to_utm
from vtiflow.io.geometry.stations import Stations, first_repeat
from vtiflow.io.limits import MAX_TABLE_ROWS
from vtiflow.io.tables.parts import Choice
from vtiflow.io.units import unit_in

_POSITION = r"[A-GQS-Z].{24}[\d .]{9}[NS][\d .]{10}[EW]"
_POINTS = {"S": "source", "V": "vessel", "A": "antenna"}
"""The records that may stand for the source, best first."""
_GROUPS = (1, 27, 53)
"""Where each of a receiver record's three groups starts, counted from 0."""

_Card = tuple[str, str]
"""Where a record is, for a message, and its text."""


def is_p190(text: str) -> bool:
    """Whether the text has P1/90's header codes of four digits, or its latitudes and longitudes."""
    return bool(re.search(rf"(?m)^(H[01]\d00[A-Za-z ]|{_POSITION})", text[: 1 << 16]))


def read_p190(texts: Mapping[str, str], unit: float | None, choice: Choice) -> Stations:
    """The geometry of one line in P1/90 files, given their text by path, with shots named by shot point.

    ``unit`` (metres) serves where none is stated. Without receiver records there are no receivers, and
    shot points that the files skip are put between their neighbours.
    """
    name = ", ".join(texts)
    cards = [
        (f"{path}, line {at}", line)
        for path, text in texts.items()
        for at, line in enumerate(text.split("\n"), 1)
    ]
    headers = {line[1:5]: " ".join(line[32:].split()) for _, line in reversed(cards) if line[:1] == "H"}
    shots, groups = _one_line(name, cards, choice)
    point = np.array([_number(card, 20, 25, "shot point") for card in shots])
    if (repeat := first_repeat(point)) is not None:
        raise InputError(
            f"{shots[repeat][0]}: shot point {point[repeat]:g} has two P1/90 records. Keep one source, and "
            "one pass along the line."
        )
    stated = _unit(headers.get("2000", "")) or unit
    on_map = stated or 1.0
    upward = _unit(headers.get("2001", "")) or unit or 1.0
    system = ", ".join(filter(None, (headers.get(code) for code in ("1500", "1800", "1900"))))
    if groups or all(line[46:64].strip(" 0.") for _, line in shots):
        place = on_map * np.array([_on_grid(card, 47) for card in shots])
    else:
        place, zone = to_utm(
            *(np.array([_angle(card, *span) for card in shots]) for span in ((36, 46), (26, 35)))
        )
        system, stated = f"UTM ZONE {zone}, WGS 84", 1.0
    water = upward * np.array([_number(card, 65, 70, "water depth", 0.0) for card in shots])
    if not groups:
        if np.ptp(point) > MAX_TABLE_ROWS:
            raise InputError(f"{name}: its P1/90 shot points span over {MAX_TABLE_ROWS:,}. Keep one line.")
        order, every = np.argsort(point), np.arange(point.min(), point.max() + 1)
        sounded = order[water[order] != 0] if water.any() else order
        place = np.interp(every, point[order], place[order])
        water = np.interp(every, point[sounded], water[sounded])
        point = every
    sources = {"point": point, "x": place.real, "y": place.imag}
    sources |= {"water_depth": water} if water.any() else {}
    if not groups:
        rows = np.arange(len(point))
        return Stations(name, sources, {}, point, 0 * point, rows, rows, system, True, not stated)
    source = np.array([shot for shot, _, _ in groups])
    channel = np.array([_number(card, at + 1, at + 4, "receiver group") for _, card, at in groups])
    streamers = {card[1][79:80].strip() for _, card, _ in groups}
    if (repeat := first_repeat(source + 1j * channel)) is not None or len(streamers) > 1:
        raise InputError(
            f"{groups[repeat or 0][1][0]}: this P1/90 file has several streamers, or lists a group twice. "
            "vtiflow images 2D lines: keep the records of one streamer."
        )
    ends = on_map * np.array([_on_grid(card, at + 5) for _, card, at in groups])
    depth = upward * np.array([_number(card, at + 23, at + 26, "cable depth", 0.0) for _, card, at in groups])
    receivers = {"x": ends.real, "y": ends.imag} | ({"elevation": -np.abs(depth)} if depth.any() else {})
    rows = np.arange(len(source))
    return Stations(name, sources, receivers, point[source], channel, source, rows, system, True, not stated)


def _one_line(
    name: str, cards: list[_Card], choice: Choice
) -> tuple[list[_Card], list[tuple[int, _Card, int]]]:
    """The line's source records, and each receiver group's shot, record and first column."""
    present = {line[:1] for _, line in cards}
    if not (kind := next((kind for kind in _POINTS if kind in present), "")):
        raise InputError(f"{name}: this P1/90 file has no positions of the source (S) or the vessel (V).")
    if kind != "S" and "R" in present:
        raise InputError(
            f"{name}: this P1/90 file places the receivers and the {_POINTS[kind]}, but not the source, so "
            "every offset would be wrong. Export it with its S records."
        )
    if kind != "S":
        remark(f"{name} has no source records, so the {_POINTS[kind]}'s positions stand for them.")
    wanted = choice.among(name, "line", [*dict.fromkeys(c[1:13].strip() for _, c in cards if c[:1] == kind)])
    shots, groups, inside = [], [], False
    for card in cards:
        if card[1][:1] == kind and (inside := card[1][1:13].strip() == wanted):
            shots.append(card)
        elif card[1][:1] == "R" and inside:
            groups += [(len(shots) - 1, card, at) for at in _GROUPS if card[1][at + 4 : at + 22].strip()]
    return shots, groups


def _number(card: _Card, first: int, last: int, what: str, blank: float | None = None) -> float:
    """The number in these columns, counted from 1."""
    cell = card[1][first - 1 : last].strip()
    if re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)", cell, re.ASCII):
        return float(cell)
    if cell or blank is None:
        raise InputError(
            f"{card[0]}: in UKOOA P1/90, columns {first}-{last} hold the {what}, but here they hold "
            f"{cell!r}. Put the value back in them."
        )
    return blank


def _on_grid(card: _Card, first: int) -> complex:
    return complex(
        _number(card, first, first + 8, "easting"), _number(card, first + 9, first + 17, "northing")
    )


def _angle(card: _Card, first: int, last: int) -> float:
    """In degrees, from degrees, minutes and seconds, or from decimal degrees. A letter gives the side."""
    where, line = card
    cell = line[first - 1 : last - 1].replace(" ", "0")
    value = _number((where, " " * (first - 1) + cell), first, last - 1, "latitude or longitude")
    if cell.find(".") not in (2, 3):
        value = float(in_degrees(np.array(value if "." in cell else value / 100), PACKED))
    return -value if line[last - 1 : last] in ("S", "W") else value


def _unit(value: str) -> float | None:
    """In metres, from a header's code, name and factor: ``2 INTERNATIONAL FEET 0.3048``."""
    factor = re.search(r"\d*\.\d+", value)
    return (
        (factor and float(factor[0])) or unit_in(value.lstrip("12 ")) or (1.0 if value[:1] == "1" else None)
    )
