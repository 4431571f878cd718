"""Remove the ghosts of the guns and the streamer."""

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from vtiflow._runtime import Array
from vtiflow.processing.flow.step import Records, Step, listed
from vtiflow.processing.passes import trace_spacing
from vtiflow.processing.recipe import Recipe

if TYPE_CHECKING:
    from vtiflow.processing.wavelet.ghosts import Ghosts


@dataclass(frozen=True)
class Deghosting(Step):
    """Designature plans it."""

    caption = "The source and receiver ghosts. Low frequencies return, and side lobes shrink."
    rescales = True

    ghosts: "Ghosts | None" = None

    def apply(self, records: Records) -> Records:
        return records if self.ghosts is None else records.one_by_one(partial(_deghosted, self.ghosts))

    def describe(self, recipe: Recipe) -> str:
        tow = self.ghosts
        return listed(tow and f"guns at {tow.source_depth:.3g} m, streamer at {tow.receiver_depth:.3g} m")


def _deghosted(ghosts: "Ghosts", one: Records) -> Array:
    from vtiflow.processing.wavelet.ghosts import deghost

    traces, offset = one.traces.copy(), one.headers.offset
    for side in (offset < 0, offset >= 0):
        if side.any():
            distance = np.abs(offset[side])
            traces[side] = deghost(traces[side], one.time.step, distance, trace_spacing(distance), ghosts)
    return traces
