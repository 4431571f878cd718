"""Subtract the wave that travels through the water from the guns to the streamer."""

from dataclasses import dataclass

from vtiflow._runtime import Array
from vtiflow.processing.flow.step import Records, Step, listed
from vtiflow.processing.recipe import Recipe


@dataclass(frozen=True)
class DirectWave(Step):
    """The first look plans it, at sea."""

    caption = "The direct wave is subtracted. Reflections that cross it should stay."

    subtracted: bool = False

    def apply(self, records: Records) -> Records:
        from vtiflow.processing.noise.direct_wave import subtract_direct_wave

        if not self.subtracted:
            return records
        recipe = records.recipe
        velocity, depth = recipe.speeds.surface, recipe.water_depth_on(records.line.survey)

        def subtracted(one: Records) -> Array:
            under = None if depth is None else depth[one.headers.cmp]
            return subtract_direct_wave(
                one.traces, one.time, one.headers.offset, velocity, recipe.band.peak, under
            )

        return records.one_by_one(subtracted)

    def describe(self, recipe: Recipe) -> str:
        return listed(self.subtracted and f"{recipe.speeds.surface:.0f} m/s")
