"""Work files: dataclasses of arrays, written whole or not at all."""

import dataclasses
import importlib
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, TypeVar

import numpy as np

PathLike = str | os.PathLike[str]
T = TypeVar("T")


@contextmanager
def atomic(path: PathLike) -> Iterator[Path]:
    """A scratch path that takes ``path``'s place only if the block finishes."""
    final = Path(path)
    final.parent.mkdir(parents=True, exist_ok=True)
    scratch = final.with_name(f".partial.{final.name}")
    try:
        yield scratch
        os.replace(scratch, final)
    finally:
        scratch.unlink(missing_ok=True)


def save(path: PathLike, value: Any) -> None:
    """Store any nesting of the package's dataclasses, arrays, sequences, dicts and plain values."""
    with atomic(path) as scratch, open(scratch, "wb") as stream:
        write_value(stream, value)


def load(path: PathLike, kind: type[T]) -> T:
    """Read what ``save`` stored. Sequences come back as tuples."""
    with open(path, "rb") as stream:
        value = read_value(stream)
    if not isinstance(value, kind):
        raise TypeError(f"{path} holds a {type(value).__name__}, not a {kind.__name__}")
    return value


def write_value(stream: IO[bytes], value: Any) -> None:
    arrays: dict[str, Any] = {}

    def pack(item: Any) -> Any:
        if isinstance(item, np.ndarray):
            arrays[key := f"a{len(arrays)}"] = item
            return {"array": key}
        if dataclasses.is_dataclass(item):
            fields = {f.name: pack(getattr(item, f.name)) for f in dataclasses.fields(item)}
            return {"class": [type(item).__module__, type(item).__name__], "fields": fields}
        if isinstance(item, dict):
            return {"fields": {name: pack(entry) for name, entry in item.items()}}
        if isinstance(item, list | tuple):
            return [pack(entry) for entry in item]
        return item.item() if isinstance(item, np.generic) else item

    tree = json.dumps(pack(value))
    np.savez(stream, tree=np.frombuffer(tree.encode(), np.uint8), **arrays)


def read_value(stream: IO[bytes]) -> Any:
    def unpack(item: Any) -> Any:
        if isinstance(item, list):
            return tuple(unpack(entry) for entry in item)
        if not isinstance(item, dict):
            return item
        if "array" in item:
            return arrays[item["array"]]
        fields = {name: unpack(entry) for name, entry in item["fields"].items()}
        if "class" not in item:
            return fields
        module, name = item["class"]
        kind = getattr(importlib.import_module(module), name) if module.startswith("vtiflow.") else None
        if not isinstance(kind, type) or not dataclasses.is_dataclass(kind):
            raise TypeError(f"{module}.{name} is not a vtiflow type")
        return kind(**fields)

    with np.load(stream) as arrays:
        return unpack(json.loads(arrays["tree"].tobytes()))
