"""Even out the strength of the shots and the coupling of the receivers."""

from dataclasses import dataclass

from vtiflow._runtime import Array
from vtiflow.data import Line
from vtiflow.processing.flow.step import Given, Records, Step, is_wanted
from vtiflow.processing.recipe import Recipe
from vtiflow.processing.settings import AmplitudeSettings


@dataclass(frozen=True)
class Amplitudes(Step):
    """Its plan is also that of automatic gain control."""

    caption = "Surface-consistent balancing of receivers; the shot's own scale is left out."
    settings = AmplitudeSettings
    rescales = True

    scalars: Array | None = None
    """One for each trace."""

    @classmethod
    def plan(cls, line: Line, recipe: Recipe, settings: AmplitudeSettings, given: Given) -> Recipe:
        has_shots = recipe.kind in ("land", "marine")
        if not (has_shots and is_wanted(settings.amplitude_balancing, recipe.kind == "land")):
            return recipe
        from vtiflow.processing.amplitudes import balance_amplitudes, plan_automatic_gain

        return plan_automatic_gain(line, balance_amplitudes(line, recipe), settings.automatic_gain)

    def apply(self, records: Records) -> Records:
        if self.scalars is None:
            return records
        return records.holding(records.traces * self.scalars[records.rows, None])

    def describe(self, recipe: Recipe) -> str:
        return "" if self.scalars is None else "surface-consistent"
