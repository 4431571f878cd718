"""The traces of one record or one CMP, as they were after any step of the run."""

from functools import cached_property

import numpy as np

from vtiflow._runtime import Array, InputError
from vtiflow.data import Line, trace_numbers
from vtiflow.report import RunFolder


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
    """The ``raw`` line of a ``run``, with traces named by ``record`` and ``channel`` as in its tables."""

    def __init__(self, run: RunFolder, raw: Line) -> None:
        self.raw = raw
        self.record, self.channel = trace_numbers(raw.headers)
        self.steps = {"raw": "As read"}

    @cached_property
    def dropped(self) -> Array:
        return np.zeros(len(self.raw), bool)

    def after(self, step: str, rows: Array) -> Array:
        return self.raw.traces[rows]

    def around(self, step: str, rows: Array) -> tuple[Array | None, Array]:
        return (None if step == "raw" else self.after("raw", rows)), self.after(step, rows)
