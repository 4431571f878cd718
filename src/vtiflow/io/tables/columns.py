"""The columns that a table should have, and the headings that may stand for them."""

import math
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from vtiflow.io.units import UNITS, squash

_SUFFIXES = {"_m_s": "velocity", "_ms": "time", "_s": "time", "_m": "length", "_deg": "angle"}
_QUALIFIERS = frozenset(("corr", "corrected", "picked", "pick", "auto", "final", "edited", "smoothed"))
"""Words of a heading that do not change what the column is, as in ``t_corr`` or ``TWT picked``."""
_NUMBERINGS = _QUALIFIERS | {"no", "nr", "num", "number", "id"}
"""The same, for a column that has no unit."""


@dataclass(frozen=True)
class Column:
    """A wanted column. A unit at the end of its name is the one that its values are converted to."""

    name: str
    aliases: tuple[str, ...] = ()
    """Other headings, without units. Where several are present, the earliest here is taken.

    A unit may follow an alias, or stand in place of a ``*`` within it, as in ``depth*md``.
    """
    text: bool = False
    required: bool = True
    instead_of: str = ""
    """The required column that a table need not have if it has this optional one."""
    divides: bool = False
    """Whether this text says whose each row is, as a well's name does. It holds until the next is given."""
    needs_unit: bool = False
    """Whether a heading without a unit is some other column. "Datum" is a date in several languages."""
    gaps: bool = False
    """Whether a row that lacks this required number says nothing, as a null pick does, and is passed over."""
    merged: bool = False
    """Whether a spreadsheet may give this number once, for the rows that follow it."""
    limit: float = math.inf
    """The largest size that a value can truly have, in this column's unit."""
    akin: str = ""
    """A pattern for squashed headings that may mean this column. One that is not understood is refused."""

    @cached_property
    def suffix(self) -> str:
        """The unit at the end of the name, if there is one."""
        return next((suffix for suffix in _SUFFIXES if self.name.endswith(suffix)), "")

    @cached_property
    def spellings(self) -> dict[str, tuple[int, str, float | None]]:
        """By squashed heading: its rank, its stem, and the factor to this column's unit if it has one."""
        units = UNITS[_SUFFIXES[self.suffix]] if self.suffix else {}
        factors = {unit: size / units[squash(self.suffix)] for unit, size in units.items()}
        found: dict[str, tuple[int, str, float | None]] = {}
        for rank, alias in reversed(list(enumerate((*self.aliases, self.name.removesuffix(self.suffix))))):
            before, _, after = map(squash, alias.partition("*"))
            stem = before + after
            for unit, factor in factors.items():
                for spelt in (stem + unit, f"{stem}in{unit}", before + unit + after):
                    found[spelt] = rank, stem, factor
            if not self.needs_unit:
                found[stem] = rank, stem, None
        return found


@dataclass(frozen=True)
class Heading:
    """Where a column was found, under which of its names, and in what unit."""

    index: int
    stem: str = ""
    factor: float | None = None


def match_headings(cells: Sequence[str], columns: Sequence[Column]) -> dict[str, Heading]:
    """The columns that a row of headings names. Each cell serves one column, the earliest that fits.

    Headings are first taken as they stand. Those that are left are tried again without their qualifiers.
    """
    found: dict[str, Heading] = {}
    free = dict(enumerate(cells))
    for qualified in (False, True):
        for column in (column for column in columns if column.name not in found):
            idle = (_QUALIFIERS if column.suffix else _NUMBERINGS) if qualified else frozenset()
            words = {at: _squashed(cell, idle, column.suffix) for at, cell in free.items()}
            fits = [(column.spellings[word][0], at) for at, word in words.items() if word in column.spellings]
            if fits:
                index = min(fits)[1]
                _, stem, factor = column.spellings[words[index]]
                percent = "%" in free.pop(index)[1:] and not column.suffix
                found[column.name] = Heading(index, stem, 0.01 if percent else factor)
    return found


@lru_cache(maxsize=4096)
def _squashed(cell: str, idle: frozenset[str], suffix: str) -> str:
    """A heading squashed, without its ``idle`` words. ``suffix`` is the unit of the column in question."""
    if _SUFFIXES.get(suffix) == "time":
        cell = re.sub(r"(?i)(?<=[\W_])s(?=[\W_]*$)", "sec", cell)  # static_s is not the plural of static
    return squash("".join(word for word in re.split(r"([\W_]+)", cell) if word.lower() not in idle))


def serving(required: Column, columns: Sequence[Column]) -> list[str]:
    """The names of a required column and of those that may stand for it."""
    return [required.name, *(column.name for column in columns if column.instead_of == required.name)]


def lacking(found: Collection[str], columns: Sequence[Column]) -> list[Column]:
    """The required columns for which none of those ``found`` serves."""
    return [c for c in columns if c.required and not any(name in found for name in serving(c, columns))]


def listed(columns: Sequence[Column]) -> str:
    """The required columns' names, for a message."""
    return ", ".join(column.name for column in columns if column.required)
