"""Automatic gain control."""

from dataclasses import dataclass

from vtiflow.processing.flow.step import Records, Step, listed
from vtiflow.processing.recipe import Recipe

GAIN_PERIODS = 8
"""The window's length: long enough that a reflection stands out from its surroundings."""


@dataclass(frozen=True)
class AutomaticGain(Step):
    """It is planned with the amplitudes."""

    caption = "Automatic gain control. Loud noise should no longer hide its neighbours."
    rescales = True

    applied: bool = False

    def apply(self, records: Records) -> Records:
        from vtiflow.signal import balance

        if not self.applied:
            return records
        return records.holding(
            balance(records.traces, GAIN_PERIODS / records.recipe.band.peak / records.time.step)
        )

    def describe(self, recipe: Recipe) -> str:
        return listed(self.applied and f"window of {1e3 * GAIN_PERIODS / recipe.band.peak:.3g} ms")
