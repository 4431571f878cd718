"""The traces of one record or one CMP, as they were after any step of the run."""

from contextlib import suppress
from functools import lru_cache

import numpy as np

from vtiflow._runtime import Array, InputError
from vtiflow.data import Line, datum_static, trace_numbers
from vtiflow.processing.flow import History
from vtiflow.processing.steps import Statics
from vtiflow.report import UNREADABLE, RunFolder

_KEPT_BYTES = 256e6
"""Of records that were worked out. Neighbouring CMPs draw on nearly the same ones."""


def gather_rows(
    line: Line, kind: str, number: float | None, records: Array | None = None
) -> tuple[str, Array]:
    """The name of a "record" or a "cdp", and its rows of the ``line`` by offset. None is the middle one.

    ``records`` holds the record number of each trace, if that is known already.
    """
    if kind == "record":
        named, numbers = "Record", trace_numbers(line.headers)[0] if records is None else records
    else:
        named, numbers = "CDP", line.survey.cdp[line.headers.cmp]
    number = np.quantile(numbers, 0.5, method="nearest") if number is None else number
    if not len(rows := np.flatnonzero(numbers == number)):
        raise InputError(
            f"{named} {number:.0f} has no traces. They run from {numbers.min():.0f} to {numbers.max():.0f}."
        )
    offset = line.headers.offset[rows]
    return f"{named} {number:.0f}", rows[
        np.argsort(offset if kind == "record" else np.abs(offset), kind="stable")
    ]


class Records:
    """The ``raw`` line of a ``run``, with traces named by ``record`` and ``channel`` as in its tables.

    ``steps`` has a title for "raw", for each step that changed the traces, and for "clean", in that order.
    Until time processing has finished there is no ``history``, and only the first of them.
    """

    def __init__(self, run: RunFolder, raw: Line) -> None:
        self.raw, self.history, self._ground = raw, None, run.survey.ground
        self.record, self.channel = trace_numbers(raw.headers)
        self.steps = {"raw": "As read"}
        size = 4 * raw.time.size * np.bincount(raw.headers.shot).max()
        self._made = lru_cache(int(_KEPT_BYTES // size))(self._make)
        with suppress(ValueError, *UNREADABLE):
            self.history = History.open(raw, run.folder / "work/time_processing/flow.npz")
        self._plans = (
            {name: (plan, text) for name, plan, text in self.history.steps()} if self.history else {}
        )
        self.steps |= {name: f"{name}: {text}" for name, (_, text) in self._plans.items()}
        self.steps |= {"clean": "Clean"} if self.history else {}

    def other(self, step: str) -> str | None:
        """The step to compare one with: that before it. The raw and the clean traces have each other."""
        names = list(self.steps)
        if len(names) == 1:
            return None
        return {"raw": "clean", "clean": "raw"}.get(step) or names[names.index(step) - 1]

    def rescales(self, step: str) -> bool:
        """Whether the traces of a ``step`` are on another scale than those that it is compared with."""
        return step not in self._plans or self._plans[step][0].rescales

    def statics(self, step: str, rows: Array) -> Array:
        """The seconds that datum statics have added to the recorded times of some ``rows``, by a ``step``."""
        names = list(self.steps)
        if not self.history or Statics.name not in names[: names.index(step) + 1]:
            return np.zeros(len(rows))
        x = self.raw.survey.x.values[self.raw.headers.cmp[rows]]
        seconds = self.history.recipe.step(Statics).seconds
        assert seconds is not None
        return np.asarray(seconds[rows] - datum_static(self._ground, x))

    def after(self, step: str, rows: Array) -> Array:
        """The traces of some ``rows`` of the raw line. Those that were killed by then are zero."""
        if not self.history or step == "raw":
            return self.raw.traces[rows]
        name = [*self.history.notes][-1] if step in [*self.steps][-2:] else step
        if self.history.is_kept(name):
            return self.history.rows_after(name, rows)
        # A step works on whole records, so a CMP needs every record that has a trace in it.
        traces = np.empty((len(rows), self.raw.time.size), np.float32)
        for number in np.unique(shot := self.raw.headers.shot[rows]):
            own, made = self._made(name, number)
            traces[shot == number] = made[np.searchsorted(own, rows[shot == number])]
        return traces

    def _make(self, name: str, shot: int) -> tuple[Array, Array]:
        """The rows of one ``shot``, and its traces after the step of this ``name``."""
        assert self.history
        rows = np.flatnonzero(self.raw.headers.shot == shot)
        return rows, self.history.rows_after(name, rows)
