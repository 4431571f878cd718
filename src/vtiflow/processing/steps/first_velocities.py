"""Pick the velocities by which multiples are told from primaries, and statics are found."""

from dataclasses import dataclass

from vtiflow.data import Line, TimeVelocities, VelocityPicks
from vtiflow.processing.flow.step import Given, Step
from vtiflow.processing.recipe import Recipe
from vtiflow.processing.settings import PickingSettings


@dataclass(frozen=True)
class FirstVelocities(Step):
    """It changes no trace. The velocities that count are picked on the finished gathers."""

    settings = PickingSettings
    reads = ("velocity_picks",)
    needs_result = True

    field: TimeVelocities | None = None

    @classmethod
    def plan(cls, line: Line, recipe: Recipe, settings: PickingSettings, given: Given) -> Recipe:
        from vtiflow.processing.velocity_analysis.line_velocities import demultiple_velocities

        picks: VelocityPicks = given["velocity_picks"]
        return recipe.with_step(cls, field=demultiple_velocities(line, settings, picks.on(line.survey)))

    @classmethod
    def of(cls, recipe: Recipe) -> TimeVelocities:
        """The velocities in a ``recipe`` that has got this far."""
        field = recipe.step(cls).field
        assert field is not None
        return field
