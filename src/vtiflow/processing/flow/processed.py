"""The flow of gathers that have been processed already: they are measured, and left as they are."""

from dataclasses import dataclass, replace

from vtiflow._runtime import Settings, remark, warn
from vtiflow.data import Line
from vtiflow.processing.flow.order import STEPS, built_in
from vtiflow.processing.flow.step import Given, Step
from vtiflow.processing.recipe import Recipe
from vtiflow.processing.settings import BadTraceSettings
from vtiflow.processing.steps.first_look import FirstLook
from vtiflow.processing.steps.given_statics import GivenStatics
from vtiflow.processing.steps.inside_mute import InsideMute
from vtiflow.processing.steps.top_mute import TopMute
from vtiflow.processing.steps.trace_edits import TraceEdits

_MEASURED_WITH = ("band_low_hz", "band_high_hz", "datum_m", "replacement_velocity_m_s")
"""The settings of the first look that state a fact of the line, and so still count."""
_OFF = ("despike", "hum_removal", "swell_removal", "direct_wave_removal", "datum_statics")


@dataclass(frozen=True)
class Omitted(Step):
    """It stands in for a step that would change the traces even without a plan."""


class ProcessedSettings(Settings):
    """Those of time processing that the user has changed."""

    changed: dict[str, object]


@dataclass(frozen=True)
class Processed(Step):
    """It is planned in place of the first look. No other built-in step is planned."""

    settings = ProcessedSettings
    reads = ("trace_edits", "mutes", "statics")

    @classmethod
    def plan(cls, line: Line, recipe: Recipe, settings: ProcessedSettings, given: Given) -> Recipe:
        facts = {name: value for name, value in settings.changed.items() if name in _MEASURED_WITH}
        if unused := [f"time_processing.{name}" for name in settings.changed if name not in facts]:
            warn(f"inputs.state says that the gathers are processed, so {', '.join(unused)} did nothing.")
        remark("The gathers are processed already, so only your own tables and steps change them.")
        seen = FirstLook.plan(line, recipe, FirstLook.settings(**facts | dict.fromkeys(_OFF, False)), {})
        recipe = replace(seen, shaping=None, steps=recipe.steps)
        omitted = {name: Omitted() for name in STEPS if built_in(name)().describe(recipe)}
        recipe = replace(recipe, steps=recipe.steps | omitted)
        by_hand = BadTraceSettings(bad_trace_removal=False, reversed_station_turning=False)
        recipe = TraceEdits.plan(line, recipe, by_hand, given)
        for kind, step in (("top", TopMute), ("inside", InsideMute)):
            recipe = recipe.with_step(step, mute=given.get("mutes", {}).get(kind))
        return GivenStatics.plan(replace(line, headers=line.headers[recipe.kept]), recipe, Settings(), given)
