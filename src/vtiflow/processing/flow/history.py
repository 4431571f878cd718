"""A flow that has run, or has run in part: its plans, and the traces after any of its steps."""

import hashlib
import os
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from vtiflow._runtime import Array, Notes, PathLike, load, save
from vtiflow.data import Band, Line
from vtiflow.processing.apply import Cleaner
from vtiflow.processing.flow.order import FIRST_ON_RAW, LAST_ON_RAW, names_in, step_in
from vtiflow.processing.flow.step import Example, Step
from vtiflow.processing.passes import line_kind, sample_records, sample_rows
from vtiflow.processing.recipe import Recipe


@dataclass(frozen=True)
class StoredFlow:
    """A ``History`` as its work file holds it: without the lines."""

    recipe: Recipe
    notes: dict[str, Notes]
    files: dict[str, str]
    marks: tuple[str, ...]
    """What tells the raw line and each of those in ``files`` from any that a later run has put there."""


@dataclass
class History:
    """The line that entered the flow, and what the steps have made of it so far."""

    raw: Line
    recipe: Recipe
    notes: dict[str, Notes] = field(default_factory=dict)
    """What each step that has been planned told the user, by its name and in order."""
    files: dict[str, Path] = field(default_factory=dict)
    """The lines that are kept, by the name of the step that they follow. The others are made from these."""

    @classmethod
    def begin(cls, raw: Line) -> "History":
        """The history of a line that no step has yet looked at."""
        nyquist = 0.5 / raw.time.step
        band = raw.survey.band or Band(0, nyquist / 2, nyquist)
        return cls(raw, Recipe(line_kind(raw), band, raw.survey.speeds, 0.0, np.ones(len(raw), bool)))

    @classmethod
    def open(cls, raw: Line, path: PathLike) -> "History":
        """Read what ``save`` stored at ``path`` of the flow that ``raw`` entered."""
        stored = load(path, StoredFlow)
        files = {name: Path(path).parent / file for name, file in stored.files.items()}
        if (history := cls(raw, stored.recipe, stored.notes, files))._marks() != stored.marks:
            raise ValueError(f"{path} is of other traces than those beside it")
        return history

    def save(self, path: PathLike) -> None:
        """Store all but the lines, whose places are kept relative to ``path``."""
        files = {name: os.path.relpath(file, Path(path).parent) for name, file in self.files.items()}
        save(path, StoredFlow(self.recipe, self.notes, files, self._marks()))

    def _marks(self) -> tuple[str, ...]:
        lines = [self.raw, *map(Line.open, self.files.values())]
        return tuple(
            hashlib.sha256(line.traces[sample_rows(line, 20)].tobytes()).hexdigest() for line in lines
        )

    def steps(self) -> Iterator[tuple[str, Step, str]]:
        """The name, the plan and the description of each step that changes the traces, in order."""
        for name in self.notes:
            step = step_in(self.recipe, name)
            if description := step.describe(self.recipe):
                yield name, step, description

    def flow(self, until: str | None = None) -> tuple[str, ...]:
        """The steps that changed the traces, with their values, as far as the one named ``until``."""
        last = self.place(until or [*self.notes][-1])
        steps = ((name, description) for name, _, description in self.steps() if self.place(name) <= last)
        return tuple(f"{name.replace('_', ' ')} ({description})" for name, description in steps)

    def place(self, name: str) -> int:
        """How many steps come before the one of this ``name``."""
        return names_in(self.recipe).index(name)

    def source(self, name: str) -> tuple[str, Line]:
        """The last line that is kept of those up to step ``name``, after the name of its own step."""
        if not (kept := [each for each in self.files if self.place(each) <= self.place(name)]):
            return FIRST_ON_RAW, self.raw
        last = max(kept, key=self.place)
        return max(last, FIRST_ON_RAW, key=self.place), Line.open(self.files[last])

    def cleaner(self, name: str) -> Cleaner:
        """What makes the traces as the step of this ``name`` leaves them."""
        after, line = self.source(name)
        return Cleaner(line, self.recipe, after, name)

    def is_kept(self, name: str) -> bool:
        """Whether the line that leaves the step of this ``name`` is one of those that are kept."""
        last = self.place(self.source(name)[0])
        between = names_in(self.recipe)[last + 1 : self.place(name) + 1]
        is_changed = any(step_in(self.recipe, each).describe(self.recipe) for each in between)
        is_early = self.place(name) <= self.place(FIRST_ON_RAW)
        return is_early or (last >= self.place(LAST_ON_RAW) and not is_changed)

    def after(self, name: str) -> Line:
        """The line as the step of this ``name`` leaves it. Only the records that are read are worked out."""
        return self.source(name)[1] if self.is_kept(name) else self.cleaner(name).lazily()

    def example(self, name: str) -> Example:
        """A well-filled record, before and after the step of this ``name``.

        Noise outside the band would hide what the steps before the band-pass do, so theirs are filtered.
        """
        names, recipe = names_in(self.recipe), self.recipe
        rows = sample_records(self.source(FIRST_ON_RAW)[1], recipe.kept, 1)[0]
        before, after = (self.rows_after(each, rows) for each in (names[self.place(name) - 1], name))
        is_filtered = bool(step_in(recipe, "band_pass").describe(recipe))
        if is_filtered and self.place("bursts") <= self.place(name) < self.place("band_pass"):
            after = self._filtered(after, rows)
            before = before if name == "bursts" else self._filtered(before, rows)
        if step_in(recipe, name).rescales:
            before = before * np.linalg.norm(after) / (np.linalg.norm(before) + 1e-30)
        return Example(name, self.raw.headers[rows], before, after)

    def rows_after(self, name: str, rows: Array) -> Array:
        """Some ``rows`` of the raw line, as the step of this ``name`` leaves them. Killed traces are zero."""
        line, kept = self.after(name), self.recipe.kept
        if self.place(name) <= self.place(FIRST_ON_RAW):
            return line.traces[rows]
        traces = np.zeros((len(rows), line.time.size), np.float32)
        traces[kept[rows]] = line.traces[np.cumsum(kept)[rows[kept[rows]]] - 1]
        return traces

    def _filtered(self, traces: Array, rows: Array) -> Array:
        line = replace(self.source(FIRST_ON_RAW)[1], traces=traces, headers=self.raw.headers[rows])
        recipe = replace(self.recipe, kept=np.ones(len(rows), bool), floating=False, steps={})
        return Cleaner(line, recipe, "zero_phase", "band_pass").traces([np.arange(len(rows))])
