"""First breaks as a table: a time for each channel of each field record."""

import numpy as np

from vtiflow._runtime import Array, InputError, PathLike, remark, several, warn
from vtiflow.data import Headers, Line, trace_numbers
from vtiflow.io.tables.columns import Column
from vtiflow.io.tables.delimited import read_table, write_table
from vtiflow.io.tables.pick_columns import require_slower_than_rock
from vtiflow.io.tables.sgt import is_sgt, sgt_picks
from vtiflow.io.tables.text import read_text

_COLUMNS = (
    Column("record", ("field_record", "ffid", "fldr", "file", "shot")),
    Column("channel", ("chan", "ch", "tracf", "trace")),
    Column("time_ms", ("time", "first_break", "fb", "traveltime", "pick", "t"), gaps=True),
    Column("valid", ("use", "used", "active"), required=False),
)
_FEWEST_SAMPLES = 4
"""With no unit given, times that all end within so many samples are in seconds."""


def write_first_breaks(path: PathLike, picks: Array, headers: Headers) -> None:
    """Write ``picks``, which are seconds for each trace or NaN, as ``read_first_breaks`` reads them."""
    record, channel = trace_numbers(headers)
    rows = np.lexsort((channel, record))
    rows = rows[np.isfinite(picks[rows])]
    columns = {"record": record[rows], "channel": channel[rows], "time_ms": np.round(1000 * picks[rows], 3)}
    write_table(path, columns)


def read_first_breaks(path: PathLike, line: Line) -> Array:
    """Read ``record, channel, time_ms``, and return seconds or NaN for each trace of the ``line``.

    A negative time stands for no pick, as picking programs write it. pyGIMLi's ``.sgt`` is read too.
    """
    text = read_text(path)
    picks = sgt_picks(path, text, line) if is_sgt(text) else _tabled(path, text, line)
    if not (picked := np.isfinite(picks)).any():
        raise InputError(
            f"{path}: every time is negative, which stands for no pick. Give times from the shot."
        )
    require_slower_than_rock(path, np.abs(line.headers.offset[picked]), picks[picked])
    remark(f"{picked.sum()} first breaks were read from {path}.")
    return picks


def _tabled(path: PathLike, text: str, line: Line) -> Array:
    table = read_table(path, _COLUMNS, text)
    time, named = table["time_ms"] / 1000, table["record"] + 1j * table["channel"]
    time = np.where(table["valid"] == 0, -1.0, time) if "valid" in table else time
    if not table.has_unit("time_ms") and 0 < time.max() < _FEWEST_SAMPLES * line.time.step:
        raise InputError(f"{path} does not give the unit of its times. Head the column time_ms or time_s.")
    if len(bad := np.flatnonzero(named != named.round())):
        raise InputError(f"{table.where(bad[0])}: the record and the channel must be whole numbers.")
    if len(bad := np.flatnonzero(time > line.time.end)):
        raise InputError(
            f"{table.where(bad[0])}: {1000 * time[bad[0]]:g} ms is past the end of the traces, at "
            f"{1000 * line.time.end:g} ms. Check the time and its unit."
        )
    _, first, same = np.unique(named, return_index=True, return_inverse=True)
    if len(bad := np.flatnonzero(time != time[first][same])):
        raise InputError(
            f"{table.where(bad[0])}: this trace has another time on line {table.lines[first[same[bad[0]]]]}. "
            "Keep one of the two."
        )
    record, channel = trace_numbers(line.headers)
    _, rows, given = np.intersect1d(record + 1j * channel, named, return_indices=True)
    if 2 * len(rows) < len(first):
        raise InputError(
            f"{path}: only {len(rows)} of its {len(first)} picks name a trace of the line, whose records run "
            f"from {record.min()} to {record.max()} and channels from {channel.min()} to {channel.max()}. "
            "Number them as the first_breaks.csv of a run does."
        )
    if len(bad := np.flatnonzero(~np.isin(named, named[given]))):
        warn(
            f"{table.where(bad[0])}: {several(len(bad), 'pick', 'names|name')} no live trace "
            "of the line; left out."
        )
    picks = np.full(len(line), np.nan)
    picks[rows] = np.where(time[given] >= 0, time[given], np.nan)
    return picks
