"""Pick the first arrival of every trace of a land line, unless the user has."""

from dataclasses import dataclass

from vtiflow._runtime import Array, Settings
from vtiflow.data import Line
from vtiflow.processing.flow.step import Given, Step
from vtiflow.processing.recipe import Recipe


@dataclass(frozen=True)
class FirstBreaks(Step):
    """It changes no trace. The wavelet and the statics are planned from its picks."""

    reads = ("first_breaks",)

    times: Array | None = None
    """Seconds for each trace, and NaN where there is no pick."""

    @classmethod
    def plan(cls, line: Line, recipe: Recipe, settings: Settings, given: Given) -> Recipe:
        if recipe.kind != "land":
            return recipe
        from vtiflow.processing.statics.first_breaks import pick_first_breaks

        if (times := given.get("first_breaks")) is None:
            times = pick_first_breaks(line, recipe.band, recipe.polarity)
        return recipe.with_step(cls, times=times)
