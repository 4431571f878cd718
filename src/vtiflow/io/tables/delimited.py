"""Delimited text: one tolerant reader and one writer."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np

from vtiflow._runtime import Array, InputError, PathLike, atomic, remark, several, warn
from vtiflow.io.limits import MAX_TABLE_ROWS
from vtiflow.io.tables.columns import Column, Heading, listed, serving
from vtiflow.io.tables.form import Layout, find_form
from vtiflow.io.tables.numbers import is_number, parse_columns
from vtiflow.io.tables.parts import Choice, captions, owners
from vtiflow.io.tables.rows import Form, join_quoted, records
from vtiflow.io.tables.text import read_text
from vtiflow.io.units import FOOT, squash

if TYPE_CHECKING:
    import pandas as pd

_FORMULA = ("=", "+", "-", "@", "#", "!", "%", "//")
"""What a spreadsheet would run, or a reader would take for a comment."""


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
    unread: tuple[str, ...] = ()
    """The headings of the other columns that hold numbers."""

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

    def rows(self, kept: Array) -> "Table":
        return replace(self, values={k: v[kept] for k, v in self.values.items()}, lines=self.lines[kept])

    def part(self, column: Column, choice: Choice) -> "Table":
        """The rows of the one well or line that is wanted, of those that ``column`` tells apart."""
        names = self[column.name]
        return self.rows(names == choice.among(self.path, column.name, list(dict.fromkeys(names))))


def read_table(
    path: PathLike, columns: Sequence[Column | str], text: str | None = None, layouts: Sequence[Layout] = ()
) -> Table:
    """Read the wanted columns of a table, whatever its delimiter, encoding, title and decimal mark.

    A string stands for a required numeric column. A table without headings must hold just the required
    columns, in the order given, or be in one of the ``layouts``. ``text`` is the file's text, for a caller
    that has already read it.
    """
    wanted = [Column(column) if isinstance(column, str) else column for column in columns]
    written = (read_text(path) if text is None else text).split("\n")
    if len(written) > MAX_TABLE_ROWS:
        raise InputError(f"{path}: it is past the limit of {MAX_TABLE_ROWS:,} rows. Thin the table out.")
    captioned = {column.name: captions(written, column) for column in wanted if column.divides}
    apart = {number for given in captioned.values() for number in given}
    lines = join_quoted(["" if number in apart else line for number, line in enumerate(written, 1)])
    form = find_form(path, lines, wanted, layouts)
    present = [column for column in wanted if column.name in form.headings]
    numbers, rows = records(path, lines, form, present)
    cells = {c.name: [row[form.headings[c.name].index] for row in rows] for c in present}
    values = parse_columns(
        {c.name: cells[c.name] for c in present if not c.text}, lambda row: f"{path}, line {numbers[row]}"
    )
    unread = _unread(path, form, rows, wanted)
    for c in (column for column in present if not column.text):
        values[c.name] = _converted(path, numbers, c, values[c.name], form.headings[c.name])
    whole = _whole(path, numbers, wanted, values)
    values |= {c.name: np.array([_name(cell) for cell in cells[c.name]], object) for c in present if c.text}
    for name, given in captioned.items():
        in_rows = {at: owner for at, owner in zip(numbers, values.get(name, ()), strict=False) if owner}
        values[name] = owners(numbers, in_rows or given)
    kept = {name: column[whole] for name, column in values.items()}
    title = "\n".join(written[: form.first])
    table = Table(str(path), kept, np.array(numbers)[whole], form.headings, title, unread)
    for column in present:
        is_needed = column.text and not (column.divides or column.gaps)
        if is_needed and len(empty := np.flatnonzero(table[column.name] == "")):
            raise InputError(f"{table.where(empty[0])}: {column.name} is empty. Give it on every row.")
    return table


def _unread(path: PathLike, form: Form, rows: list[list[str]], wanted: list[Column]) -> tuple[str, ...]:
    """The headings of the columns of numbers that were not understood. None may look like a wanted one."""
    taken = {heading.index for heading in form.headings.values()}
    others = (at for at in range(len(form.titles)) if at not in taken)
    filled = [at for at in others if any(row[at] for row in rows)]
    unread = tuple(form.titles[at] for at in filled if any(re.match(r"[-+.,]?\d", row[at]) for row in rows))
    for column, title in product(wanted, unread):
        if column.akin and column.name not in form.headings and re.search(column.akin, squash(title)):
            raise InputError(
                f"{path}: the heading {title!r} is not understood. If that column is {column.name}, head it "
                "so; if it is not, remove it."
            )
    if filled:
        remark(f"{path}: these columns were not used: {', '.join(_name(form.titles[at]) for at in filled)}.")
    return unread


def _converted(path: PathLike, numbers: list[int], column: Column, values: Array, heading: Heading) -> Array:
    """The values in the column's unit, with merged cells filled in. One that cannot be true is refused."""
    values = values * (heading.factor or 1.0)
    given = np.flatnonzero(~np.isnan(values))
    # A number that is written twice running shows that the cells were not merged.
    if column.merged and len(given) and np.diff(values[given]).all():
        values[given[0] :] = np.repeat(values[given], np.diff(given, append=len(values)))
    # A length without a unit may yet prove to be in feet.
    limit = column.limit / (FOOT if column.suffix == "_m" and heading.factor is None else 1)
    if len(bad := np.flatnonzero(np.abs(values) > limit)):
        raise InputError(
            f"{path}, line {numbers[bad[0]]}: {column.name} is {values[bad[0]]:g}, past the limit of "
            f"{limit:g}. Correct the value, or the unit in its heading."
        )
    return values


