"""Finding a table's delimiter, its columns and its first row, below any title."""

import re
from collections import Counter
from collections.abc import Sequence

from vtiflow._runtime import InputError, PathLike, warn
from vtiflow.io.tables.columns import Column, Heading, lacking, listed, match_headings
from vtiflow.io.tables.numbers import is_number
from vtiflow.io.tables.rows import BLANK, COMMENT, DELIMITERS, GAP, Form, join_name, split, without_comments
from vtiflow.io.units import UNITS, squash

_TITLE_LINES = 200
"""The headings are sought within this many lines, which is more than an export's preamble takes."""
_ANY_UNIT = {unit for spellings in UNITS.values() for unit in spellings}
_TYPE = re.compile(r"^(FLOAT|DOUBLE|INT|STRING|BOOL|DATE) *, *")
_NUMBERED = re.compile(r"\s*#\s*(\d{1,3})\s*:\s*(\S.*)")
_COORDINATE = re.compile(r"\s[+-]?\d{5}|\s[+-]?[\d.]+\s[+-]?[\d.]+$")
"""What shows that a supposed name has taken in columns of numbers."""

_Places = tuple[tuple[int, str], ...]
Layout = Sequence[str]
"""The columns, in order, of some program's export that has no headings. An empty name is a number to skip,
and ``WORD`` is a word to skip."""
WORD = "*"
_ON_A_MAP = re.compile(r"[+-]?\d{5}")
"""Map coordinates have five digits or more, and the numbers of shot points and traces seldom do."""


def find_form(
    path: PathLike, lines: list[str], columns: list[Column], layouts: Sequence[Layout] = ()
) -> Form:
    """The table's form: from a list of its columns, else from a row of headings, else from its content."""
    if form := _listed(path, lines, columns):
        return form
    for at, line in enumerate(lines[:_TITLE_LINES]):
        # A title may happen to hold the columns' names: the last such line before the numbers counts.
        if form and any(
            map(is_number, split(line, form.delimiter) + split(line, GAP) * (form.delimiter == "\t"))
        ):
            break
        marks = [
            mark for mark in DELIMITERS if not lacking(match_headings(split(line, mark), columns), columns)
        ]
        if marks:
            row = _first_row(lines, at + 1)
            mark = next((mark for mark in marks if len(split(row, mark)) == len(split(line, mark))), marks[0])
            form = _headed(path, lines, at, mark if len(marks[0]) > 1 else marks[0], columns)
    return form or _headless(path, lines, columns, layouts)


def _first_row(lines: list[str], start: int) -> str:
    """The first line from ``start`` on that may be a row of values."""
    below = lines[start : start + _TITLE_LINES]
    return next((line for line in below if re.search(r"\d", line) and not COMMENT.match(line)), "")


def _listed(path: PathLike, lines: list[str], columns: list[Column]) -> Form | None:
    """The form of a table whose columns are listed one a line, as Petrel and OpendTect can write them."""
    marks = [squash(line) for line in lines[:_TITLE_LINES]]
    if "beginheader" in marks and "endheader" in marks:
        start, end = marks.index("beginheader"), marks.index("endheader")
        names = [_TYPE.sub("", line.strip(' \t,;"')) for line in lines[start + 1 : end] if squash(line)]
    else:
        found = {at: item for at, line in enumerate(lines[:_TITLE_LINES]) if (item := _NUMBERED.match(line))}
        names, end = [item[2] for item in found.values()], max(found, default=0)
        # Numbered remarks look the same, so such a list counts only if it names the columns.
        counted = [int(item[1]) for item in found.values()] == list(range(1, len(found) + 1))
        if not counted or lacking(match_headings(names, columns), columns):
            return None
    headings = match_headings(names, columns)
    if absent := lacking(headings, columns):
        raise InputError(
            f"{path}: no column was found for {listed(absent)} among those that its header lists "
            f"({', '.join(names)[:150]}). Export the table again with that column."
        )
    row = _first_row(lines, end + 1)
    delimiter = next((mark for mark in (*DELIMITERS[:-2], GAP) if len(split(row, mark)) == len(names)), GAP)
    return Form(delimiter, end + 1, len(names), headings, titles=tuple(names))


