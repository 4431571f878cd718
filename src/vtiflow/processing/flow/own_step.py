"""A step of the user's own: a Python function, or a command that reads and writes SU traces."""

import json
import runpy
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from vtiflow._runtime import Array, InputError
from vtiflow.data import header_columns
from vtiflow.io.seismic import su_bytes, su_traces
from vtiflow.processing.flow.step import Example, Records, Step
from vtiflow.processing.recipe import Recipe

if TYPE_CHECKING:
    from vtiflow.processing.flow.history import History

_ONE_AT_A_TIME = threading.Lock()
"""Records pass through the flow side by side, and a user's function need not be safe for that."""
_IN_A_RUN = threading.Event()


@contextmanager
def running_users_code() -> Iterator[None]:
    """Only within this block is a user's step executed, so results that are merely opened run nothing."""
    _IN_A_RUN.set()
    try:
        yield
    finally:
        _IN_A_RUN.clear()


@dataclass(frozen=True)
class OwnStep(Step):
    """It is handed one record at a time. The line that leaves it is kept, so only a run executes its code."""

    caption = "A step of your own."

    title: str = ""
    after: str = ""
    """The built-in step that it follows."""
    folder: str = ""
    python: str = ""
    keywords: str = "{}"
    """The function's further arguments, as JSON."""
    command: tuple[str, ...] = ()

    def apply(self, records: Records) -> Records:
        if not _IN_A_RUN.is_set():
            raise InputError(f"The traces after the step '{self.title}' were not kept. Run the line again.")
        return records.holding(records.traces * records.live).one_by_one(self._checked)

    def describe(self, recipe: Recipe) -> str:
        given = ", ".join(f"{name}={value}" for name, value in json.loads(self.keywords).items())
        return " ".join(self.command) or f"{Path(self.python).name} {given}".strip()

    def examples(self, history: "History") -> Iterator[Example]:
        yield history.example(self.title)

    def _checked(self, one: Records) -> Array:
        returned = self._piped(one) if self.command else self._called(one)
        if not isinstance(returned, np.ndarray) or returned.dtype.kind not in "fiu":
            kind = (
                f"an array of {returned.dtype}" if isinstance(returned, np.ndarray) else repr(returned)[:40]
            )
            raise self._fault(one, f"it returned {kind}. It must return the traces as a real numpy array.")
        if returned.shape != one.traces.shape:
            raise self._fault(
                one, f"it was given an array of shape {one.traces.shape} and returned {returned.shape}."
            )
        with np.errstate(over="ignore"):
            traces = np.asarray(returned, np.float32)
        if len(bad := np.flatnonzero(~np.isfinite(traces).all(axis=1))):
            raise self._fault(
                one,
                f"it returned NaN or infinity in {len(bad)} trace(s), first at an offset of "
                f"{one.headers.offset[bad[0]]:g} m. Muted samples are zero, so look for a division by zero.",
            )
        return traces

    def _called(self, one: Records) -> Any:
        import pandas as pd

        file, _, name = self.python.rpartition(":")
        path, headers = Path(self.folder, file), pd.DataFrame(header_columns(one.headers, one.line.survey))
        try:
            with _ONE_AT_A_TIME:
                return _function(path, name)(
                    one.traces.copy(), headers, one.time.step, **json.loads(self.keywords)
                )
        except (Exception, SystemExit) as error:
            lines = [
                each.lineno
                for each in traceback.extract_tb(error.__traceback__)
                if each.filename == str(path)
            ]
            where = f" at line {lines[-1]} of {path}" if lines else ""
            raise self._fault(one, f"{type(error).__name__}{where}: {error}") from error

    def _piped(self, one: Records) -> Array:
        headers, time = one.headers, one.time
        sent = su_bytes(one.traces, time, headers, one.line.survey.cdp[headers.cmp])
        try:
            done = subprocess.run(self.command, input=sent, capture_output=True, cwd=self.folder)
        except OSError as error:
            raise self._fault(one, f"{self.command[0]} could not be started: {error.strerror}.") from None
        said = " ".join(done.stderr.decode(errors="replace").split())[-300:]
        if done.returncode:
            raise self._fault(one, f"{self.command[0]} ended with status {done.returncode}. {said}")
        try:
            return su_traces(done.stdout, len(headers), time)
        except ValueError as error:
            raise self._fault(
                one,
                f"it was given {len(headers)} traces of {time.size} samples at {1000 * time.step:g} ms, and "
                f"wrote {error}. {said}",
            ) from None

    def _fault(self, one: Records, what: str) -> InputError:
        return InputError(
            f"Your step '{self.title}' failed on record {one.headers.record[0]}: {what}".strip()
        )


@cache
def _function(path: Path, name: str) -> Callable[..., Any]:
    sys.path.append(str(path.parent))  # for the modules beside it
    if not callable(function := runpy.run_path(str(path)).get(name)):
        raise NameError(f"{path} defines no function {name}.")
    return function
