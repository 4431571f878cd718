"""Pass the frequencies at which there are reflections."""

from dataclasses import dataclass

import numpy as np

from vtiflow._runtime import Array
from vtiflow.processing.flow.step import Records, Step
from vtiflow.processing.recipe import Recipe


@dataclass(frozen=True)
class BandPass(Step):
    """The plan is the recipe's ``band`` and ``shaping``."""

    def apply(self, records: Records) -> Records:
        from vtiflow.signal import apply_response, band_response

        band, shaping = records.recipe.band, records.recipe.shaping

        def response(frequency: Array) -> Array:
            passed = band_response(frequency, band)
            return passed if shaping is None else passed * np.interp(frequency, shaping.x, shaping.y)

        return records.holding(apply_response(records.traces, records.time.step, response) * records.live)

    def describe(self, recipe: Recipe) -> str:
        return f"{recipe.band.low:.3g} to {recipe.band.high:.3g} Hz"
