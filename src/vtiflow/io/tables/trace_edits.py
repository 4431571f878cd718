"""Trace edits as a table: what is done to a channel of a field record, and why."""

from collections.abc import Mapping

import numpy as np

from vtiflow._runtime import Array, InputError, PathLike, remark, several, warn
from vtiflow.data import Headers, trace_numbers
from vtiflow.io.tables.columns import Column
from vtiflow.io.tables.decisions import one_of, read_decisions, whole_numbers, without_repeats
from vtiflow.io.tables.delimited import write_table

ACTIONS = ("kill", "reverse", "keep")
_COLUMNS = (
    Column("record", ("field_record", "ffid", "fldr", "file", "shot")),
    Column("channel", ("chan", "ch", "tracf", "trace"), required=False),
    Column("action", ("edit",), text=True),
    Column("reason", ("why", "comment", "note"), text=True, required=False, gaps=True),
)


def write_trace_edits(path: PathLike, edits: Mapping[str, Array], headers: Headers) -> None:
    """Write ``edits``: an ``action`` and a ``reason`` for each trace. Those with no action get no row."""
    record, channel = trace_numbers(headers)
    rows = np.lexsort((channel, record))
    rows = rows[edits["action"][rows] != ""]
    columns = {"record": record, "channel": channel, "action": edits["action"], "reason": edits["reason"]}
    write_table(path, {name: values[rows].tolist() for name, values in columns.items()})


def read_trace_edits(path: PathLike, headers: Headers, is_part: bool = False) -> dict[str, Array]:
    """Read ``record, channel, action, reason``, and return an ``action`` and a ``reason`` for each trace.

    Both are empty for a trace that the table does not name. A row with no channel is for its whole record,
    but for the channels that have rows of their own. If the line ``is_part`` of a longer one, the table may
    name other traces too.
    """
    if (table := read_decisions(path, _COLUMNS)) is None:
        return dict.fromkeys(("action", "reason"), np.full(len(headers), ""))
    if "channel" not in table:
        raise InputError(f"{path}: no column is headed channel. Head them record, channel, action, reason.")
    action = one_of(table, "action", ACTIONS)
    channels = np.nan_to_num(whole_numbers(table, "channel"), nan=np.inf)
    named = np.column_stack([whole_numbers(table, "record"), channels])
    rows = {(*named[row],): row for row in without_repeats(table, named, action, "action for this trace")}
    record, channel = trace_numbers(headers)
    row = np.array(
        [rows.get(each, rows.get((each[0], np.inf), -1)) for each in zip(record, channel, strict=True)]
    )
    unused = np.setdiff1d([] if is_part else [*rows.values()], row).astype(int)
    if 2 * len(unused) > len(rows) and not np.isin(named[unused, 0], record).all():
        raise InputError(
            f"{table.where(unused[0])}: this is no trace of the line, whose records run from {record.min()} "
            f"to {record.max()} and channels from {channel.min()} to {channel.max()}. Number them as "
            "`vtiflow export` does."
        )
    if len(unused):
        warn(
            f"{table.where(unused[0])}: {several(len(unused), 'edit', 'names|name')} no live "
            "trace of the line; left out."
        )
    if np.all((actions := np.r_[action, [""]][row]) == "kill"):
        raise InputError(f"{path} kills every trace of the line. Leave some.")
    remark(f"The edits of {several(int(np.sum(row >= 0)), 'trace')} were read from {path}.")
    reasons = table["reason"] if "reason" in table else [""] * len(table)
    return {"action": actions, "reason": np.array([*reasons, ""])[row]}
