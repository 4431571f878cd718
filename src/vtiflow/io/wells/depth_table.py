"""From a well's table to its depths: their columns, their unit, and what the title says of their zero."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from vtiflow._runtime import Array, PathLike, doubt
from vtiflow.io.plausible import HIGHEST_GROUND
from vtiflow.io.settings import WellFileSettings
from vtiflow.io.tables.columns import Column
from vtiflow.io.tables.delimited import Table, read_table
from vtiflow.io.tables.form import Layout
from vtiflow.io.tables.parts import WELL, Choice
from vtiflow.io.tables.pick_columns import EASTING, NORTHING
from vtiflow.io.units import LENGTH, UNITS, squash
from vtiflow.io.wells.depths import COLUMNS, Depths, Reference, point_of

_ZERO = Column(
    "kb_m",
    ("kb", "ekb", "kb_elevation", "kb_elev", "elevation_kb", "rt_elevation", "well_datum"),
    required=False,
    limit=HIGHEST_GROUND,
    akin=r"^(e|r)?kb|^kelly",
)
_TITLED_ZERO = re.compile(
    r"(?im)\b(?:well datum|e?kb|rkb|kelly bushing|rt|rotary table|(?:reference|datum) elevation)\b"
    r"(?: elev\w*| height)?(?: *\((?P<before>[^)\n]*)\))? *[:=][ \t,;]*"
    r"(?P<value>-?\d+(?:[.,]\d+)?) *\(?(?P<unit>[a-z]*)"
)
_TITLED_UNIT = re.compile(
    r"(?i)unit in depth *: *(\w+)|depth units? *[:=] *(\w+)|depth \(.*given in (\w+)-units"
)


def read_well_table(
    path: PathLike,
    columns: Sequence[Column],
    choice: Choice,
    layouts: Sequence[Layout] = (),
    gaps: bool = False,
) -> Table:
    """One well's rows of a table that has some kind of depth, and these other ``columns``.

    Without headings, the depth is the first column of numbers. With ``gaps``, a row may have no depth,
    as a top that the well did not meet has none.
    """
    texts, numbers = ([column for column in columns if column.text == text] for text in (True, False))
    depths = COLUMNS | {"plain": replace(COLUMNS["plain"], gaps=gaps)}
    wanted = [*texts, WELL, *depths.values(), *numbers, EASTING, NORTHING, _ZERO]
    whole = read_table(path, wanted, layouts=layouts)
    table = whole.part(WELL, choice)
    if any(table.headings[name].stem.endswith("srd") for name in _filled(table).values()):
        doubt(
            f"{path}: its seismic reference datum was taken as sea level. If it is that, head the depths "
            "TVDSS; if it is not, give MD alone."
        )
    # The title of a file of several wells is about the first of them.
    return (
        table if table.lines[0] == whole.lines[0] else replace(table, title=_TITLED_ZERO.sub("", table.title))
    )


def _filled(table: Table) -> dict[Reference, str]:
    """The names of the table's depth columns that hold anything."""
    names = {
        key: c.name for key, c in COLUMNS.items() if c.name in table and not np.isnan(table[c.name]).all()
    }
    # Beside a depth, an elevation that never changes is that of the well head, and a Z is a filler.
    idle = [key for key in ("elevation", "z") if key in names and len(names) > 1]
    for key in idle:
        values = table[names[key]]
        if (
            np.nanmin(values) == np.nanmax(values)
            and (key == "elevation" or len(values) > 1)
            and len(names) > 1
        ):
            del names[key]
    return names


def stated_unit(table: Table, settings: WellFileSettings) -> str | None:
    """Metres or feet, by the headings, else by the settings, else by the title."""
    if factors := [factor for name in _filled(table).values() if (factor := table.headings[name].factor)]:
        return "feet" if factors[0] < 1 else "metres"
    title = "".join(titled.groups("")) if (titled := _TITLED_UNIT.search(table.title)) else table.title
    spelt = {"metres": r"\b(met(re|er)s)\b|\(m\)|^m$", "feet": r"\b(feet|ft)\b"}
    named = [unit for unit, pattern in spelt.items() if re.search(pattern, title.lower())]
    return settings.well_units or (named[0] if len(named) == 1 else None)


def likely_unit(table: Table, settings: WellFileSettings, usual: str | None) -> str:
    """The stated unit; or else, with a doubt, the ``usual`` one of the well's other files, or metres."""
    if unit := stated_unit(table, settings):
        return unit
    doubt(
        f"{table.path} does not give the unit of its depths; {usual or 'metres'} were assumed. Put it in the "
        "heading, or set prepare.well_units."
    )
    return usual or "metres"


def metres(table: Table, name: str, unit: str) -> Array:
    """A column of lengths, which are in ``unit`` unless their heading gives another."""
    return table[name] * (1.0 if table.has_unit(name) else LENGTH[unit])


def depths_of(table: Table, unit: str) -> Depths:
    """The table's depths in metres, with the signs that the file gives them."""
    names = _filled(table)
    values = {key: metres(table, name, unit) for key, name in names.items()}
    if "plain" in names and not table.headings[names["plain"]].stem:
        values["unheaded"] = values.pop("plain")
    stems = [table.headings[name].stem for name in names.values()]
    mapped = EASTING.name in table and NORTHING.name in table
    return Depths(
        table.path,
        values,
        well=table[WELL.name][0],
        point=next(filter(None, map(point_of, stems)), ""),
        elevation=_stated_zero(table, unit),
        unit=unit,
        places=table[EASTING.name] + 1j * table[NORTHING.name] if mapped else None,
        places_in_metres=mapped and table.has_unit(EASTING.name),
    )


def _stated_zero(table: Table, unit: str) -> float | None:
    """The height of the well's zero, from a column of the table or from its title."""
    if _ZERO.name in table and not np.isnan(table[_ZERO.name]).all():
        return float(np.nanmedian(metres(table, _ZERO.name, unit)))
    if not (found := _TITLED_ZERO.search(table.title)):
        return None
    sizes = (UNITS["length"].get(squash(found[part] or "")) for part in ("unit", "before"))
    value = re.sub(r"^(\d\d?),(?=\d{3}$)", r"\1", found["value"]).replace(",", ".")
    return float(value) * next(filter(None, sizes), LENGTH[unit])
