"""Mute the late times of the near offsets, where ground roll and multiples do not stack out."""

from dataclasses import dataclass

import numpy as np

from vtiflow.data import Line, Mute, datum_static
from vtiflow.processing.flow.step import Given, Records, Step, is_wanted, listed
from vtiflow.processing.recipe import Recipe
from vtiflow.processing.settings import InsideMuteSettings
from vtiflow.processing.steps.first_velocities import FirstVelocities
from vtiflow.processing.steps.statics import Statics
from vtiflow.processing.steps.top_mute import TAPER_PERIODS


@dataclass(frozen=True)
class InsideMute(Step):
    """It comes last, since the prediction of multiples needs the near offsets.

    Its plan is also that of the images' stretch mute. A table of mutes takes the place of the one found.
    """

    caption = "The inside mute. What is removed should be noise near the shot."
    settings = InsideMuteSettings
    reads = ("mutes",)

    mute: Mute | None = None
    """What is later is zeroed, out to the last offset of each curve."""

    @classmethod
    def plan(cls, line: Line, recipe: Recipe, settings: InsideMuteSettings, given: Given) -> Recipe:
        mutes = given.get("mutes", {})
        if recipe.kind in ("land", "marine") and (field := recipe.step(FirstVelocities).field) is not None:
            from vtiflow.processing.useful_offsets import plan_offsets

            may_mute = not mutes and is_wanted(settings.inside_mute, recipe.kind == "land")
            recipe = plan_offsets(line, recipe, field, may_mute)
        mute = mutes.get("inside")
        return recipe.with_step(cls, mute=mute) if mute else recipe

    def apply(self, records: Records) -> Records:
        from vtiflow.signal import ramp

        if self.mute is None:
            return records
        recipe, time, x = records.recipe, records.time, records.line.survey.x.values[records.headers.cmp]
        taper = TAPER_PERIODS / recipe.band.peak
        recorded = self.mute.at(x, records.headers.offset, time.end + taper)
        start = np.where(recorded < time.end, recorded, 3 * time.end)
        if (statics := recipe.step(Statics).seconds) is not None:
            start += statics[recipe.kept][records.rows] - datum_static(records.ground, x)
        return records.holding(records.traces * ramp(start[:, None] - time.values, 0, taper))

    def describe(self, recipe: Recipe) -> str:
        return listed(self.mute and f"out to {np.abs(self.mute.offset).max():g} m")
