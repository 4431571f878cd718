"""Correct a crooked line for dip across it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from vtiflow.data import Line
from vtiflow.processing.flow.step import Given, Records, Step, listed
from vtiflow.processing.recipe import Recipe
from vtiflow.processing.settings import CrossDipSettings
from vtiflow.processing.steps.first_velocities import FirstVelocities

if TYPE_CHECKING:
    from vtiflow.processing.cross_dip import CrossDip


@dataclass(frozen=True)
class CrossDipShifts(Step):
    """Each trace is moved to the time at which its bin's centre would have seen each reflection."""

    caption = "Dip across the line. Reflections should no longer follow the bends of the spread."
    settings = CrossDipSettings
    needs_result = True

    found: "CrossDip | None" = None

    @classmethod
    def plan(cls, line: Line, recipe: Recipe, settings: CrossDipSettings, given: Given) -> Recipe:
        if not (settings.cross_dip and recipe.kind in ("land", "marine")):
            return recipe
        from vtiflow.processing.cross_dip import find_cross_dip

        return recipe.with_step(cls, found=find_cross_dip(line, FirstVelocities.of(recipe)))

    def apply(self, records: Records) -> Records:
        if self.found is None:
            return records
        return records.holding(self.found.corrected(records.line, records.rows, records.traces))

    def describe(self, recipe: Recipe) -> str:
        return listed(self.found and "by a scan of the stack's power")
