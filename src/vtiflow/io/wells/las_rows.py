"""The repair of a LAS data section: one row a depth, and one cell a curve.

lasio reads the section as one stream of values, so a value too many or too few would shift all later curves.
"""

import csv
import re
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from vtiflow._runtime import InputError, several, warn

_NUMBER = re.compile(r"[+-]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)([eEdD][+-]?[0-9]+)?")
_NULL_WORD = re.compile(
    r"(?i)[(<\[]?(null|nil|none|n/?a|#n/a|[+-]?nan(\(ind\))?|[+-]?inf(inity)?|missing|absent|undef\w*|no_?data"
    r"|[+-]?1[.,]#\w+|[-*?#.]*)[)>\]]?"
)
_TOUCHING = re.compile(r"(?<=[0-9*])(?=-[0-9]*[.,][0-9])|(?<=[0-9])(?=-9{3}|\*)")
"""Where a negative value, or the stars of one too wide for its field, follows another without a space."""
_SPACED_DATE = re.compile(r"(?i)(?<!\S)(\d\d? [a-z]{3,9}|[a-z]{3,9} \d\d?,?) (19|20)\d\d(?!\S)")
_MOST_BROKEN = 0.02
"""The share of rows that may be left out for having too few values or too many."""

Row = tuple[int, str]
"""A line's number and its text."""
_Record = tuple[int, list[str]]


def number(cell: str) -> float | None:
    """A cell's value, with a decimal point or comma; None if it is not a number."""
    return float(cell.replace(",", ".").lower().replace("d", "e")) if _NUMBER.fullmatch(cell) else None


def is_null(cell: str) -> bool:
    return bool(_NULL_WORD.fullmatch(cell))


def one_record_a_row(path: str, rows: list[Row], counts: tuple[int, int]) -> tuple[list[str], list[_Record]]:
    """The columns' labels, and the records. ``rows`` start with the rest of the line ``~A``.

    ``counts`` are the likelier number of curves, and another.
    """
    worded = len(rows) > 1 and not re.search(r"(?<![\w.])[-+.]?\d", rows[1][1])
    labels = re.findall(r"[^\s,;]+", rows[worded][1].upper())
    if not (rows := [row for row in rows[1 + worded :] if re.search(r"\d", row[1])]) or not counts[0]:
        raise InputError(f"{path}: the LAS file holds no {'curves' if rows else 'data'}. Export it again.")
    count = max(counts, key=lambda count: sum(bool(_cut(text, count, ())) for _, text in rows[:200]))
    whole = (tuple(word.end() for word in re.finditer(r"\S+", text)) for _, text in rows)
    edges = next((one for one, other in pairwise(whole) if one == other and len(one) == count), ())
    records = [(line, _cut(text, count, edges)) for line, text in rows]
    if not (broken := [row for row, (_, cells) in zip(rows, records, strict=True) if not cells]):
        return labels, records
    # WRAP itself is too often wrong to go by. In a wrapped file, lines start with other things than depth.
    steps = np.diff([start for _, text in rows[:200] if (start := number(text.split()[0])) is not None])
    if len(broken) >= len(rows) / 2 and min((steps > 0).sum(), (steps < 0).sum()) > len(steps) / 50:
        return labels, _unwrapped(path, rows, count)
    values = several(len(broken[0][1].split()), "value")
    said = f"{path}, line {broken[0][0]}: {values} where ~Curve lists {count} curves"
    if len(broken) > max(_MOST_BROKEN * len(rows), 1) or len(broken) == len(rows):
        raise InputError(
            f"{said}, and {len(broken)} of {len(rows)} rows are like it. List each column in ~Curve, write "
            "the null value where one is missing, and put text with spaces in quotes."
        )
    warn(f"{said}. {several(len(broken), 'such row', 'was|were')} left out.")
    return labels, [record for record in records if record[1]]


def _cut(text: str, count: int, edges: tuple[int, ...]) -> list[str]:
    """The first reading of a row that gives ``count`` cells, of one value each; or nothing."""
    for cells in _readings(text, edges):
        fits = len(cells) >= count and not any(cells[count:])
        if fits and not any(re.fullmatch(r"[-+\d.]+(\s+[-+\d.]+)+", cell) for cell in cells):
            return [cell.strip() for cell in cells[:count]]
    return []


def _readings(text: str, edges: tuple[int, ...]) -> Iterator[list[str]]:
    """By each delimiter; by fields that end at ``edges``; with touching values parted and words joined."""
    for mark in (mark for mark in ";\t," if mark in text):
        yield _split(text, mark)
    yield _split(" ".join(text.split()), " ")
    fields = [text[start:end] for start, end in pairwise((0, *edges))]
    # Rows with single spaces line up by chance, and a value missing from one moves the rest leftwards.
    if edges and len(text) == edges[-1] and all(re.fullmatch(r" *\S*", field) for field in fields):
        yield fields
    yield _TOUCHING.sub(" ", text).split()
    joined = [""]
    for cell in _SPACED_DATE.sub("date", text).split():
        worded = all(number(each) is None and not is_null(each) for each in (joined[-1], cell))
        joined.append(f"{joined.pop()} {cell}" if worded else cell)
    yield joined[1:]


def _split(text: str, mark: str) -> list[str]:
    return next(csv.reader([text[: csv.field_size_limit()]], delimiter=mark, skipinitialspace=True))


def _unwrapped(path: str, rows: list[Row], count: int) -> list[_Record]:
    """Records of several lines. Each starts a line, and if the first starts with the depth alone, all do."""
    records: list[_Record] = []
    alone = len(rows[0][1].split()) == 1
    for line, text in rows:
        cells = _split(" ".join(_TOUCHING.sub(" ", text).split()), " ")
        if starts := not records or len(records[-1][1]) == count:
            records.append((line, []))
        records[-1][1].extend(cells)
        if len(records[-1][1]) > count or (starts and alone and len(cells) > 1):
            first = records[-2 if starts and len(records) > 1 else -1][0]
            raise InputError(
                f"{path}, line {first}: the wrapped record that starts here does not have one value for each "
                f"of the {count} curves. Give it all its values, with the null value for any that is missing."
            )
    if len(records[-1][1]) < count and len(records) > 1:
        warn(f"{path}, line {records.pop()[0]}: the last record is cut short, and was left out.")
    return records
