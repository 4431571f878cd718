"""Hashes of source code, which key the kernel cache and tell the workflow what to rerun."""

import hashlib
import re
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(rb"^\s*from vtiflow\.([\w.]+) import", re.MULTILINE)


@cache
def _read(path: Path) -> tuple[bytes, tuple[Path, ...]]:
    source = path.read_bytes()
    modules = (_PACKAGE.joinpath(*name.decode().split(".")) for name in _IMPORT.findall(source))
    files = (module.with_suffix(".py") for module in modules)
    return hashlib.sha256(source).digest(), tuple(file for file in files if file.exists())


def code_hash(path: Path) -> str:
    """A hash of a file and all that it imports, however indirectly, by ``from vtiflow.a._b import``."""
    seen, waiting = set(), [path]
    while waiting:
        if (file := waiting.pop()) not in seen:
            seen.add(file)
            waiting.extend(_read(file)[1])
    return hashlib.sha256(b"".join(sorted(_read(file)[0] for file in seen))).hexdigest()[:16]
