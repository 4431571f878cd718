"""Mute the first arrivals."""

from dataclasses import dataclass

import numpy as np

from vtiflow.processing.flow.step import Records, Step, listed
from vtiflow.processing.recipe import Curve, Recipe
from vtiflow.signal import ramp


@dataclass(frozen=True)
class TopMute(Step):
    """The first look plans it, on land."""

    caption = "The first arrivals are muted. Shallow reflections should stay."

    first_arrivals: Curve | None = None
    """Time against absolute offset; what comes before and just after is muted."""

    def apply(self, records: Records) -> Records:
        traces, live = records.traces, records.live
        if (curve := self.first_arrivals) is not None:
            first = np.interp(np.abs(records.headers.offset), curve.x, curve.y)
            taper = ramp((records.time.values - first[:, None]) * records.recipe.band.peak, 1.0, 2.5)
            traces, live = traces * taper, live & (taper > 0)
        return records.holding(traces * live, live)

    def describe(self, recipe: Recipe) -> str:
        return listed(self.first_arrivals and "first arrivals")
