"""Mute the late times of the near offsets, where ground roll and multiples do not stack out."""

from dataclasses import dataclass

import numpy as np

from vtiflow._runtime import Settings
from vtiflow.data import Line, Mute, datum_static
from vtiflow.processing.flow.step import Given, Records, Step, listed
from vtiflow.processing.recipe import Recipe
from vtiflow.processing.steps.statics import Statics
from vtiflow.processing.steps.top_mute import TAPER_PERIODS
from vtiflow.signal import ramp


@dataclass(frozen=True)
class InsideMute(Step):
    """It comes last, since the prediction of multiples needs the near offsets."""

    caption = "The inside mute. What is removed should be noise near the shot."
    reads = ("mutes",)

    mute: Mute | None = None
    """What is later is zeroed, out to the last offset of each curve."""

    @classmethod
    def plan(cls, line: Line, recipe: Recipe, settings: Settings, given: Given) -> Recipe:
        mute = given.get("mutes", {}).get("inside")
        return recipe.with_step(cls, mute=mute) if mute else recipe

    def apply(self, records: Records) -> Records:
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
