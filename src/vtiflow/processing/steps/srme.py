"""Predict the multiples of the sea surface, and subtract them."""

from dataclasses import dataclass

from vtiflow._runtime import PathLike
from vtiflow.data import Line
from vtiflow.processing.flow.step import LineStep, listed
from vtiflow.processing.multiples.settings import SrmeSettings
from vtiflow.processing.recipe import Recipe
from vtiflow.processing.steps.first_velocities import FirstVelocities


@dataclass(frozen=True)
class Srme(LineStep):
    """Surface-related multiple elimination."""

    settings = SrmeSettings

    @classmethod
    def rewrite(cls, line: Line, recipe: Recipe, settings: SrmeSettings, path: PathLike) -> Line:
        if recipe.kind == "stack":
            return line
        from vtiflow.processing.multiples.srme import remove_surface_multiples

        return remove_surface_multiples(line, FirstVelocities.of(recipe), settings, path)

    def describe(self, recipe: Recipe) -> str:
        return listed(self.before and "sea-surface multiples")
