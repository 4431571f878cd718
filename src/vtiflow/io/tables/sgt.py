"""First breaks in pyGIMLi's unified data format (.sgt): a list of positions, and times between them."""

import re
from collections.abc import Iterator

import numpy as np

from vtiflow._runtime import Array, InputError, PathLike, doubt, remark, several, warn
from vtiflow.data import Line
from vtiflow.io.geometry.on_map import onto_line
from vtiflow.io.geometry.stations import find
from vtiflow.io.tables.numbers import parse_columns
from vtiflow.io.units import UNITS

_NEAR = 0.25
"""A position is that of a station if it lies within this share of the station interval of it."""


def is_sgt(text: str) -> bool:
    """Whether the text, without its comments, is two or three lists that each follow a count."""
    rows = [words for row in text.split("\n") if (words := row.partition("#")[0].split())]
    counts = [at for at, words in enumerate(rows) if len(words) == 1 and words[0].isdecimal()]
    return counts[:1] == [0] and (len(counts) in (2, 3) or bool(re.search(r"(?im)^\W*#.*\bs\s+g\b", text)))


def sgt_picks(path: PathLike, text: str, line: Line) -> Array:
    """Seconds or NaN for each trace of the ``line``. Picks find their traces by position."""
    rows = ((number, *row.partition("#")[::2]) for number, row in enumerate(text.split("\n"), 1))
    places, _ = _block(path, rows, ["x", "y", "z"])
    data, numbers = _block(path, rows, ["s", "g", "t", "err"])
    timed = next((token for token in data if token.partition("/")[0] == "t"), None)
    # A counted list of the topography may follow.
    surplus = len(next((row.split() for _, row, _ in rows if row.strip()), "")) > 1
    if surplus or not (timed and {"s", "g"} <= data.keys() and np.isfinite(places.get("x", np.nan)).all()):
        raise InputError(
            f"{path}: a pyGIMLi .sgt file needs x, then s, g and t, in as many rows as it counts."
        )
    time, ends = data[timed] * UNITS["time"].get(timed[2:], 1.0), np.array([data["s"], data["g"]])
    for bad, what in (
        (~np.isin(ends, 1 + np.arange(len(places["x"]))).all(0), "s and g must count its positions from 1"),
        (time > line.time.end, "the time is past the end of the traces; .sgt times are seconds"),
    ):
        if (bad := bad & (data.get("valid", 1) != 0)).any():
            raise InputError(f"{path}, line {numbers[np.argmax(bad)]}: {what}. Correct this pyGIMLi file.")
    if not (used := (time >= 0) & (data.get("valid", 1) != 0)).any():
        return np.full(len(line), np.nan)
    ends = ends[:, used].astype(int) - 1
    named, traces = ends[0] + 1j * ends[1], _trace_ends(path, places, ends, line)
    if lost := int(np.count_nonzero(~np.isin(named, traces))):
        warn(f"{path}: {several(lost, 'pick', 'lies|lie')} at no live trace of the line; left out.")
    pairs, pair = np.unique(named, return_inverse=True)
    mean = np.bincount(pair, time[used]) / np.bincount(pair)  # of repeated blows
    return np.asarray(np.append(mean, np.nan)[find(traces, pairs)])


def _block(
    path: PathLike, rows: Iterator[tuple[int, str, str]], tokens: list[str]
) -> tuple[dict[str, Array], list[int]]:
    """The columns and line numbers of the next list: a count, any comment with its tokens, and the rows."""
    count, first, numbers, cells = 0, tokens[0], [], list[list[str]]()
    for number, row, comment in rows:
        if not (words := row.split()):
            if count and not cells and first in comment.lower().split():
                tokens = comment.lower().split()
        elif not count and len(words) == 1 and words[0].isdecimal():
            count = int(words[0])
        elif not count or (cells and len(words) != len(cells[0])):
            raise InputError(f"{path}, line {number}: this row does not fit its .sgt list. Check the counts.")
        else:
            numbers.append(number)
            cells.append(words)
            if len(cells) == count:
                columns = zip(tokens, zip(*cells, strict=True), strict=False)
                return parse_columns(dict(columns), lambda row: f"{path}, line {numbers[row]}"), numbers
    raise InputError(f"{path}: this pyGIMLi .sgt file has fewer rows than it counts. Export it again.")


def _trace_ends(path: PathLike, places: dict[str, Array], ends: Array, line: Line) -> Array:
    """For each trace, the file's position of its source + i·that of its receiver; -1 where there is none.

    The file's x may be an easting, the line's own distance, or a distance from either end. Beside it, y is a
    northing or an elevation. The reading that finds the most traces holds.
    """
    survey, x, stations = line.survey, places["x"], (line.headers.source_x, line.headers.receiver_x)
    gaps = np.diff(np.unique(x[ends[1]]))
    near = _NEAR * min(np.median(gaps) if len(gaps) else np.inf, 2 * survey.x.step)
    mapped = [x + 1j * np.nan_to_num(y) for y in (survey.northing[0], places.get("y", 0))]
    stated = [*(onto_line(survey, points)[0] for points in mapped if survey.x.size > 1), x]
    readings = stated + [
        way - edge(way[rows]) + edge(known)
        for way in (x, -x)
        for rows, known in zip(ends, stations, strict=True)
        for edge in (np.min, np.max)
    ]

    def nearest(along: Array, end: int) -> Array:
        rows = np.unique(ends[end])
        rows = rows[np.argsort(along[rows])]
        found = rows[np.rint(np.interp(stations[end], along[rows], np.arange(len(rows)))).astype(int)]
        return np.asarray(np.where(np.abs(along[found] - stations[end]) <= near, found, -1))

    traces = [nearest(along, 0) + 1j * nearest(along, 1) for along in readings]
    shares = [np.isin(ends[0] + 1j * ends[1], each).mean() for each in traces]
    if shares[best := int(np.argmax(shares))] <= 0.5:
        raise InputError(
            f"{path}: only {shares[best]:.0%} of the picks in this pyGIMLi .sgt file lie at a source and a "
            f"receiver of the line, whose receivers run from {stations[1].min():g} to {stations[1].max():g} "
            "m. Give its positions as those distances, or as map coordinates."
        )
    if best >= len(stated):
        along = readings[best]
        said = f"{path}: x = {x[0]:g} and {x[-1]:g} were put {along[0]:g} and {along[-1]:g} m along the line."
        if any(s == shares[best] and (t != traces[best]).any() for s, t in zip(shares, traces, strict=True)):
            doubt(f"{said} Another placing fits as well: give the line's own distances.")
        else:
            remark(said)
    return traces[best]
