"""From a table's lines to its cells."""

import csv
import re
from dataclasses import dataclass

from vtiflow._runtime import InputError, PathLike, several, warn
from vtiflow.io.tables.columns import Column, Heading, match_headings
from vtiflow.io.tables.numbers import is_missing, is_number

WIDE_GAP, GAP = r"\s{2,}|\t", r"\s+(?![\s(\[])(?![^()\[\]\t]{0,20}[)\]])"
"""Patterns for columns set off by spaces. A bracket stays with the word before it, as in "Top (m MD)"."""
DELIMITERS = ("\t", ";", ",", "|", WIDE_GAP, GAP)
COMMENT = re.compile(r"\s*(#(?![A-Z/0]+[!?]|N/A)|//|!|%)+ ?")
BLANK = re.compile(r"[\s\-=_+*|,;:\"`]*")
"""An empty row, or a rule drawn across the table."""
_OPEN_QUOTE = re.compile(r'(^|[,;\t])"[^"]*$')
_SUMMARIES = ("total", "totals", "grand total", "sum", "mean", "average")


@dataclass(frozen=True)
class Form:
    """How a table is laid out."""

    delimiter: str
    first: int
    """Index of the first line that may hold data."""
    width: int
    headings: dict[str, Heading]
    side_by_side: int = 1
    """How many records a line holds."""
    titles: tuple[str, ...] = ()
    """Every column's heading, as it is written."""


def join_quoted(lines: list[str]) -> list[str]:
    """Join a line to the next where a quoted cell has a line break. Line numbers stay as they were."""
    lines = lines.copy()
    for at, line in enumerate(lines[:-1]):
        if line.count('"') % 2 and _OPEN_QUOTE.search(line) and '"' in lines[at + 1]:
            lines[at : at + 2] = "", f"{line} {lines[at + 1]}"
    return lines


def split(line: str, delimiter: str) -> list[str]:
    """A line's cells, without a comment mark before them or empty cells after them."""
    if mark := COMMENT.match(line):
        line = line[mark.end() :].lstrip("\t")
    if len(delimiter) > 1:
        line, delimiter = re.sub(delimiter, "\t", line.strip()), "\t"
    (cells,) = csv.reader([line[: csv.field_size_limit()]], delimiter=delimiter, skipinitialspace=True)
    cells = [cell.replace("\t", " ").strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def join_name(cells: list[str], index: int, width: int) -> list[str]:
    """Put back together a name with spaces, in a table that is itself separated by spaces."""
    end = index + len(cells) - width + 1
    return [*cells[:index], " ".join(cells[index:end]), *cells[end:]] if len(cells) > width else cells


def records(
    path: PathLike, lines: list[str], form: Form, columns: list[Column]
) -> tuple[list[int], list[list[str]]]:
    """The line number and the cells of each record."""
    needed = 1 + max(
        form.headings[column.name].index for column in columns if column.required or column.instead_of
    )
    label = next((form.headings[column.name].index for column in columns if column.text), None)
    body = [(at + 1, lines[at]) for at in range(form.first, len(lines)) if not BLANK.fullmatch(lines[at])]
    spaced = len(form.delimiter) > 1
    numbers: list[int] = []
    rows, asides = [], []
    for number, line in without_comments(body):
        line = line if COMMENT.match(line) or '"' in line else re.sub(r"\s#\s.*", "", line)
        cells = split(line, form.delimiter)
        if spaced and len(cells) < form.width:
            cells = split(line, GAP)
        elif form.delimiter == "\t" and len(cells) == 1 and len(split(line, GAP)) == form.width:
            # OpendTect puts tabs between its headings, and spaces between the values below them.
            cells = split(line, GAP)
        if spaced and label is not None:
            cells = join_name(cells, label, form.width)
        if not any(map(is_number, cells)) and len(match_headings(cells, columns)) == len(columns):
            continue
        if _is_aside(line, cells):
            asides.append(number)
            continue
        short = len(cells) < needed and (spaced or line.count(form.delimiter) < needed - 1)
        if short or len(cells) > form.width * form.side_by_side:
            raise InputError(
                f"{path}, line {number}: {several(len(cells), 'cell')} where {form.width} were expected in "
                f"{line.strip()[:60]!r}. Fill each cell, keep to one delimiter, and put none inside a value."
            )
        for start in range(0, len(cells), form.width):
            record = cells[start : start + form.width]
            if not all(map(is_missing, record)):
                numbers.append(number)
                rows.append(record + [""] * (form.width - len(record)))
    for number in asides:
        said = f"{path}, line {number}: {lines[number - 1].strip()[:40]!r} is a note or a total"
        # Between rows it may be the name of those below it, or a row that has lost its values.
        if numbers and numbers[0] < number < numbers[-1]:
            raise InputError(f"{said}, amid the rows. Make it a whole row, or put # before it.")
        warn(f"{said}, and was left out.")
    return numbers, rows


def without_comments(lines: list[tuple[int, str]]) -> list[tuple[int, str]]:
    """Numbered lines that are not comments; or all of them, if the whole table is written as one."""
    plain = [entry for entry in lines if not COMMENT.match(entry[1])]
    return plain if any(re.search(r"\d", line) for _, line in plain) else lines


def _is_aside(line: str, cells: list[str]) -> bool:
    words = [cell for cell in cells if cell]
    if words and words[0].lower().rstrip(":") in _SUMMARIES:
        return True
    return len(words) == 1 and not any(map(is_number, re.split(r"[\s,;|]+", line)))
