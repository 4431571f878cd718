"""Mute the first arrivals."""

from dataclasses import dataclass

from vtiflow._runtime import Settings
from vtiflow.data import Line, Mute
from vtiflow.processing.flow.step import Given, Records, Step, listed
from vtiflow.processing.recipe import Recipe

TAPER_PERIODS = 1.5
"""A mute fades the traces over so many dominant periods, on the side that it keeps."""


@dataclass(frozen=True)
class TopMute(Step):
    """The first look plans it, on land. The user's takes its place."""

    caption = "The top mute. It should take the first arrivals, and leave the shallow reflections."
    reads = ("mutes",)

    mute: Mute | None = None
    """What is earlier is zeroed."""

    @classmethod
    def plan(cls, line: Line, recipe: Recipe, settings: Settings, given: Given) -> Recipe:
        mute = given.get("mutes", {}).get("top")
        return recipe.with_step(cls, mute=mute) if mute else recipe

    def apply(self, records: Records) -> Records:
        from vtiflow.signal import ramp

        traces, live = records.traces, records.live
        if self.mute is not None:
            end = self.mute.at(records.line.survey.x.values[records.headers.cmp], records.headers.offset)
            taper = ramp((records.time.values - end[:, None]) * records.recipe.band.peak, 0, TAPER_PERIODS)
            traces, live = traces * taper, live & (taper > 0)
        return records.holding(traces * live, live)

    def describe(self, recipe: Recipe) -> str:
        return listed(self.mute and f"down to {1e3 * self.mute.time.max():.0f} ms")
