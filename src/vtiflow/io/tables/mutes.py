"""Mutes as a table: time against offset, at a few CDPs."""

from collections.abc import Mapping

import numpy as np

from vtiflow._runtime import InputError, PathLike, remark, several
from vtiflow.data import Line, Mute, Survey
from vtiflow.io.tables.columns import Column
from vtiflow.io.tables.decisions import milliseconds, one_of, read_decisions, without_repeats
from vtiflow.io.tables.delimited import write_table
from vtiflow.io.tables.pick_columns import CDP, LATEST

KINDS = ("top", "inside")
_COLUMNS = (
    Column("kind", ("mute", "type"), text=True),
    CDP,
    Column("offset_m", ("off",), limit=100_000),
    Column("time_ms", ("t", "twt", "mute_time"), limit=1000 * LATEST),
)
_FEWEST_SAMPLES = 4
"""With no unit given, times that all end within so many samples may be seconds."""


def write_mutes(path: PathLike, mutes: Mapping[str, Mute], survey: Survey) -> None:
    """Write ``mutes``, which are keyed by their kind, as ``read_mutes`` reads them."""
    x, offset, time = (
        np.concatenate([[], *(getattr(mute, name) for mute in mutes.values())])
        for name in ("x", "offset", "time")
    )
    columns = {
        "cdp": survey.cdp_at(x).round(2),
        "offset_m": offset.round(3),
        "time_ms": (1000 * time).round(3),
    }
    write_table(path, {"kind": [kind for kind, mute in mutes.items() for _ in mute.x]} | columns)


def read_mutes(path: PathLike, line: Line) -> dict[str, Mute]:
    """Read ``kind, cdp, offset_m, time_ms``, and return each kind of mute that the table has."""
    if (table := read_decisions(path, _COLUMNS)) is None:
        return {}
    kind, cdp, offset = one_of(table, "kind", KINDS), table["cdp"], table["offset_m"]
    time, (first, last) = (
        milliseconds(table, "time_ms", _FEWEST_SAMPLES * line.time.step),
        line.survey.cdp[[0, -1]],
    )
    if 0 < time.max() < line.time.step:
        raise InputError(f"{path}: no time reaches one sample. If they are seconds, head the column time_s.")
    mutes = {}
    points = np.column_stack([kind == KINDS[0], cdp, offset])
    ordered = without_repeats(table, points, time, "time for this offset")
    for name in KINDS:
        if not len(rows := ordered[kind[ordered] == name]):
            continue
        if np.ptp(cdp[rows]) and (cdp[rows].max() < first or cdp[rows].min() > last):
            raise InputError(
                f"{path}: the CDPs of its {name} mute ({cdp[rows].min():g} to {cdp[rows].max():g}) are not "
                f"on the line, which runs from {first} to {last}. Use the line's CDP numbers."
            )
        mutes[name] = Mute(line.survey.x_at(cdp[rows]), offset[rows], time[rows])
        remark(f"The {name} mute at {several(len(np.unique(cdp[rows])), 'CDP')} was read from {path}.")
    headers, end = line.headers, line.time.end
    starts = mutes["top"].at(headers.midpoint, headers.offset) if "top" in mutes else 0.0
    ends = mutes["inside"].at(headers.midpoint, headers.offset, end) if "inside" in mutes else end
    if np.all(np.maximum(starts, 0) >= np.minimum(ends, end)):
        raise InputError(
            f"{path}: these mutes leave nothing of the traces, which end at {1000 * end:g} ms. A top mute "
            "removes what is earlier, and an inside mute what is later. Check the times and their unit."
        )
    return mutes
