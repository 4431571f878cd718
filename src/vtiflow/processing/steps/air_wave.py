"""Subtract the sound of the shot, which travels through the air."""

from dataclasses import dataclass

import numpy as np

from vtiflow._runtime import Array
from vtiflow.processing.flow.step import Records, Step, listed
from vtiflow.processing.recipe import Recipe


@dataclass(frozen=True)
class AirWave(Step):
    """It is planned with the other linear noise, and applied before statics bend it."""

    caption = "The air wave. What is removed should be one steep, straight event."

    velocity: float | None = None

    def apply(self, records: Records) -> Records:
        from vtiflow.processing.noise.direct_wave import subtract_direct_wave

        if (velocity := self.velocity) is None:
            return records

        def quiet(one: Records) -> Array:
            left = subtract_direct_wave(
                one.traces, one.time, one.headers.offset, velocity, one.recipe.band.peak
            )
            return np.asarray(left * (one.traces != 0))

        return records.one_by_one(quiet)

    def describe(self, recipe: Recipe) -> str:
        return listed(self.velocity and f"{self.velocity:.0f} m/s")
