"""Work files: dataclasses of arrays, written whole or not at all."""

import dataclasses
import importlib
import json
import os
import struct
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, TypeVar

import numpy as np

from vtiflow._runtime.arrays import Array
from vtiflow._runtime.rows import FileRows, write_rows

PathLike = str | os.PathLike[str]
"""A file's path, as text or as a ``Path``."""
T = TypeVar("T")
BEFORE_REPLACING: list[Callable[[Path, Path], None]] = []
"""``atomic`` calls each with the final path and the finished scratch file. One that raises stops it."""


@contextmanager
def atomic(path: PathLike) -> Iterator[Path]:
    """A scratch path that takes ``path``'s place only if the block finishes."""
    final = Path(path)
    final.parent.mkdir(parents=True, exist_ok=True)
    scratch = final.with_name(f".partial.{final.name}")
    try:
        yield scratch
        for check in BEFORE_REPLACING:
            check(final, scratch)
        os.replace(scratch, final)
    finally:
        scratch.unlink(missing_ok=True)


def save(path: PathLike, value: Any) -> None:
    """Write ``value`` to ``path``, whole or not at all.

    It may be any nesting of the package's dataclasses, ``Rows``, sequences, dicts and plain values.
    """
    with atomic(path) as scratch, open(scratch, "wb") as stream:
        write_value(stream, value)


def load(path: PathLike, kind: type[T]) -> T:
    """Read what ``save`` stored at ``path``, which must be of type ``kind``. Lists come back as tuples."""
    return _read_file(path, kind, lazily=False)


def load_lazily(path: PathLike, kind: type[T]) -> T:
    """As ``load``, but arrays of two or more dimensions stay on disk, as ``Rows``."""
    return _read_file(path, kind, lazily=True)


def _read_file(path: PathLike, kind: type[T], lazily: bool) -> T:
    with open(path, "rb") as stream:
        value = read_value(stream, lazily)
    if not isinstance(value, kind):
        raise TypeError(f"{path} holds a {type(value).__name__}, not a {kind.__name__}")
    return value


def write_value(stream: IO[bytes], value: Any) -> None:
    """Write ``value`` to ``stream`` as an ``.npz`` archive of its arrays, with its structure in ``tree``."""

    def store(key: str, values: Array | FileRows) -> str:
        with archive.open(f"{key}.npy", "w", force_zip64=True) as member:
            if isinstance(values, FileRows):
                write_array_header(member, values.shape, values.dtype)
                write_rows(member, values, values.dtype)
            else:
                np.lib.format.write_array(member, values, allow_pickle=False)
        return key

    def pack(item: Any) -> Any:
        if isinstance(item, np.ndarray | FileRows):
            return {"array": store(f"a{len(archive.filelist)}", item)}
        if dataclasses.is_dataclass(item):
            fields = {f.name: pack(getattr(item, f.name)) for f in dataclasses.fields(item)}
            return {"class": [type(item).__module__, type(item).__name__], "fields": fields}
        if isinstance(item, dict):
            return {"fields": {name: pack(entry) for name, entry in item.items()}}
        if isinstance(item, list | tuple):
            return [pack(entry) for entry in item]
        return item.item() if isinstance(item, np.generic) else item

    with zipfile.ZipFile(stream, "w") as archive:
        store("tree", np.frombuffer(json.dumps(pack(value)).encode(), np.uint8))


def read_value(stream: IO[bytes], lazily: bool = False) -> Any:
    """Read what ``write_value`` wrote to ``stream``. With ``lazily``, arrays of rows stay on disk."""

    def fetch(key: str) -> Any:
        with archive.open(f"{key}.npy") as member:
            if lazily:
                shape, transposed, dtype = read_array_header(member)
                if len(shape) > 1 and not transposed:
                    start = _data_start(stream, archive.getinfo(member.name)) + member.tell()
                    return FileRows(stream, start, shape, dtype)
                member.seek(0)
            return np.lib.format.read_array(member)

    def unpack(item: Any) -> Any:
        if isinstance(item, list):
            return tuple(unpack(entry) for entry in item)
        if not isinstance(item, dict):
            return item
        if "array" in item:
            return fetch(item["array"])
        fields = {name: unpack(entry) for name, entry in item["fields"].items()}
        if "class" not in item:
            return fields
        module, name = item["class"]
        kind = getattr(importlib.import_module(module), name) if module.startswith("vtiflow.") else None
        if not isinstance(kind, type) or not dataclasses.is_dataclass(kind):
            raise TypeError(f"{module}.{name} is not a vtiflow type")
        return kind(**fields)

    with zipfile.ZipFile(stream) as archive:
        return unpack(json.loads(fetch("tree").tobytes()))


def write_array_header(stream: IO[bytes], shape: tuple[int, ...], dtype: np.dtype[Any]) -> None:
    """Start a ``.npy`` file in ``stream``, for an array of this ``shape`` and ``dtype`` in row order."""
    np.lib.format.write_array_header_1_0(stream, {"descr": dtype.str, "fortran_order": False, "shape": shape})


def read_array_header(stream: IO[bytes]) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    """Read the start of a ``.npy`` file from ``stream``, and leave the stream at the data.

    Returns the array's shape, whether it is stored transposed, and its type.
    """
    np.lib.format.read_magic(stream)
    return np.lib.format.read_array_header_1_0(stream)


def _data_start(stream: IO[bytes], member: zipfile.ZipInfo) -> int:
    """A zip member's own header is 30 bytes, of which the last four give the lengths of two more fields."""
    stream.seek(member.header_offset + 26)
    return member.header_offset + 30 + int(sum(struct.unpack("<HH", stream.read(4))))
