"""Delimited text: one tolerant reader and one writer."""

import csv
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from vtiflow.core._axis import Array
from vtiflow.core._errors import InputError
from vtiflow.core._notes import warn
from vtiflow.core._store import PathLike, atomic
from vtiflow.io._columns import Column, Heading, match_headings
from vtiflow.io._limits import MAX_TABLE_ROWS
from vtiflow.io._numbers import is_missing, is_number, parse_columns
from vtiflow.io._text import read_text
from vtiflow.io._units import UNITS, squash

_WIDE_GAP, _GAP = r"\s{2,}|\t", r"\s+(?![\s(\[])"
_DELIMITERS = ("\t", ";", ",", "|", _WIDE_GAP, _GAP)
_COMMENT = re.compile(r"\s*(#(?!N/A)|//|!|%)+ ?")
_RULE = re.compile(r"[\s\-=_+*|,;:\"]*")
_FORMULA = ("=", "+", "-", "@")
_TITLE_LINES = 200


@dataclass(frozen=True)
class Table:
    """Values by column name: floats, NaN where an optional one is empty, or strings."""

    path: str
    values: dict[str, Array]
    lines: Array
    """Each row's line number in the file."""
    headings: dict[str, Heading]
    title: str
    """Whatever stands above the table."""

    def __getitem__(self, name: str) -> Array:
        return self.values[name]

    def __contains__(self, name: str) -> bool:
        return name in self.values

    def __len__(self) -> int:
        return len(self.lines)

    def has_unit(self, name: str) -> bool:
        """Whether the heading gave a unit. If it did not, the values are as the file has them."""
        return self.headings[name].factor is not None

    def where(self, row: int | np.integer) -> str:
        return f"{self.path}, line {self.lines[row]}"


@dataclass(frozen=True)
class _Form:
    """How a table is laid out."""

    delimiter: str
    first: int
    """Index of the first line that may hold data."""
    width: int
    headings: dict[str, Heading]
    records: int = 1
    """How many records stand side by side on a line."""


def read_table(path: PathLike, columns: Sequence[Column | str], text: str | None = None) -> Table:
    """Read the wanted columns of a table, whatever its delimiter, encoding, title and decimal mark.

    A string stands for a required numeric column. A table without headings must hold just the required
    columns, in the order given. ``text`` is the file's text, for a caller that has already read it.
    """
    wanted = [Column(column) if isinstance(column, str) else column for column in columns]
    lines = (read_text(path) if text is None else text).split("\n")
    if len(lines) > MAX_TABLE_ROWS:
        raise InputError(f"{path}: it is past the limit of {MAX_TABLE_ROWS:,} rows. Thin the table out.")
    form = _headed(path, lines, wanted) or _headless(path, lines, wanted)
    present = [column for column in wanted if column.name in form.headings]
    numbers, rows = _rows(path, lines, form, present)
    cells = {c.name: [row[form.headings[c.name].index] for row in rows] for c in present}
    values = parse_columns(
        {c.name: cells[c.name] for c in present if not c.text}, lambda row: f"{path}, line {numbers[row]}"
    )
    whole = np.ones(len(rows), bool)
    for column in present:
        if column.text:
            values[column.name] = np.array([_name(cell) for cell in cells[column.name]], object)
        else:
            values[column.name] *= form.headings[column.name].factor or 1.0
            whole &= ~(np.isnan(values[column.name]) & column.required)
    if not whole.any():
        raise InputError(f"{path}: no row has a value in each of {_listed(wanted)}. Fill the table in.")
    if not whole.all():
        warn(f"{path}, line {numbers[np.argmin(whole)]}: {(~whole).sum()} row(s) lack a value; left out.")
    kept = {name: column[whole] for name, column in values.items()}
    table = Table(str(path), kept, np.array(numbers)[whole], form.headings, "\n".join(lines[: form.first]))
    for column in present:
        if column.text and len(empty := np.flatnonzero(table[column.name] == "")):
            raise InputError(f"{table.where(empty[0])}: {column.name} is empty. Give it on every row.")
    return table