def _headed(path: PathLike, lines: list[str], at: int, delimiter: str, columns: list[Column]) -> Form:
    """The form of a table whose headings are on line ``at``."""
    cells, first = split(lines[at], delimiter), at + 1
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
    return Form(delimiter, first, width, headings, len(words) // width, tuple(cells[:width]))


def _with_units(where: str, cells: list[str], units: list[str], columns: list[Column]) -> list[str]:
    """Headings joined to the row of units below them."""
    joined = cells.copy()
    named = {column.name: column for column in columns if column.suffix}
    for name, heading in match_headings(cells, columns).items():
        cell, unit = cells[heading.index], "".join(units[heading.index : heading.index + 1])
        if name not in named or not squash(unit):
            continue
        spelt = heading.stem + squash(unit)
        below = next((c.spellings[spelt] for c in named.values() if spelt in c.spellings), None)
        if heading.factor is None and below:
            joined[heading.index] = f"{cell} {unit}"
        elif heading.factor is None or (below and below[2] != heading.factor):
            raise InputError(f"{where}: the unit {unit!r} does not go with {cell!r}. Correct one of them.")
    return joined


def _headless(path: PathLike, lines: list[str], columns: list[Column], layouts: Sequence[Layout]) -> Form:
    """The form of a table without headings: names are told by content, and numbers come in order."""
    filled = [(at, line) for at, line in enumerate(lines) if not BLANK.fullmatch(line)]
    numbered = [(at, line) for at, line in without_comments(filled) if re.search(r"\d", line)][:_TITLE_LINES]

    def read(line: str, delimiter: str) -> _Places:
        return _by_content(line, delimiter, columns) or _by_layout(split(line, delimiter), columns, layouts)

    votes = Counter(
        (mark, places) for mark in DELIMITERS for _, line in numbered if (places := read(line, mark))
    )
    # Spaces split almost anything, so a firmer delimiter wins if it fits nearly as many lines.
    usual = next((form for form, count in votes.items() if count > 0.6 * max(votes.values())), None)
    if usual is None:
        raise _unrecognised(path, columns, [line for _, line in filled[:_TITLE_LINES]])
    delimiter, places = usual
    first = next(at for at, line in numbered if read(line, delimiter) == places)
    width = 1 + max(index for index, _ in places)
    # Headings that were not understood, or a first row with a fault, must not pass for a title.
    for at, line in (entry for entry in filled if entry[0] < first):
        cells = split(line, delimiter)
        if (
            width in (len(cells), len(split(line, "\t")))
            or (len(cells) > 1 and _tabular(cells, columns))
            or any(map(is_number, cells[:1]))
        ):
            raise _unrecognised(
                f"{path}, line {at + 1}", columns, [line], ", or make it a row like those below"
            )
    order = ("time" if name.endswith("_ms") else re.sub(r"_m(_s)?$", "", name) for _, name in places)
    warn(f"{path} has no headings; its columns were read as {', '.join(order)}.")
    return Form(delimiter, first, width, {name: Heading(index) for index, name in places})


def _by_layout(cells: list[str], columns: list[Column], layouts: Sequence[Layout]) -> _Places:
    """Each cell's index and column, under the first of the ``layouts`` that the cells fit.

    A layout that finds map coordinates under X and Y comes before any that does not.
    """
    words = {column.name for column in columns if column.text} | {WORD}

    def fits(layout: Layout) -> bool:
        # Only a line may have a number for its name.
        return len(layout) == len(cells) and all(
            name == "line" or is_number(cell) != (name in words)
            for name, cell in zip(layout, cells, strict=True)
        )

    def mapped(layout: Layout) -> bool:
        places = (cell for name, cell in zip(layout, cells, strict=True) if name in ("x_m", "y_m"))
        return all(_ON_A_MAP.match(cell) for cell in places)

    best = max(filter(fits, layouts), key=mapped, default=())
    return tuple((index, name) for index, name in enumerate(best) if name not in ("", WORD))


def _by_content(line: str, delimiter: str, columns: list[Column]) -> _Places:
    """Each cell's index and column, if the line holds just the cells that are required."""
    numeric = [column.name for column in columns if column.required and not column.text]
    label = next((column for column in columns if column.text), None)
    cells = split(line, delimiter)
    if label and delimiter == GAP and cells:
        cells = join_name(cells, len(numeric) if is_number(cells[0]) else 0, len(numeric) + 1)
        if any(map(_COORDINATE.search, cells)):
            return ()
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
    absent = listed(lacking(found, columns)) or listed(columns)
    return InputError(
        f"{path}: no column was found for {absent} in {line.strip()[:100]!r}. "
        f"Head the columns {listed(columns)}{other_fix}."
    )
