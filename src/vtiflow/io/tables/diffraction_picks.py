"""Diffraction traveltime picks as a table."""

import numpy as np

from vtiflow._runtime import InputError, PathLike, several
from vtiflow.data import DiffractionPicks, Survey
from vtiflow.io.tables.columns import Column
from vtiflow.io.tables.delimited import read_table, write_table
from vtiflow.io.tables.pick_columns import DATUM, LATEST, datums, require_slower_than_rock

_COLUMNS = (
    Column("source_x_m", ("source_x", "sx", "shot_x", "xs")),
    Column("receiver_x_m", ("receiver_x", "gx", "rx", "group_x", "xr")),
    Column("time_ms", ("time", "traveltime", "twt", "t"), gaps=True, limit=1000 * LATEST),
    Column("diffractor", ("diffractor_id", "diffractor_name"), text=True, required=False),
    Column("weight", required=False, akin="weight"),
    DATUM,
)


def read_diffraction_picks(path: PathLike, fewest: int = 1, survey: Survey | None = None) -> DiffractionPicks:
    """Read ``source_x_m, receiver_x_m, time_ms``, with ``diffractor`` and ``weight`` if they are there.

    Diffractors are numbered in order of first appearance, and each needs picks at ``fewest`` places.
    Picks of zero weight are left out. With the ``survey`` of a cleaned line, times are put on its datum.
    """
    table = read_table(path, _COLUMNS)
    # A laboratory's times are as small in milliseconds as a field survey's are in seconds.
    if not table.has_unit("time_ms") and table["time_ms"].max() < 30:
        raise InputError(f"{path} does not give the unit of its times. Head the column time_ms or time_s.")
    weight = np.nan_to_num(table["weight"], nan=1.0) if "weight" in table else np.ones(len(table))
    if len(bad := np.flatnonzero((weight < 0) | (weight > 1))):
        raise InputError(f"{table.where(bad[0])}: the weight is {weight[bad[0]]:g}. Give one from 0 to 1.")
    if len(bad := np.flatnonzero((table["time_ms"] <= 0) & (weight > 0))):
        raise InputError(f"{table.where(bad[0])}: the time is not positive. Give it from the shot, in ms.")
    if not (used := weight > 0).any():
        raise InputError(f"{path}: every weight is zero. Give the picks to use a weight above zero.")
    labels = table["diffractor"][used] if "diffractor" in table else [""] * used.sum()
    numbers = {label: number for number, label in enumerate(dict.fromkeys(labels))}
    diffractor = np.array([numbers[label] for label in labels])
    ends = np.column_stack([table["source_x_m"], table["receiver_x_m"]])[used]
    for label, number in numbers.items():
        if (count := len(np.unique(ends[diffractor == number], axis=0))) < fewest:
            raise InputError(
                f"{path}: {f'diffractor {label}' if label else 'it'} has picks at only "
                f"{several(count, 'pair')} of"
                f" source and receiver positions. Give {fewest} or more, spread widely."
            )
    time, datum = table["time_ms"][used] / 1000, datums(table)
    require_slower_than_rock(path, np.abs(ends[:, 1] - ends[:, 0]), time)
    if survey is not None:
        time += survey.to_floating_datum(ends.mean(1), None if datum is None else datum[used])
    return DiffractionPicks(diffractor, ends[:, 0], ends[:, 1], time, weight[used])


def write_diffraction_picks(path: PathLike, picks: DiffractionPicks, survey: Survey | None = None) -> None:
    """Write ``picks`` to ``path`` in metres and milliseconds, as ``read_diffraction_picks`` reads them.

    If ``survey`` has a floating datum, a column datum_m gives its elevation at each midpoint.
    """
    columns = {
        "diffractor": picks.diffractor + 1,
        "source_x_m": picks.source_x.round(2),
        "receiver_x_m": picks.receiver_x.round(2),
        "time_ms": (1000 * picks.time).round(2),
        "weight": picks.weight.round(3),
    }
    if survey is not None and survey.ground is not None:
        columns[DATUM.name] = (
            survey.datum - survey.surface_at((picks.source_x + picks.receiver_x) / 2)
        ).round(3)
    write_table(path, columns)
