"""What the tables of trace edits, mutes and statics have in common."""

import re
from collections.abc import Sequence

import numpy as np

from vtiflow._runtime import Array, InputError, PathLike
from vtiflow.io.tables.columns import Column
from vtiflow.io.tables.delimited import Table, read_table
from vtiflow.io.tables.text import read_text


def read_decisions(path: PathLike, columns: Sequence[Column]) -> Table | None:
    """Read a table, or return None if it has only its headings, as a run that decided nothing delivers it."""
    text = read_text(path)
    if columns[0].name in text.lower() and not re.search(r"\d", text):
        return None
    return read_table(path, columns, text)


def one_of(table: Table, name: str, words: Sequence[str]) -> Array:
    """The text column ``name`` in lower case. Each of its cells must be one of the ``words``."""
    given = np.array([cell.casefold() for cell in table[name]])
    if len(bad := np.flatnonzero(~np.isin(given, words))):
        raise InputError(
            f"{table.where(bad[0])}: the {name} is {table[name][bad[0]]!r}. Write {' or '.join(words)}."
        )
    return given


def whole_numbers(table: Table, name: str) -> Array:
    """The column ``name``, each of whose cells must be empty or a whole number."""
    if len(bad := np.flatnonzero(table[name] % 1 > 0)):
        raise InputError(f"{table.where(bad[0])}: the {name} must be a whole number.")
    return table[name]


def without_repeats(table: Table, keys: Array, values: Array, what: str) -> Array:
    """The first row with each of the ``keys``, in their order. A later one must not have other ``values``."""
    _, first, same = np.unique(keys, return_index=True, return_inverse=True, axis=0)
    if len(bad := np.flatnonzero(values != values[first][same])):
        raise InputError(
            f"{table.where(bad[0])}: line {table.lines[first[same[bad[0]]]]} gives another {what}. "
            "Keep one of the two."
        )
    return first


def milliseconds(table: Table, name: str, least: float) -> Array:
    """The column ``name`` in seconds. With no unit in its heading, it must reach ``least`` seconds."""
    if not table.has_unit(name) and 0 < np.abs(table[name]).max() < 1000 * least:
        stem = name.removesuffix("_ms")
        raise InputError(
            f"{table.path} does not give the unit of its times. Head the column {stem}_ms or {stem}_s."
        )
    return table[name] / 1000
