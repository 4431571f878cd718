"""Fade out the end of each trace, whose sudden stop would migrate into smiles."""

from dataclasses import dataclass

from vtiflow.processing.flow.step import Records, Step
from vtiflow.processing.recipe import Recipe


@dataclass(frozen=True)
class EndTaper(Step):
    """The fade lasts one dominant period."""

    def apply(self, records: Records) -> Records:
        from vtiflow.signal import ramp

        time, period = records.time, 1 / records.recipe.band.peak
        return records.holding(records.traces * ramp(time.values, time.end + time.step, time.end - period))

    def describe(self, recipe: Recipe) -> str:
        return f"{1e3 / recipe.band.peak:.3g} ms"
