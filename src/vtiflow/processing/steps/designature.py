"""Make the wavelet zero-phase, and remove a bubble or a shot hole's ghost."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from vtiflow.data import Line
from vtiflow.processing.flow.step import Given, Records, Step, listed
from vtiflow.processing.recipe import Curve, Recipe
from vtiflow.processing.steps.first_breaks import FirstBreaks
from vtiflow.processing.wavelet.settings import WaveletSettings
from vtiflow.processing.wavelet.station_filters import HoleGhosts


@dataclass(frozen=True)
class Designature(Step):
    """Its plan is also that of deghosting at sea."""

    caption = "The wavelet's phase, and a bubble or a hole's ghost. Each reflection should be one peak."
    settings = WaveletSettings
    reads = ("signature",)

    response: Curve | None = None
    """The complex response, against frequency, that removes the bubble and makes the wavelet zero-phase."""
    hole_ghosts: HoleGhosts | None = None

    @classmethod
    def chosen(cls, settings: Any) -> dict[str, Any]:
        """No wavelet is estimated where a later step is asked to set the phase."""
        sets_phase = settings.minimum_to_zero_phase or settings.deconvolution == "spiking"
        is_off = sets_phase and settings.wavelet == "auto"
        return super().chosen(settings) | ({"wavelet": "none"} if is_off else {})

    @classmethod
    def plan(cls, line: Line, recipe: Recipe, settings: WaveletSettings, given: Given) -> Recipe:
        from vtiflow.processing.wavelet.designature import plan_designature

        signature = Curve(*given["signature"]) if "signature" in given else None
        is_asked = signature or settings.reverse_polarity or settings.wavelet not in ("auto", "none")
        on_land = recipe.kind == "land" and (settings.wavelet != "none" or settings.deghosting)
        if not (recipe.kind in ("marine", "gather") or on_land or is_asked):
            return recipe
        return plan_designature(line, recipe, settings, signature, recipe.step(FirstBreaks).times)

    def apply(self, records: Records) -> Records:
        from vtiflow.signal import apply_response

        traces, step = records.traces, records.time.step
        if (inverse := self.response) is not None:
            traces = apply_response(traces, step, lambda f: np.interp(f, inverse.x, inverse.y))
        if self.hole_ghosts is not None:
            traces = apply_response(traces, step, partial(self.hole_ghosts.inverse, records.headers.shot))
        return records.holding(traces)

    def describe(self, recipe: Recipe) -> str:
        return listed(self.response and "to zero phase", self.hole_ghosts and "shot holes' ghosts")
