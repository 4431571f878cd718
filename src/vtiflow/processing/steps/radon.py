"""Remove the events that are slower than the primaries."""

from dataclasses import dataclass

from vtiflow._runtime import PathLike
from vtiflow.data import Line
from vtiflow.processing.flow.step import LineStep, listed
from vtiflow.processing.multiples.settings import RadonSettings
from vtiflow.processing.recipe import Recipe
from vtiflow.processing.steps.first_velocities import FirstVelocities


@dataclass(frozen=True)
class Radon(LineStep):
    """Parabolic Radon demultiple."""

    settings = RadonSettings

    @classmethod
    def rewrite(cls, line: Line, recipe: Recipe, settings: RadonSettings, path: PathLike) -> Line:
        if recipe.kind == "stack":
            return line
        from vtiflow.processing.multiples.radon import remove_slow_multiples

        return remove_slow_multiples(line, FirstVelocities.of(recipe), settings, path)

    def describe(self, recipe: Recipe) -> str:
        return listed(self.before and "parabolic")
