"""Prestack traces and their headers."""

import io
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from vtiflow._runtime import (
    Array,
    FileRows,
    PathLike,
    Rows,
    atomic,
    groups,
    read_array_header,
    read_value,
    write_array_header,
    write_scattered,
    write_value,
)
from vtiflow.data.axis import Axis
from vtiflow.data.survey import Survey

BLOCK_TRACES = 2048
"""Traces are streamed about this many at a time: enough for numpy to be fast, in a few tens of megabytes."""
_SAMPLE = np.dtype("<f4")


@dataclass(frozen=True)
class Headers:
    """The geometry of a line's traces. Each array has one entry for each trace, in metres or seconds.

    Positions are distances along the line, and elevations are above sea level.
    """

    cmp: Array
    """Index into the survey's bins."""
    shot: Array
    """Index of the source position, counted from zero along the line."""
    source_x: Array
    receiver_x: Array
    source_elevation: Array
    """The elevation of the surface at the source."""
    receiver_elevation: Array
    source_depth: Array
    """The depth of the source below that surface."""
    uphole_time: Array
    record: Array
    channel: Array
    """The field record and its channel, as the input numbers them."""
    aside: Array | None = None
    """How far the midpoint lies to the left of the line's path. None if the line is straight."""
    station_x: Array | None = None
    """On a crooked line, the receiver's own place. ``receiver_x`` keeps the true offset, and so wanders."""

    @classmethod
    def flat(cls, source_x: Array, receiver_x: Array, x: Axis) -> "Headers":
        """Headers of a line shot on the datum, binned to ``x``."""
        zero = np.zeros(len(source_x))
        shot = np.unique(source_x, return_inverse=True)[1]
        cmp, numbers = x.nearest((source_x + receiver_x) / 2), np.zeros(len(shot), int)
        return cls(cmp, shot, source_x, receiver_x, zero, zero, zero, zero, shot + 1, numbers)

    @cached_property
    def offset(self) -> Array:
        """The receiver's position less the source's, so it has a sign."""
        return self.receiver_x - self.source_x

    @cached_property
    def midpoint(self) -> Array:
        """Halfway between the source and the receiver."""
        return (self.receiver_x + self.source_x) / 2

    def __len__(self) -> int:
        return len(self.cmp)

    def __getitem__(self, rows: slice | Array) -> "Headers":
        columns = {field.name: getattr(self, field.name) for field in fields(self)}
        return Headers(**{name: each[rows] for name, each in columns.items() if each is not None})


def trace_numbers(headers: Headers) -> tuple[Array, Array]:
    """The record and the channel that name each trace.

    They are the input's if those tell the traces apart. Otherwise both are counted from one along the line.
    """
    if len(np.unique(headers.record + 1j * headers.channel)) == len(headers):
        return headers.record, headers.channel
    channel = np.empty(len(headers), int)
    for rows in groups(headers.shot, headers.receiver_x):
        channel[rows] = 1 + np.arange(len(rows))
    return headers.shot + 1, channel


def header_columns(headers: Headers, survey: Survey) -> dict[str, Array]:
    """Copies of the ``headers``, under the names by which users know them."""
    record, channel = trace_numbers(headers)
    lengths = ("source_x", "receiver_x", "midpoint", "offset", "source_elevation", "receiver_elevation")
    return {
        "cdp": np.rint(survey.cdp[headers.cmp]).astype(int),
        "shot": headers.shot + 1,
        "record": record.copy(),
        "channel": channel.copy(),
        **{f"{name}{'_x' * (name == 'midpoint')}_m": getattr(headers, name).copy() for name in lengths},
        "source_depth_m": headers.source_depth.copy(),
        "uphole_time_s": headers.uphole_time.copy(),
    }


@dataclass(frozen=True)
class Line:
    """Live traces sorted by CMP, then by absolute offset. Time starts at zero; muted samples are zero.

    On disk a line is one ``.npy`` file of float32 traces, with the rest stored after them.
    """

    traces: Rows
    """``[trace, sample]``, in float32."""
    time: Axis
    headers: Headers
    survey: Survey

    @classmethod
    def open(cls, path: PathLike) -> "Line":
        """Open a line that ``write`` stored. Its traces stay on disk."""
        with open(path, "rb") as stream:
            shape, _, dtype = read_array_header(stream)
            traces = FileRows(stream, stream.tell(), shape, dtype)
            return cls(traces, *read_value(stream))  # a zip archive is read from its end

    def __len__(self) -> int:
        return len(self.headers)

    def rows(self, first_cmp: int, last_cmp: int | None = None) -> slice:
        """The traces of one CMP, or of a run of them, both ends included."""
        last = first_cmp if last_cmp is None else last_cmp
        start, stop = np.searchsorted(self.headers.cmp, [first_cmp, last + 1])
        return slice(int(start), int(stop))

    def blocks(self, size: int = BLOCK_TRACES) -> Iterator[slice]:
        """Runs of about ``size`` traces that cover the line and never split a CMP."""
        start = 0
        while start < len(self):
            stop = self.rows(int(self.headers.cmp[min(start + size, len(self)) - 1])).stop
            yield slice(start, stop)
            start = stop

    def write(self, path: PathLike | None, pieces: Iterable[tuple[slice | Array, Array]]) -> "Line":
        """New traces under these headers, from (rows, samples) pieces in any order.

        They go to a file, or to memory if ``path`` is None. Rows that no piece covers are zero.
        """
        shape = (len(self), self.time.size)
        if path is None:
            traces = np.zeros(shape, _SAMPLE)
            for rows, samples in pieces:
                traces[rows] = samples
            return replace(self, traces=traces)
        numbers, row_bytes = np.arange(shape[0]), _SAMPLE.itemsize * shape[1]
        with atomic(path) as scratch, open(scratch, "wb") as stream:
            write_array_header(stream, shape, _SAMPLE)
            stream.flush()
            start = stream.tell()
            # Plain writes, not a map: a full disk then raises an error instead of killing the process.
            for rows, samples in pieces:
                where, samples = numbers[rows], np.ascontiguousarray(samples, _SAMPLE)
                if samples.shape != (len(where), shape[1]):
                    raise ValueError(f"{len(where)} traces of {shape[1]} samples expected: {samples.shape}")
                write_scattered(stream, start, where, samples)
            rest = io.BytesIO()
            write_value(rest, (self.time, self.headers, self.survey))
            stream.seek(start + row_bytes * shape[0])
            stream.write(rest.getbuffer())
        return Line.open(path)

    def map(self, path: PathLike | None, process: Callable[[Array, Headers], Array]) -> "Line":
        """Pass blocks of whole CMPs through ``process``, to a file, or to memory if ``path`` is None."""
        return self.write(
            path, ((rows, process(self.traces[rows], self.headers[rows])) for rows in self.blocks())
        )

    def copy(self, path: PathLike) -> "Line":
        """Write the same traces to another file."""
        return self.map(path, lambda traces, _: traces)
