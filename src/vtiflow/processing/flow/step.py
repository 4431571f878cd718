"""What a step of the flow is, and what it is handed."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from vtiflow._runtime import Array, PathLike, Settings, SomeRows
from vtiflow.data import Axis, Ground, Headers, Line
from vtiflow.processing.recipe import Recipe

if TYPE_CHECKING:
    from vtiflow.processing.flow.history import History

Given = Mapping[str, Any]
"""Those of the user's files that a step ``reads``, as the prepare stage stored them. Any may be missing."""


@dataclass(frozen=True)
class Records:
    """A few whole records on their way through the flow."""

    line: Line
    """The line that the step was planned on, whose ``rows`` these are."""
    recipe: Recipe
    ground: Ground | None
    """The floating datum, if the recipe has one."""
    rows: Array
    ends: Array
    """The index in ``rows`` at which each record ends."""
    traces: Array
    live: Array
    """For each sample, False if it is muted. What filters spread into such samples is zeroed in the end."""
    counts: dict[str, int] = field(default_factory=dict)
    """Figures for the summary, which are added up over the line."""

    @property
    def time(self) -> Axis:
        return self.line.time

    @property
    def headers(self) -> Headers:
        return self.line.headers[self.rows]

    def holding(self, traces: Array, live: Array | None = None) -> "Records":
        """The same records with other ``traces``, and perhaps with other ``live`` samples."""
        return replace(self, traces=traces, live=self.live if live is None else live)

    def one_by_one(self, process: Callable[["Records"], Array]) -> "Records":
        """The same records with the traces that ``process`` makes of each."""
        each = (
            replace(
                self,
                rows=self.rows[part],
                ends=np.array([part.stop - part.start]),
                traces=self.traces[part],
                live=self.live[part],
            )
            for part in map(slice, np.r_[0, self.ends[:-1]], self.ends)
        )
        return self.holding(np.concatenate([*map(process, each)], dtype=self.traces.dtype))


@dataclass(frozen=True)
class Example:
    """One record before and after a step, for the report."""

    name: str
    headers: Headers
    before: Array
    after: Array


@dataclass(frozen=True)
class Step:
    """One step of the flow. Its module gives it its name, and its fields hold its plan.

    Every field has a default. The report's caption for the step is its ``caption``.
    """

    name: ClassVar[str]
    caption: ClassVar[str] = ""
    settings: ClassVar[type[Settings]] = Settings
    """The settings of ``time_processing`` that ``plan`` is handed. A change to one plans the step again."""
    reads: ClassVar[tuple[str, ...]] = ()
    """The user's files that ``plan`` is handed, by their names in ``work/prepare/``."""
    needs_result: ClassVar[bool] = False
    """Whether ``plan`` is handed the traces as the steps before leave them. If not, it is handed those that
    were last written, and sees later steps through ``Cleaner``."""
    rescales: ClassVar[bool] = False
    """Whether it changes a record's overall level, which its figure then leaves out."""

    def __init_subclass__(cls) -> None:
        cls.name = cls.__module__.rpartition(".")[2]

    @classmethod
    def chosen(cls, settings: Settings) -> dict[str, Any]:
        """The plain values of this step's ``settings``, out of all those of time processing."""
        return settings.model_dump(mode="json", include=set(cls.settings.model_fields))

    @classmethod
    def plan(cls, line: Line, recipe: Recipe, settings: Any, given: Given) -> Recipe:
        """Measure the ``line``, and return the ``recipe`` with this step's plan in it.

        Steps that are decided together are planned by one of them. The others need no ``plan``.
        """
        return recipe

    def apply(self, records: Records) -> Records:
        """Carry out the plan on a few records, without changing their arrays in place."""
        return records

    def describe(self, recipe: Recipe) -> str:
        """What the step does to this line, with its values, in a few words. Empty if it does nothing."""
        return ""

    def examples(self, history: "History") -> Iterator[Example]:
        """The records that show what the step did."""
        if self.caption:
            yield history.example(self.name)


@dataclass(frozen=True)
class LineStep(Step):
    """A step that needs the whole line at once. If it changes the line, its result is kept."""

    needs_result = True

    before: SomeRows | None = None
    """The few traces that the report draws of the line before. None if the step changed nothing."""

    @classmethod
    def rewrite(cls, line: Line, recipe: Recipe, settings: Any, path: PathLike) -> Line:
        """Write the processed line to ``path`` and return it, or return ``line`` itself to leave it be."""
        raise NotImplementedError


def listed(*parts: object) -> str:
    """Those of ``parts`` that are text, with commas between: ``listed(self.hum and "hum", ...)``."""
    return ", ".join(part for part in parts if isinstance(part, str) and part)


def is_wanted(setting: bool | None, default: bool) -> bool:
    """A ``setting`` that is on or off, or the ``default`` where it is unset."""
    return default if setting is None else setting
