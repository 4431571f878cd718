"""Line up the reflections by a delay at each shot and each receiver."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from vtiflow.data import Line
from vtiflow.processing.flow.step import Given, Records, Step, is_wanted
from vtiflow.processing.recipe import Recipe
from vtiflow.processing.settings import ResidualStaticsSettings
from vtiflow.processing.steps.first_velocities import FirstVelocities

if TYPE_CHECKING:
    from vtiflow.processing.statics.residual import ResidualStatics


@dataclass(frozen=True)
class ResidualShifts(Step):
    """Surface-consistent residual statics."""

    caption = "A record before and after residual statics: events should be smoother."
    settings = ResidualStaticsSettings
    needs_result = True

    statics: "ResidualStatics | None" = None

    @classmethod
    def plan(cls, line: Line, recipe: Recipe, settings: ResidualStaticsSettings, given: Given) -> Recipe:
        has_shots = recipe.kind in ("land", "marine")
        if not (has_shots and is_wanted(settings.residual_statics, recipe.kind == "land")):
            return recipe
        from vtiflow.processing.statics.residual import find_residual_statics

        return recipe.with_step(
            cls, statics=find_residual_statics(line, FirstVelocities.of(recipe), settings)
        )

    def apply(self, records: Records) -> Records:
        from vtiflow.signal import shift

        if self.statics is None or not self.statics.trace.any():
            return records
        seconds = self.statics.trace[records.rows]
        return records.holding(shift(records.traces, records.time, seconds, keep_mutes=True))

    def describe(self, recipe: Recipe) -> str:
        if self.statics is None or not self.statics.trace.any():
            return ""
        return f"{1e3 * np.sqrt(np.mean(self.statics.trace**2)):.2g} ms rms"