def _whole(path: PathLike, numbers: list[int], wanted: list[Column], values: dict[str, Array]) -> Array:
    """Which rows have every required number. The others must be null picks, so that nothing is lost."""
    lacks = {
        column: np.all([np.isnan(values[name]) for name in serving(column, wanted) if name in values], 0)
        for column in wanted
        if column.required and not column.text
    }
    null = np.any([np.zeros(len(numbers), bool), *(rows for c, rows in lacks.items() if c.gaps)], 0)
    if null.all() or any(rows.all() for rows in lacks.values()):
        raise InputError(f"{path}: no row has a value in each of {listed(wanted)}. Fill the table in.")
    for column, rows in lacks.items():
        if len(bad := np.flatnonzero(rows & ~null)):
            name = next(name for name in serving(column, wanted) if name in values)
            raise InputError(
                f"{path}, line {numbers[bad[0]]}: {name} is missing. Give it, or remove the row."
            )
    if null.any():
        warn(
            f"{path}, line {numbers[np.argmax(null)]}: "
            f"{several(null.sum(), 'row', 'lacks|lack')} a value; left out."
        )
    return np.asarray(~null)


def write_table(path: PathLike, columns: Mapping[str, Iterable[Any]]) -> None:
    """Write ``columns``, which maps each heading to its values, to ``path`` as UTF-8 CSV.

    NaN and None become empty cells, and no name can be taken for a formula by a spreadsheet.
    """
    import pandas as pd  # slow to import, and most jobs that read a table write none

    table = pd.DataFrame({_cell(name): [*map(_cell, values)] for name, values in columns.items()})
    with atomic(path) as scratch:
        table.to_csv(scratch, index=False, lineterminator="\n", compression=None)


def read_delivered_table(path: PathLike) -> "pd.DataFrame":
    """Read back the table that ``write_table`` wrote to ``path``, with its own columns and units."""
    import pandas as pd

    # Only an empty cell is missing: a horizon may be called NA.
    table = pd.read_csv(path, keep_default_na=False, na_values=[""])
    return table.replace(rf"^'(?=\s*(?:{'|'.join(map(re.escape, _FORMULA))}))", "", regex=True)


def _cell(value: Any) -> str | None:
    """A value as text, with as many digits as its precision warrants; None if it is missing."""
    if isinstance(value, str):
        guarded = value.lstrip().startswith(_FORMULA) and not is_number(value)
        return "'" + value if guarded else value
    if isinstance(value, float | np.floating):
        return None if np.isnan(value) else f"{value + 0.0:.{7 if isinstance(value, np.float32) else 10}g}"
    return None if value is None else str(value)


def _name(cell: str) -> str:
    """A name without its quotes, its guard against formulas, or anything that a terminal would act on."""
    bare = re.sub(r"^'(?=[-=+@#!%/])|^'(.*)'$", r"\1", cell)
    return " ".join(re.sub(r"\x1b\[[\d;]*m|[\x00-\x1f\x7f-\x9f]", " ", bare).split())
