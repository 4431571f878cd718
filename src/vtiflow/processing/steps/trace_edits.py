"""Kill bad traces, and turn those of reversed stations."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from vtiflow._runtime import Array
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
    reads = ("trace_edits",)

    reasons: dict[str, Array] = field(default_factory=dict)
    """The rows of the traces that were edited for each reason."""

    @classmethod
    def explain(cls, recipe: Recipe, edited: Array, reason: str) -> Recipe:
        """The ``recipe`` with the ``reason`` for which the traces that ``edited`` marks were edited."""
        others = {text: rows[~edited[rows]] for text, rows in recipe.step(cls).reasons.items()}
        rows = np.union1d(others.get(reason, []), np.flatnonzero(edited)).astype(int)
        return recipe.with_step(cls, reasons=others | {reason: rows})

    @classmethod
    def plan(cls, line: Line, recipe: Recipe, settings: BadTraceSettings, given: Given) -> Recipe:
        from vtiflow.processing.noise.editing import edit_traces

        recipe = edit_traces(line, recipe, settings)
        if "trace_edits" not in given:
            return recipe
        action, reason = given["trace_edits"]["action"], given["trace_edits"]["reason"]
        is_given = action != ""
        for text in np.unique(reason[is_given]):
            recipe = cls.explain(recipe, is_given & (reason == text), str(text))
        turned = np.where(is_given, action == "reverse", recipe.polarity < 0)
        kept = np.where(is_given, action != "kill", recipe.kept)
        return replace(recipe, kept=kept, turned=turned if turned.any() else None)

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
