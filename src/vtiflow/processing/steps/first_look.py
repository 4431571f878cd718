"""The first look at a line: its band, its velocities, its first arrivals and its datum."""

from dataclasses import dataclass, replace

from vtiflow.data import Line
from vtiflow.processing.flow.step import Given, Step
from vtiflow.processing.recipe import Recipe
from vtiflow.processing.settings import CleaningSettings, DatumSettings


class FirstLookSettings(CleaningSettings, DatumSettings):
    """Those of the plain processing."""


@dataclass(frozen=True)
class FirstLook(Step):
    """It plans the plain processing that every line gets, on which the later steps improve."""

    settings = FirstLookSettings

    @classmethod
    def plan(cls, line: Line, recipe: Recipe, settings: FirstLookSettings, given: Given) -> Recipe:
        from vtiflow.processing.clean import plan_cleaning

        plain = plan_cleaning(line, settings, settings)
        return replace(plain, steps=recipe.steps | plain.steps)