def write_table(path: PathLike, columns: Mapping[str, Iterable[Any]]) -> None:
    """Write UTF-8 CSV. NaN and None are empty cells, and no name can be taken for a formula."""

    def cell(value: Any) -> str:
        if isinstance(value, str):
            guarded = value.lstrip().startswith((*_FORMULA, "#", "!", "%", "//")) and not is_number(value)
            return "'" + value if guarded else value
        if isinstance(value, float | np.floating):
            return "" if np.isnan(value) else f"{value + 0.0:.{7 if isinstance(value, np.float32) else 10}g}"
        return "" if value is None else str(value)

    with atomic(path) as scratch, open(scratch, "w", encoding="utf-8", newline="") as stream:
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow(map(cell, columns))
        writer.writerows(map(cell, row) for row in zip(*columns.values(), strict=True))


def _name(cell: str) -> str:
    return " ".join(re.sub(r"^'(?=[-=+@#!%/])|^'(.*)'$", r"\1", cell).split())


def _listed(columns: Sequence[Column]) -> str:
    return ", ".join(column.name for column in columns if column.required)


def _split(line: str, delimiter: str) -> list[str]:
    """A line's cells, without a comment mark before them or empty cells after them."""
    if mark := _COMMENT.match(line):
        line = line[mark.end() :].lstrip("\t")
    if len(delimiter) > 1:
        cells = [cell.strip('"') for cell in re.split(delimiter, line.strip())]
    elif '"' in line and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = line.split(delimiter)
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _headed(path: PathLike, lines: list[str], columns: list[Column]) -> _Form | None:
    """The form of a table whose headings name every required column."""
    required = {column.name for column in columns if column.required}
    units = {unit for spellings in UNITS.values() for unit in spellings}
    best = None
    for at, line in enumerate(lines[:_TITLE_LINES]):
        for delimiter in _DELIMITERS:
            cells, first = _split(line, delimiter), at + 1
            if best and best.first > at:
                break
            if not required <= match_headings(cells, columns).keys():
                continue
            below = _split(lines[first], delimiter) if first < len(lines) else []
            if units & set(map(squash, below)) and not any(map(is_number, below)):
                if len(delimiter) > 1 and len(below) != len(cells):
                    raise InputError(f"{path}, line {first + 1}: put each unit in its column's heading.")
                below += [""] * len(cells)
                cells = [a + b if squash(b) in units else a for a, b in zip(cells, below, strict=False)]
                first += 1
            words = [squash(cell) for cell in cells]
            width = next(n for n in range(1, len(words) + 1) if words == words[:n] * (len(words) // n))
            headings = match_headings(cells[:width], columns)
            if not required <= headings.keys():
                continue
            for heading in headings.values():
                if words[:width].count(words[heading.index]) > 1:
                    raise InputError(
                        f"{path}, line {at + 1}: two columns are headed {cells[heading.index]!r}. Remove one."
                    )
            best = _Form(delimiter, first, width, headings, len(words) // width)
        # A title may happen to hold the columns' names: the last such line before the numbers counts.
        if best and best.first <= at and any(map(is_number, _split(line, best.delimiter))):
            break
    return best


def _headless(path: PathLike, lines: list[str], columns: list[Column]) -> _Form:
    """The form of a table without headings: names are told by content, and numbers come in order."""
    numeric = [column for column in columns if column.required and not column.text]
    label = next((column for column in columns if column.text), None)
    spare = [column for column in columns if not column.required and not column.text]
    filled = [at for at, line in enumerate(lines) if not _RULE.fullmatch(line)]
    plain = [at for at in filled if not _COMMENT.match(lines[at])] or filled
    above = ""
    for at in plain[:_TITLE_LINES]:
        for delimiter in _DELIMITERS:
            cells = _split(lines[at], delimiter)
            if label and delimiter == _GAP and cells:
                name_at = len(numeric) if is_number(cells[0]) else 0
                cells = _join_name(cells, name_at, len(numeric) + 1)
            places = [index for index, cell in enumerate(cells) if is_number(cell)]
            names = [index for index, cell in enumerate(cells) if cell and index not in places]
            if (
                len(places) != len(numeric)
                or len(names) > bool(label)
                or not _repeats(lines, plain, at, delimiter)
            ):
                continue
            if label and label.required and not names:
                continue
            before = [_split(lines[n], delimiter) for n in filled if n < at]
            if any(_could_head(row, cells, [*numeric, *spare]) for row in before):
                raise _unrecognised(path, columns, lines[max(n for n in filled if n < at)])
            headings = {column.name: Heading(index) for column, index in zip(numeric, places, strict=True)}
            if label and names:
                headings[label.name] = Heading(names[0])
            order = ", ".join(sorted(headings, key=lambda name: headings[name].index))
            warn(
                f"{path} has no headings; its columns were read as {re.sub(r'_(m_s|ms|m|s)(?=,|$)', '', order)}."
            )
            return _Form(delimiter, at, len(cells), headings)
        if above and any(
            sum(map(is_number, _split(lines[at], d))) >= max(len(numeric), 2) for d in _DELIMITERS
        ):
            break
        above = lines[at]
    raise _unrecognised(path, columns, above)


def _repeats(lines: list[str], plain: list[int], at: int, delimiter: str) -> bool:
    """Whether the last line splits as this one does, which a title with a number in it seldom would."""
    first, last = (_split(lines[n], delimiter) for n in (at, plain[-1]))
    if delimiter == _GAP:
        return any(is_number(first[end]) and is_number(last[end]) for end in (0, -1)) if last else False
    return len(first) == len(last)


def _could_head(row: list[str], data: list[str], columns: list[Column]) -> bool:
    """Whether a line above a table's numbers is a row of headings or of data, rather than a title."""
    return len(row) == len(data) or (len(row) > 1 and bool(match_headings(row, columns)))


def _unrecognised(path: PathLike, columns: Sequence[Column], line: str) -> InputError:
    found = max((match_headings(_split(line, delimiter), columns) for delimiter in _DELIMITERS), key=len)
    lacking = _listed([column for column in columns if column.name not in found]) or _listed(columns)
    seen = f" in {line.strip()[:100]!r}" if line else ""
    return InputError(
        f"{path}: no column was found for {lacking}{seen}. Head the columns {_listed(columns)}."
    )


def _join_name(cells: list[str], index: int, width: int) -> list[str]:
    """Put back together a name with spaces, in a table that is itself separated by spaces."""
    end = index + len(cells) - width + 1
    return [*cells[:index], " ".join(cells[index:end]), *cells[end:]] if len(cells) > width else cells


def _rows(
    path: PathLike, lines: list[str], form: _Form, columns: list[Column]
) -> tuple[list[int], list[list[str]]]:
    """The line number and the cells of each record."""
    numeric = [form.headings[column.name].index for column in columns if not column.text]
    label = next((form.headings[column.name].index for column in columns if column.text), None)
    body = [(at + 1, lines[at]) for at in range(form.first, len(lines)) if not _RULE.fullmatch(lines[at])]
    spaced = len(form.delimiter) > 1
    numbers, rows = [], []
    # Comments are skipped, unless the whole table is written as one.
    for number, line in [entry for entry in body if not _COMMENT.match(entry[1])] or body:
        cells = _split(re.sub(r"\s+#\s.*", "", line) if not _COMMENT.match(line) else line, form.delimiter)
        if spaced and len(cells) < form.width:
            cells = _split(line, _GAP)
        if spaced and label is not None:
            cells = _join_name(cells, label, form.width)
        if not any(is_number(cell) for cell in cells):
            if len(match_headings(cells, columns)) == len(columns):
                continue
            if len(cells) == 1 and not any(is_number(word) for word in re.split(r"[\s,;|]+", line)[1:]):
                warn(f"{path}, line {number}: {line.strip()[:40]!r} holds no numbers and was left out.")
                continue
        short = len(cells) <= max(numeric) and (spaced or line.count(form.delimiter) < form.width - 1)
        needed = max(form.headings[column.name].index for column in columns if column.required)
        if len(cells) > form.width * form.records or (short and len(cells) <= needed):
            raise InputError(
                f"{path}, line {number}: {len(cells)} cell(s) where {form.width} were expected in "
                f"{line.strip()[:60]!r}. Use one delimiter throughout, and no comma inside a number or name."
            )
        for start in range(0, len(cells), form.width):
            record = cells[start : start + form.width]
            if not all(map(is_missing, record)):
                numbers.append(number)
                rows.append(record + [""] * (form.width - len(record)))
    return numbers, rows
