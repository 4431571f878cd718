"""Finding a table's delimiter, its columns and its first row, below any title."""

import re
from collections import Counter
from collections.abc import Sequence

from vtiflow.core._errors import InputError
from vtiflow.core._notes import warn
from vtiflow.core._store import PathLike
from vtiflow.io._columns import Column, Heading, listed, match_headings
from vtiflow.io._numbers import is_number
from vtiflow.io._table_rows import BLANK, DELIMITERS, GAP, Form, join_name, split, without_comments
from vtiflow.io._units import UNITS, squash

_TITLE_LINES = 200
_ANY_UNIT = {unit for spellings in UNITS.values() for unit in spellings}


def find_form(path: PathLike, lines: list[str], columns: list[Column]) -> Form:
    form = None
    for at, line in enumerate(lines[:_TITLE_LINES]):
        # A title may happen to hold the columns' names: the last such line before the numbers counts.
        if form and any(map(is_number, split(line, form.delimiter))):
            break
        form = next(filter(None, (_headed(path, lines, at, mark, columns) for mark in DELIMITERS)), form)
    return form or _headless(path, lines, columns)


def _headed(path: PathLike, lines: list[str], at: int, delimiter: str, columns: list[Column]) -> Form | None:
    """The table's form, if line ``at`` names every required column."""
    cells, first = split(lines[at], delimiter), at + 1
    if not {column.name for column in columns if column.required} <= match_headings(cells, columns).keys():
        return None
    below = split(lines[first], delimiter) if first < len(lines) else []
    if _ANY_UNIT & set(map(squash, below)) and not any(map(is_number, below)):
        first += 1
        if len(delimiter) > 1 and len(below) != len(cells):
            raise InputError(f"{path}, line {first}: these units fit no columns. Put each in its heading.")
        cells = _with_units(f"{path}, line {first}", cells, below, columns)
    words = [squash(cell) for cell in cells]
    width = next(n for n in range(1, len(words) + 1) if words == words[:n] * (len(words) // n))
    headings = match_headings(cells[:width], columns)
    for heading in headings.values():
        if words[:width].count(words[heading.index]) > 1:
            raise InputError(
                f"{path}, line {at + 1}: two columns are headed {cells[heading.index]!r}. Remove one."
            )
    return Form(delimiter, first, width, headings, len(words) // width)


def _with_units(where: str, cells: list[str], units: list[str], columns: list[Column]) -> list[str]:
    """Headings joined to the row of units below them."""
    joined = cells.copy()
    for index, (cell, unit) in enumerate(zip(cells, units, strict=False)):
        column = next((column for column in columns if squash(cell) in column.spellings), None)
        if not column or not squash(unit) or not any(factor for *_, factor in column.spellings.values()):
            continue
        _, stem, factor = column.spellings[squash(cell)]
        below = column.spellings.get(stem + squash(unit))
        if factor is None and below:
            joined[index] = cell + unit
        elif factor is None or (below and below[2] != factor):
            raise InputError(f"{where}: the unit {unit!r} does not go with {cell!r}. Correct one of them.")
    return joined


def _headless(path: PathLike, lines: list[str], columns: list[Column]) -> Form:
    """The form of a table without headings: names are told by content, and numbers come in order."""
    filled = [(at, line) for at, line in enumerate(lines) if not BLANK.fullmatch(line)]
    numbered = [(at, line) for at, line in without_comments(filled) if re.search(r"\d", line)][:_TITLE_LINES]
    votes = Counter(
        (delimiter, places)
        for delimiter in DELIMITERS
        for _, line in numbered
        if (places := _by_content(line, delimiter, columns))
    )
    # Spaces split almost anything, so a firmer delimiter wins if it fits nearly as many lines.
    usual = next((form for form, count in votes.items() if count > 0.6 * max(votes.values())), None)
    if usual is None:
        raise _unrecognised(path, columns, [line for _, line in filled[:_TITLE_LINES]])
    delimiter, places = usual
    first = next(at for at, line in numbered if _by_content(line, delimiter, columns) == places)
    width = 1 + max(index for index, _ in places)
    # Headings that were not understood, or a first row with a fault, must not pass for a title.
    for at, line in (entry for entry in filled if entry[0] < first):
        cells = split(line, delimiter)
        if (
            len(cells) == width
            or (len(cells) > 1 and _tabular(cells, columns))
            or any(map(is_number, cells[:1]))
        ):
            raise _unrecognised(
                f"{path}, line {at + 1}", columns, [line], ", or make it a row like those below"
            )
    order = ("time" if name.endswith("_ms") else re.sub(r"_m(_s)?$", "", name) for _, name in places)
    warn(f"{path} has no headings; its columns were read as {', '.join(order)}.")
    return Form(delimiter, first, width, {name: Heading(index) for index, name in places})


def _by_content(line: str, delimiter: str, columns: list[Column]) -> tuple[tuple[int, str], ...]:
    """Each cell's index and column, if the line holds just the cells that are required."""
    numeric = [column.name for column in columns if column.required and not column.text]
    label = next((column for column in columns if column.text), None)
    cells = split(line, delimiter)
    if label and delimiter == GAP and cells:
        cells = join_name(cells, len(numeric) if is_number(cells[0]) else 0, len(numeric) + 1)
    places = [index for index, cell in enumerate(cells) if is_number(cell)]
    names = [index for index, cell in enumerate(cells) if cell and index not in places]
    if len(places) != len(numeric) or not bool(label and label.required) <= len(names) <= bool(label):
        return ()
    return tuple(sorted(zip(places + names, [*numeric, label.name] if label else numeric, strict=False)))


def _tabular(cells: list[str], columns: list[Column]) -> bool:
    numeric = [column for column in columns if not column.text]
    return bool(match_headings(cells, numeric)) or sum(map(is_number, cells)) > 1


def _unrecognised(
    path: PathLike, columns: Sequence[Column], lines: list[str], other_fix: str = ""
) -> InputError:
    """The message for a table whose columns are unknown, quoting the line most like its headings."""
    matches = [(match_headings(split(line, mark), columns), line) for line in lines for mark in DELIMITERS]
    found, line = max(matches, key=lambda match: len(match[0]), default=({}, ""))
    lacking = listed([column for column in columns if column.name not in found]) or listed(columns)
    return InputError(
        f"{path}: no column was found for {lacking} in {line.strip()[:100]!r}. "
        f"Head the columns {listed(columns)}{other_fix}."
    )
