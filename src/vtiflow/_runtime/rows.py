"""Arrays that stay on disk, and are read a few rows at a time."""

import errno
import math
import os
import tempfile
import weakref
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import IO, Any, Protocol

import numpy as np
from typing_extensions import TypeVar

from vtiflow._runtime.arrays import Array, batches

_BLOCK_VALUES = 1 << 20
"""A block of this many values takes a few megabytes, which is enough to hide the cost of each read."""
_READ_BYTES = 1 << 16
"""So many bytes stay in the processor's cache while they are copied into an array."""


class Rows(Protocol):
    """An array in memory or on disk. Index it along its first axis only, to get those rows in memory."""

    @property
    def shape(self) -> tuple[int, ...]: ...

    @property
    def dtype(self) -> np.dtype[Any]: ...

    def __getitem__(self, rows: slice | Array, /) -> Array: ...


V_co = TypeVar("V_co", bound=Rows, default=Array, covariant=True)
"""What an image is held as: ``Section`` is in memory, and ``Section[Rows]`` need not be."""


class FileRows:
    """Rows that start ``start`` bytes into an open file, which may then be closed, replaced or removed.

    They are read, not mapped: scattered rows of a map make the whole file resident.
    """

    def __init__(self, file: IO[bytes], start: int, shape: tuple[int, ...], dtype: np.dtype[Any]) -> None:
        self.dtype, self._row_shape, self._numbers = dtype, shape[1:], np.arange(shape[0])
        self._name, self._start, self._descriptor = file.name, start, os.dup(file.fileno())
        self._row_bytes = dtype.itemsize * math.prod(shape[1:])
        weakref.finalize(self, os.close, self._descriptor)

    @property
    def shape(self) -> tuple[int, ...]:
        return len(self._numbers), *self._row_shape

    def __getitem__(self, rows: slice | Array) -> Array:
        where = np.asarray(self._numbers[rows])
        values = np.empty((where.size, *self.shape[1:]), self.dtype)
        left = values.reshape(-1).view(np.uint8).data
        for first, count in unbroken_runs(where.ravel()):
            self._read(left[: count * self._row_bytes], first)
            left = left[count * self._row_bytes :]
        return values.reshape(*where.shape, *self.shape[1:])

    def _read(self, into: memoryview, first: int) -> None:
        at = self._start + first * self._row_bytes
        while into:
            if not (piece := os.pread(self._descriptor, min(len(into), _READ_BYTES), at)):
                raise OSError(f"{self._name} is cut short")
            into[: len(piece)] = piece
            into, at = into[len(piece) :], at + len(piece)


class Spool(FileRows):
    """Rows that grow in a scratch file. It has no name, so nothing is left however the process ends."""

    def __init__(self, first: Rows) -> None:
        with tempfile.TemporaryFile() as file:
            super().__init__(file, 0, (0, *first.shape[1:]), first.dtype)
        self.append(first)

    def append(self, more: Rows) -> None:
        if more.shape[1:] != self.shape[1:]:
            raise ValueError(f"rows of {self.shape[1:]} cannot be followed by rows of {more.shape[1:]}")
        try:
            with open(self._descriptor, "ab", closefd=False) as stream:
                write_rows(stream, more, self.dtype)
        except OSError as error:
            if error.errno not in (errno.ENOSPC, errno.EDQUOT):
                raise
            raise OSError(
                f"no space for scratch files in {tempfile.gettempdir()}. Set TMPDIR to a larger folder."
            ) from None
        self._numbers = np.arange(self.shape[0] + more.shape[0])


