"""Make the statics of some stations those that the user gave."""

from dataclasses import dataclass

import numpy as np

from vtiflow._runtime import Array, Settings
from vtiflow.data import Line
from vtiflow.processing.flow.step import Given, Records, Step
from vtiflow.processing.recipe import Recipe

_ROUNDING = 6e-7
"""A static that differs by fewer seconds is the one that was delivered."""


@dataclass(frozen=True)
class GivenStatics(Step):
    """It adds the difference from the automatic statics, so a table that is not edited changes nothing.

    Statics to another datum, as the whole line's are for a part of it, are first moved to this one.
    """

    caption = "The change from the automatic statics to yours."
    reads = ("statics",)

    changes: dict[str, Array] | None = None
    """By kind of station, the seconds to add to each trace that is kept."""

    @classmethod
    def plan(cls, line: Line, recipe: Recipe, settings: Settings, given: Given) -> Recipe:
        if "statics" not in given:
            return recipe
        from vtiflow.processing.flow.station_statics import automatic_statics

        numbers, theirs = (
            {kind: each[recipe.kept] for kind, each in part.items()} for part in given["statics"]
        )
        changes = {
            kind: theirs[kind]
            + np.nan_to_num(recipe.datum - theirs[f"{kind}_datum"]) / recipe.speeds.surface
            - ours
            for kind, ours in automatic_statics(line.headers, recipe, numbers).items()
        }
        changes = {kind: np.where(np.abs(each) > _ROUNDING, each, 0) for kind, each in changes.items()}
        return recipe.with_step(cls, changes=changes) if any(map(np.any, changes.values())) else recipe

    @property
    def seconds(self) -> Array | None:
        """What is added to each trace that is kept."""
        return None if self.changes is None else self.changes["source"] + self.changes["receiver"]

    def apply(self, records: Records) -> Records:
        from vtiflow.signal import shift

        if (seconds := self.seconds) is None:
            return records
        return records.holding(shift(records.traces, records.time, seconds[records.rows], keep_mutes=True))

    def describe(self, recipe: Recipe) -> str:
        return "" if self.seconds is None else f"changes of up to {1e3 * np.abs(self.seconds).max():.3g} ms"
