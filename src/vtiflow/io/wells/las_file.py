"""LAS files of versions 1.2, 2.0 and 3.0, read by lasio once they are in the form that it reads rightly."""

import io
import logging
import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from vtiflow._runtime import Array, InputError, PathLike
from vtiflow.io.limits import MAX_CURVES
from vtiflow.io.tables.text import read_text
from vtiflow.io.wells.las_rows import Row, is_null, number, one_record_a_row

_SECTIONS = {
    "V": r"v|ver.*",
    "W": r"w|well.*",
    "P": r"p|par.*|log_par.*",
    "C": r"c|curv.*|log_def.*",
    "A": r"a|asc.*|log|log_data|data",
}
"""The first words of the sections that are read. lasio would take others, such as ``~Core``, for these."""
_NULLS = (-999.25, -999, -999.99, -9999, -9999.25, -9999.99, -99999, -32767, -32768, 999.25, 9999.25, 99999)
_HUGE = 1e9
"""Values past this, such as 1e30 and the largest integer, stand for null."""

logging.getLogger("lasio").addHandler(logging.NullHandler())  # it tells of every remark in a header


class Item(NamedTuple):
    """A header line, ``MNEMONIC.UNIT  value : description``, and for a curve its column."""

    mnemonic: str
    unit: str
    value: str
    description: str
    column: int


@dataclass(frozen=True)
class LasFile:
    """One data section, with the header of its well."""

    path: str
    items: list[Item]
    """Of the version, well and parameter sections. A mnemonic may be repeated."""
    curves: list[Item]
    data: Array
    """``[row, column]``, with NaN for what is no number."""
    records: list[tuple[int, list[str]]]
    """Each row's line number, and its cells as written."""

    def named(self, *mnemonics: str) -> list[Item]:
        """The items with these mnemonics, in the order of the mnemonics."""
        return [item for mnemonic in mnemonics for item in self.items if item.mnemonic == mnemonic]

    def word(self, *mnemonics: str) -> str:
        """The first value that one of these items has."""
        return next((item.value for item in self.named(*mnemonics) if item.value), "")

    def values(self, curve: Item) -> Array:
        """In the file's unit, with NaN for null. The curves that are not asked for may hold anything."""
        values, stated = self.data[:, curve.column], [i.value or i.description for i in self.named("NULL")]
        for line, cells in (self.records[row] for row in np.flatnonzero(np.isnan(values))):
            if not is_null(cell := cells[curve.column]) and cell not in stated and number(cell) is None:
                raise InputError(
                    f"{self.path}, line {line}: curve {curve.mnemonic} holds {cell[:30]!r}, which is not a "
                    "number. Correct it, or write the file's null value there."
                )
        nulls = [*_NULLS, *(value for value in map(number, stated) if value is not None)]
        null = np.isclose(values[:, None], nulls, rtol=1e-7, atol=0).any(axis=1)
        return np.where(null | (np.abs(values) > _HUGE), np.nan, values)


def read_las(path: PathLike) -> list[LasFile]:
    """Each data section of a file: one, unless it has several runs, or files were joined end to end."""
    found: list[dict[str, list[Row]]] = []
    sections: dict[str, list[Row]] = {}
    rows: list[Row] = []
    for at, line in enumerate(read_text(path).split("\n"), 1):
        if title := re.match(r"\s*~\s*([A-Za-z_]*)(.*)", line):
            kind = next(
                (kind for kind, form in _SECTIONS.items() if re.fullmatch(form, title[1].lower())), ""
            )
            sections = {} if kind == "V" and "A" in sections else sections
            rows = sections[kind] = sections.get(kind, []) if kind in ("W", "P") else []
            if kind == "A":
                found.append(sections | {"labels": [(at, title[2])]})
        elif re.search(r"^\s*[^#\s]", line) and re.search(r"[^\W_]", line):
            rows.append((at, line.rstrip()))
    if not found:
        raise InputError(
            f"{path}: this is not a LAS file, or it has no ~A section. Export the log as LAS 2.0."
        )
    return [_read(str(path), sections) for sections in found]


def _read(path: str, sections: dict[str, list[Row]]) -> LasFile:
    import lasio  # slow to import, and most wells' readers have no log

    if len(listed := [line for _, line in sections.get("C", []) if re.search("[.:]", line)]) > MAX_CURVES:
        raise InputError(f"{path}: it is past the limit of {MAX_CURVES} curves. Export only those needed.")
    # A remark among the curves must not be counted as one, nor a curve with an odd name be left out.
    regular = [line for line in listed if re.match(r"\s*[^\s.:]+\s*\.", line)] or listed
    labels, records = one_record_a_row(path, sections["labels"] + sections["A"], (len(regular), len(listed)))
    old = any(re.match(r"(?i)\s*VERS\W+1", line) for _, line in sections.get("V", []))
    # lasio takes a comma for a decimal mark, but many heights are over a thousand feet.
    well, more = (
        [
            re.sub(r"(?<=\s\d),(?=\d{3}\b)|(?<=\s\d\d),(?=\d{3}\b)", "", line)
            for _, line in sections.get(kind, [])
        ]
        for kind in "WP"
    )
    numbers = (" ".join(str(number(cell)).replace("None", "nan") for cell in cells) for _, cells in records)
    head = ["~V", f"VERS. {1.2 if old else 2.0} :", "WRAP. NO :", "~W", *well, "~P", *more, "~C"]
    text = "\n".join([*head, *(regular if len(records[0][1]) == len(regular) else listed), "~A", *numbers])
    try:
        log = lasio.read(io.StringIO(text), ignore_header_errors=True, null_policy="strict")
    except (KeyError, ValueError, lasio.exceptions.LASDataError) as error:
        raise InputError(
            f"{path}: lasio cannot read it ({error!s:.80}). Export the log as LAS 2.0."
        ) from None
    items, curves = (
        [
            Item(i.original_mnemonic.strip(". "), i.unit, str(i.value), i.descr, at)
            for at, i in enumerate(section)
        ]
        for section in ([*log.version, *log.well, *log.params], log.curves)
    )
    if labels != (names := [curve.mnemonic for curve in curves]) and sorted(labels) == sorted(names):
        raise InputError(
            f"{path}: its columns are labelled {' '.join(labels)[:80]}, but ~Curve lists them in another "
            "order. Put the lines of ~Curve in the order of the columns."
        )
    return LasFile(path, items, curves, log.data, records)
