"""A line's shape, and ways through it: by record, by station, or on a sample of it."""

from collections.abc import Iterator

import numpy as np

from vtiflow._runtime import Array, SomeRows, groups, spread_out
from vtiflow.data import BLOCK_TRACES, PICTURE_COLUMNS, Headers, Line
from vtiflow.migration import rounded_offsets
from vtiflow.processing.recipe import Kind

MIN_SPREAD = 8
"""The fewest traces on which a filter across traces means anything."""


def sample_rows(line: Line, count: int = 600) -> Array:
    """Up to ``count`` traces from all over the line, always the same ones."""
    return np.sort(np.random.default_rng(0).permutation(len(line))[:count])


def has_offsets(line: Line) -> bool:
    """False for a stack, whose traces all have one offset."""
    return bool(np.ptp(rounded_offsets(line, np.abs(line.headers.offset))) > line.survey.max_offset / 50)


def has_structure(line: Line) -> bool:
    """Whether there are CMPs enough to migrate."""
    return len(np.unique(line.headers.cmp)) >= MIN_SPREAD


def has_whole_shots(line: Line) -> bool:
    return has_offsets(line) and len(line) >= MIN_SPREAD * len(np.unique(line.headers.shot))


def is_few_shots(line: Line) -> bool:
    """Whether the shots lie so close together that no CMP sees much of the spread."""
    return bool(np.ptp(line.headers.source_x) < np.ptp(line.headers.offset) / 8)


def line_kind(line: Line) -> Kind:
    """Which steps suit the ``line``: see ``Recipe.kind``."""
    if not has_offsets(line):
        return "stack"
    if not has_structure(line) or is_few_shots(line):
        return "gather"
    return "marine" if line.survey.marine else "land"


def record_of(line: Line) -> Array:
    """Each trace's shot; without whole shots its CMP; and for a stack, a run of CMPs."""
    if has_whole_shots(line):
        return line.headers.shot
    return line.headers.cmp if has_offsets(line) else line.headers.cmp // 256


def record_runs(line: Line, kept: Array) -> Iterator[list[Array]]:
    """The ``kept`` rows of each record by signed offset, in runs of about a block of traces."""
    run: list[Array] = []
    for rows in groups(record_of(line), line.headers.offset):
        if kept[rows].any():
            run.append(rows[kept[rows]])
        if sum(map(len, run)) >= BLOCK_TRACES:
            yield run
            run = []
    if run:
        yield run


def receiver_stations(headers: Headers, bin_size: float) -> tuple[Array, Array]:
    """The receiver stations' positions, and each trace's station. Stations lie at least a bin apart."""
    places = headers.receiver_x if headers.station_x is None else headers.station_x
    cell = np.rint((places - places.min()) / bin_size)
    station = np.unique(cell, return_inverse=True)[1]
    return np.bincount(station, places) / np.bincount(station), station


def trace_spacing(offset: Array) -> float:
    """The usual step between a record's offsets."""
    steps = np.diff(np.sort(offset))
    return float(np.median(steps[steps > 1e-3])) if np.any(steps > 1e-3) else 1.0


def sample_records(line: Line, kept: Array, count: int) -> list[Array]:
    """The rows of up to ``count`` well-filled records, spread along the line.

    Only the traces that ``kept`` marks are counted.
    """
    records = [rows for run in record_runs(line, kept) for rows in run]
    usual = np.quantile([len(rows) for rows in records], 0.8)
    full = [rows for rows in records if len(rows) >= 0.8 * usual]
    return [full[k] for k in spread_out(count, len(full))]


def trial_gathers(line: Line, count: int) -> list[slice]:
    """The rows of up to ``count`` CMPs of good fold, evenly spread along the line."""
    fold = np.bincount(line.headers.cmp)
    full = np.flatnonzero(fold >= 0.75 * np.percentile(fold[fold > 0], 90))
    return [line.rows(int(cmp)) for cmp in full[spread_out(count, len(full))]]


def shown_gather(line: Line) -> slice:
    """The rows of the CMP that shows multiple removal on a ``line``."""
    return trial_gathers(line, 1)[0]


def shown_near_traces(line: Line) -> tuple[int, Array, Array]:
    """How many CMPs of a ``line`` make a picture's column, the live columns, and each one's first row."""
    step = line.survey.x.stride(PICTURE_COLUMNS)
    return step, *np.unique(line.headers.cmp // step, return_index=True)


def shown_of(line: Line) -> SomeRows:
    """The gather and the near traces that the report draws of a ``line`` that is not kept."""
    return SomeRows.of(line.traces, shown_gather(line), shown_near_traces(line)[2])
