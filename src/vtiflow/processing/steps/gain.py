"""Correct for spreading, by one power of time for the whole line."""

from dataclasses import dataclass

from vtiflow._runtime import Array, record
from vtiflow.data import Line
from vtiflow.processing.flow.step import Given, Records, Step, listed
from vtiflow.processing.gain import gain_curve, gain_power
from vtiflow.processing.passes import sample_rows
from vtiflow.processing.recipe import Recipe
from vtiflow.processing.settings import GainSettings
from vtiflow.processing.steps.automatic_gain import AutomaticGain


@dataclass(frozen=True)
class Gain(Step):
    """Each trace is multiplied by (t / 1 s) to the ``power``."""

    settings = GainSettings

    power: float = 0.0

    @classmethod
    def plan(cls, line: Line, recipe: Recipe, settings: GainSettings, given: Given) -> Recipe:
        rows = sample_rows(line)
        return cls.plan_on(line.traces[rows], line, rows, recipe, settings.gain_power)

    @classmethod
    def plan_on(
        cls, traces: Array, line: Line, rows: Array, recipe: Recipe, power: float | None = None
    ) -> Recipe:
        """Plan the ``power`` given, or the one that evens out ``traces``, which are ``rows`` of a line."""
        if power is None and recipe.step(AutomaticGain).applied:
            power = 0.0
        elif power is None:
            power = gain_power(traces, line.time, line.headers.offset[rows])
        record(gain_power=power)
        return recipe.with_step(cls, power=power)

    def apply(self, records: Records) -> Records:
        return records.holding(records.traces * gain_curve(records.time, self.power))

    def describe(self, recipe: Recipe) -> str:
        return listed(self.power and f"time to the power {self.power:g}")
