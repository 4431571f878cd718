"""Numbers in table cells, with either decimal mark and with or without thousands separators."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from vtiflow._runtime import Array, InputError

_MISSING = frozenset(("", "-", "--", "na", "n/a", "#n/a", "nan", "null", "none"))
_NULLS = (-999.25, -999.0, -9999.0, -99999.0, 1e30)
_NUMBER = re.compile(r"[+-]?([0-9][0-9.,' ’]*|[.,][0-9]+)([eEdD][+-]?[0-9]+)?")
_WRITTEN = {
    mark: re.compile(
        rf"[+-]?(([0-9]+|[1-9][0-9]{{0,2}}([{other}' ’][0-9]{{3}})+)([{mark}][0-9]*)?|[{mark}][0-9]+)"
        r"([eEdD][+-]?[0-9]{1,2}|[eEdD][+-]?0[0-9]{2})?"
    )
    for mark, other in (".,", ",.")
}
"""A number with each decimal mark. Thousands come in threes, so that 1,5 is never fifteen."""
_TO_PLAIN = {mark: str.maketrans(f"{mark}dD", ".ee", f"{other}' ’") for mark, other in (".,", ",.")}


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


def parse_columns(columns: dict[str, Sequence[str]], where: Callable[[int], str]) -> dict[str, Array]:
    """Each column's numbers, NaN where a cell is empty. ``where`` names a row for a message.

    A cell such as 1,234 can be read two ways. The column's other cells decide, then the other columns'.
    """
    readings = {name: {mark: _read(cells, mark) for mark in ".,"} for name, cells in columns.items()}
    fitting = {name: _marks(columns[name], read) for name, read in readings.items()}
    shown = {marks for marks in fitting.values() if len(marks) == 1}
    parsed = {}
    for name, cells in columns.items():
        point, comma = readings[name].values()
        marks, differs = fitting[name], (point != comma) & ~np.isnan(point)
        if not marks:
            row = int(min(np.flatnonzero(np.isinf(point)), np.flatnonzero(np.isinf(comma)), key=len)[0])
            raise InputError(
                f"{where(row)}: {name} {cells[row][:40]!r} is not a number, or is not written like the "
                "others. Correct the cell, and keep units in the heading."
            )
        if len(marks) > 1 and differs.any():
            row = int(np.argmax(differs))
            # With nothing to go by, a point is a decimal point.
            marks = "".join(shown or (".," if "," in cells[row] else "."))
            if len(marks) > 1 or (marks == "." and "." in cells[row] and _jumps(point, comma)):
                raise InputError(
                    f"{where(row)}: {name} {cells[row]!r} may have a decimal mark or a thousands separator. "
                    "Save the table with decimal points and no thousands separators."
                )
        values = readings[name][marks[0]]
        parsed[name] = np.where(np.isin(values, _NULLS), np.nan, values)
    return parsed


def _read(cells: Sequence[str], mark: str) -> Array:
    """The values under one decimal mark: NaN for a missing one, and infinity for what is no number."""
    written, plain = _WRITTEN[mark].fullmatch, _TO_PLAIN[mark]
    return np.array(
        [c.translate(plain) if written(c) else "nan" if is_missing(c) else "inf" for c in cells], float
    )


def _marks(cells: Sequence[str], readings: dict[str, Array]) -> str:
    """The decimal marks under which every cell is a number, and under which the column is in one piece."""
    marks = "".join(mark for mark, values in readings.items() if not np.isinf(values).any())
    return "." if len(marks) > 1 and "," in "".join(cells) and _jumps(readings[","], readings["."]) else marks


def _jumps(small: Array, large: Array) -> bool:
    """Whether a column that has these two readings runs like 636, 1.319, so that the small one is absurd."""
    whole, doubtful = np.abs(small[small == large]), np.abs(small[np.abs(small) < np.abs(large)])
    return bool(len(whole) and len(doubtful) and 30 * int(doubtful.min()) < whole.max() < 1000)
