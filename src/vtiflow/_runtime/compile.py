"""Compiled loops, cached across jobs and runs."""

import hashlib
import os
import pickle
import sys
import uuid
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.serialize import dumps

from vtiflow._runtime.hashes import code_hash

F = TypeVar("F", bound=Callable[..., Any])

# All of fastmath but the assumption that nothing is NaN or infinite, so that loops may test for those.
_FAST = {"nsz", "arcp", "contract", "afn", "reassoc"}


def _cache_root() -> Path:
    default = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "vtiflow"
    return Path(os.environ.get("NUMBA_CACHE_DIR") or default)


class _KernelFiles:
    """The machine code of one kernel, in a file for each set of argument types and each kind of processor.

    numba numbers such files and lists them in an index. Two machines that share a home folder can take the
    same number at once, and one then loads the other's code. Here a file is named by all that it depends on.
    The name leaves out where vtiflow is installed, so every copy of the same code shares the files.
    """

    def __init__(self, folder: Path, kernel_name: str) -> None:
        self._folder, self._name = folder, kernel_name

    def _path(self, key: Any) -> Path:
        """numba's ``key`` holds the argument types, and the processor with its features."""
        made_by = repr((key, numba.__version__, sys.implementation.cache_tag))
        return self._folder / f"{self._name}-{hashlib.sha256(made_by.encode()).hexdigest()[:24]}.nbc"

    def load(self, key: Any) -> Any:
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            return pickle.loads(self._path(key).read_bytes())
        return None

    def save(self, key: Any, code: Any) -> None:
        scratch = self._folder / f".{uuid.uuid4().hex}"
        with suppress(OSError):  # without room to keep it, the kernel is compiled again next time
            try:
                scratch.write_bytes(dumps(code))
                scratch.replace(self._path(key))
            finally:
                scratch.unlink(missing_ok=True)

    def flush(self) -> None:
        for path in self._folder.glob(f"{self._name}-*.nbc"):
            path.unlink(missing_ok=True)


def kernel(**options: Any) -> Callable[[F], F]:
    """``numba.njit``, releasing the GIL so that ``in_threads`` can run it side by side.

    numba's own cache misses a change to a callee in another file, so each module's cache is keyed on
    its source and that of everything it imports.
    """

    def decorate(function: F) -> F:
        settings = {"cache": True, "nogil": True, "fastmath": _FAST, "error_model": "numpy"} | options
        folder = _cache_root() / code_hash(Path(function.__code__.co_filename))
        before, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            compiled = numba.njit(**settings)(function)
        finally:
            numba.config.CACHE_DIR = before
        # These two names are private to numba. Without them, or a folder to write in, its own files serve.
        if hasattr(cache := getattr(compiled, "_cache", None), "_cache_file") and os.access(folder, os.W_OK):
            name = f"{function.__module__}.{function.__name__}.{function.__code__.co_firstlineno}"
            cast(Any, cache)._cache_file = _KernelFiles(folder, name)
        return cast(F, compiled)

    return decorate
