"""The columns that a table should have, and the headings that may stand for them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from vtiflow.io._units import UNITS, squash

_SUFFIXES = {"_m_s": "velocity", "_ms": "time", "_s": "time", "_m": "length", "_deg": "angle"}


@dataclass(frozen=True)
class Column:
    """A wanted column. A unit at the end of its name is the one that its values are converted to."""

    name: str
    aliases: tuple[str, ...] = ()
    """Other headings, without units. Where several are present, the earliest here is taken."""
    text: bool = False
    required: bool = True

    @cached_property
    def spellings(self) -> dict[str, tuple[int, str, float | None]]:
        """By squashed heading: its rank, its stem, and the factor to this column's unit if it has one."""
        suffix = next((suffix for suffix in _SUFFIXES if self.name.endswith(suffix)), "")
        units = UNITS[_SUFFIXES[suffix]] if suffix else {}
        stems = [squash(stem) for stem in (*self.aliases, self.name.removesuffix(suffix))]
        found: dict[str, tuple[int, str, float | None]] = {}
        for rank, stem in reversed(list(enumerate(stems))):
            for unit, size in units.items():
                found[stem + unit] = found[f"{stem}in{unit}"] = rank, stem, size / units[squash(suffix)]
            found[stem] = rank, stem, None
        return found


@dataclass(frozen=True)
class Heading:
    """Where a column was found, under which of its names, and in what unit."""

    index: int
    stem: str = ""
    factor: float | None = None


def match_headings(cells: Sequence[str], columns: Sequence[Column]) -> dict[str, Heading]:
    """The columns that a row of headings names. Each cell serves one column, the earliest that fits."""
    free = dict(enumerate(map(squash, cells)))
    found = {}
    for column in columns:
        fits = [(column.spellings[word][0], at) for at, word in free.items() if word in column.spellings]
        if fits:
            index = min(fits)[1]
            found[column.name] = Heading(index, *column.spellings[free.pop(index)][1:])
    return found


def listed(columns: Sequence[Column]) -> str:
    """The required columns' names, for a message."""
    return ", ".join(column.name for column in columns if column.required)
