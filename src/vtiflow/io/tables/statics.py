"""Statics as a table: the milliseconds that are added at each source and each receiver station."""

from collections.abc import Mapping

import numpy as np

from vtiflow._runtime import Array, InputError, PathLike, remark, several, warn
from vtiflow.io.tables.columns import Column
from vtiflow.io.tables.decisions import milliseconds, one_of, read_decisions, whole_numbers, without_repeats
from vtiflow.io.tables.delimited import write_table
from vtiflow.io.tables.pick_columns import DATUM, datums

KINDS = ("source", "receiver")
_COLUMNS = (
    Column("kind", ("type",), text=True),
    Column("number", ("no", "station", "id")),
    Column("static_ms", ("statics", "shift", "time")),
    DATUM,
)
_LEAST = 0.001
"""With no unit given, statics that are all under so many seconds may be written in seconds."""


def write_statics(
    path: PathLike,
    numbers: Mapping[str, Array],
    seconds: Mapping[str, Array],
    x: Mapping[str, Array],
    datum: float,
) -> None:
    """Write a row for each station. By kind, the arguments hold each trace's station, static and x.

    ``datum`` is the elevation in metres to which the statics bring the traces.
    """
    first = {kind: np.unique(numbers[kind], return_index=True)[1] for kind in KINDS}
    number, static, place = (
        np.concatenate([each[kind][first[kind]] for kind in KINDS]) for each in (numbers, seconds, x)
    )
    columns = {"number": number, "static_ms": (1000 * static).round(3), "x_m": place.round(2)}
    columns[DATUM.name] = np.full(len(number), datum)
    write_table(path, {"kind": [kind for kind in KINDS for _ in first[kind]]} | columns)


def read_statics(
    path: PathLike, numbers: Mapping[str, Array], longest: float, is_part: bool = False
) -> dict[str, Array]:
    """Read ``kind, number, static_ms``, and return, by kind, the seconds for each trace or NaN.

    Under ``<kind>_datum`` is the elevation to which each static leads, or NaN if the table does not say.
    ``numbers`` holds each trace's source and receiver. No static is as long as ``longest`` seconds.
    If the line ``is_part`` of a longer one, the table may have other stations too.
    """
    found = {kind + end: np.full(len(numbers[kind]), np.nan) for kind in KINDS for end in ("", "_datum")}
    if (table := read_decisions(path, _COLUMNS)) is None:
        return found
    kinds, number = one_of(table, "kind", KINDS), whole_numbers(table, "number")
    seconds = milliseconds(table, "static_ms", _LEAST)
    if len(bad := np.flatnonzero(np.abs(seconds) >= longest)):
        raise InputError(
            f"{table.where(bad[0])}: {1000 * seconds[bad[0]]:g} ms is longer than the traces. Check the "
            "static and its unit."
        )
    ordered = without_repeats(table, np.column_stack([kinds == KINDS[0], number]), seconds, "static here")
    for kind, known in numbers.items():
        rows = ordered[kinds[ordered] == kind]
        if not is_part and len(unused := rows[~np.isin(number[rows], known)]):
            said = f"{table.where(unused[0])}: the line has no {kind} {number[unused[0]]:.0f}"
            # Receivers are counted without gaps, so a table with one too many counts them in another way.
            if kind == "receiver" or 2 * len(unused) > len(rows):
                raise InputError(
                    f"{said}. Its {kind}s run from {known.min()} to {known.max()}: number them as the "
                    "statics.csv of a run does."
                )
            warn(f"{said}. {several(len(unused), 'such static', 'was|were')} left out.")
        is_given = np.isin(known, number[rows])
        its_row = rows[np.searchsorted(number[rows], known[is_given])]
        found[kind][is_given] = seconds[its_row]
        if (datum := datums(table)) is not None:
            found[f"{kind}_datum"][is_given] = datum[its_row]
    remark(f"{several(len(ordered), 'static', 'was|were')} read from {path}.")
    return found
