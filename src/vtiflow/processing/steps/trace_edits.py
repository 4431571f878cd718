"""Kill bad traces, and turn those of reversed stations."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from vtiflow.data import Line
from vtiflow.processing.flow.step import Example, Given, Records, Step, listed
from vtiflow.processing.passes import record_of
from vtiflow.processing.recipe import Recipe
from vtiflow.processing.settings import (
    BadTraceSettings,
)

if TYPE_CHECKING:
    from vtiflow.processing.flow.history import History


@dataclass(frozen=True)
class TraceEdits(Step):
    """The plan is in the recipe's ``kept`` and ``turned``, since every later step needs it."""

    caption = "The record with the most traces that were killed or turned."
    settings = BadTraceSettings

    @classmethod
    def plan(cls, line: Line, recipe: Recipe, settings: BadTraceSettings, given: Given) -> Recipe:
        from vtiflow.processing.noise.editing import edit_traces

        return edit_traces(line, recipe, settings)

    def apply(self, records: Records) -> Records:
        if records.recipe.turned is None:
            return records
        return records.holding(records.traces * records.recipe.polarity[records.rows, None])

    def describe(self, recipe: Recipe) -> str:
        killed, turned = (int(np.sum(recipe.polarity == value)) for value in (0, -1))
        return listed(killed and f"{killed} killed", turned and f"{turned} reversed")

    def examples(self, history: "History") -> Iterator[Example]:
        line, polarity = history.source(self.name)[1], history.recipe.polarity
        numbers = record_of(line)
        rows = np.flatnonzero(numbers == np.bincount(numbers[polarity != 1]).argmax())
        traces = line.traces[rows]
        yield Example(self.name, line.headers[rows], traces, traces * polarity[rows, None])