@dataclass(frozen=True)
class SomeRows:
    """A few rows of a large array, which stand in for it. Asking for any other row is an ``IndexError``."""

    count: int
    """The number of rows in the whole array."""
    numbers: Array
    """Those of the rows that are here, in rising order."""
    values: Array

    @classmethod
    def of(cls, whole: Rows, *rows: slice | Array) -> "SomeRows":
        every = np.arange(whole.shape[0])
        numbers = np.unique(np.concatenate([every[each] for each in rows]))
        return cls(len(every), numbers, whole[numbers])

    @property
    def shape(self) -> tuple[int, ...]:
        return self.count, *self.values.shape[1:]

    @property
    def dtype(self) -> np.dtype[Any]:
        return self.values.dtype

    def __getitem__(self, rows: slice | Array) -> Array:
        wanted = np.arange(self.count)[rows]
        if not np.isin(wanted, self.numbers).all():
            raise IndexError("some of these rows were not kept")
        return self.values[np.searchsorted(self.numbers, wanted)]


@dataclass(frozen=True)
class RoundedRows:
    """Float32 rows kept as 16-bit floats. They are right to 0.05%, down to 1e-8 of each row's peak."""

    halves: Rows
    exponents: Array
    """For each row, the power of two by which its ``halves`` are multiplied."""

    @classmethod
    def of(cls, whole: Rows) -> "RoundedRows":
        exponents = np.zeros(whole.shape[0], np.int32)

        def rounded(rows: slice) -> Array:
            values = whole[rows].T
            peaks = np.abs(values).max(tuple(range(values.ndim - 1)), initial=0, where=np.isfinite(values))
            exponents[rows] = np.frexp(peaks)[1] - (np.finfo(np.float16).maxexp - 1)
            return np.asarray(np.ldexp(values, -exponents[rows]).T, np.float16)

        return cls(spooled(map(rounded, row_blocks(whole))), exponents)

    @property
    def shape(self) -> tuple[int, ...]:
        return self.halves.shape

    @property
    def dtype(self) -> np.dtype[Any]:
        return np.dtype(np.float32)

    def __getitem__(self, rows: slice | Array, /) -> Array:
        return np.asarray(np.ldexp(self.halves[rows].T, self.exponents[rows].T, dtype=np.float32).T)


@dataclass(frozen=True)
class MadeRows:
    """Float32 rows that ``make`` works out whenever they are read, so that the whole is never stored."""

    shape: tuple[int, ...]
    make: Callable[[slice | Array], Array]

    @property
    def dtype(self) -> np.dtype[Any]:
        return np.dtype(np.float32)

    def __getitem__(self, rows: slice | Array, /) -> Array:
        return self.make(rows)


def spooled(parts: Iterable[Rows]) -> Rows:
    """Join one or more ``parts`` along their first axis, in a scratch file."""
    remaining = iter(parts)
    spool = Spool(next(remaining))
    for part in remaining:
        spool.append(part)
    return spool


def write_rows(stream: IO[bytes], values: Rows, dtype: np.dtype[Any]) -> None:
    for rows in row_blocks(values):
        stream.write(np.ascontiguousarray(values[rows], dtype).data)


def write_scattered(stream: IO[bytes], start: int, rows: Array, values: Array) -> None:
    """Put contiguous ``values`` at their ``rows`` of the array that begins ``start`` bytes into a file."""
    left, row_bytes = values.reshape(-1).view(np.uint8).data, values[:1].nbytes
    for first, count in unbroken_runs(rows):
        run, left, at = left[: count * row_bytes], left[count * row_bytes :], start + first * row_bytes
        while run:
            written = os.pwrite(stream.fileno(), run, at)
            run, at = run[written:], at + written


def row_blocks(values: Rows, multiple: int = 1) -> Iterator[slice]:
    """Yield slices of a few megabytes that cover the rows of ``values``.

    Each starts at a multiple of ``multiple``.
    """
    size = multiple * max(_BLOCK_VALUES // max(multiple * math.prod(values.shape[1:]), 1), 1)
    return batches(values.shape[0], size)


def unbroken_runs(rows: Array) -> Iterator[tuple[int, int]]:
    """Yield the first row and the length of each run of consecutive numbers in ``rows``."""
    breaks = np.flatnonzero(np.diff(rows, prepend=rows[:1]) != 1)
    lengths = (stop - start for start, stop in pairwise([*breaks.tolist(), len(rows)]))
    return zip(rows[breaks].tolist(), lengths, strict=True)
