"""Move the sources and the receivers to the datum, through the weathering."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from vtiflow._runtime import Array
from vtiflow.data import Line, datum_static
from vtiflow.processing.flow.step import Given, Records, Step
from vtiflow.processing.recipe import Recipe
from vtiflow.processing.settings import DatumSettings, RefractionSettings
from vtiflow.processing.steps.first_breaks import FirstBreaks
from vtiflow.processing.steps.top_mute import TopMute

if TYPE_CHECKING:
    from vtiflow.processing.statics.near_surface import NearSurface


class StaticsSettings(RefractionSettings, DatumSettings):
    """Those of field and refraction statics."""


@dataclass(frozen=True)
class Statics(Step):
    """The first look plans the statics of the headers. On land, refraction statics may replace them."""

    caption = "Statics to the datum. Reflections should run more smoothly across traces."
    settings = StaticsSettings

    seconds: Array | None = None
    """What brings each trace to the flat datum."""
    near_surface: "NearSurface | None" = None
    """The model that explains the first breaks."""

    @classmethod
    def plan(cls, line: Line, recipe: Recipe, settings: StaticsSettings, given: Given) -> Recipe:
        picks = recipe.step(FirstBreaks).times
        if picks is None or not (settings.datum_statics and settings.refraction_statics):
            return recipe
        from vtiflow.processing.statics.near_surface import analyse_refractions
        from vtiflow.processing.statics.refraction_statics import plan_refraction_statics

        picks, period = np.where(recipe.kept, picks, np.nan), 1 / recipe.band.peak
        model = analyse_refractions(line, picks, period, recipe.speeds, settings.weathering_velocity_m_s)
        recipe = plan_refraction_statics(line, recipe, model, settings.replacement_velocity_m_s)
        return recipe.with_step(cls, near_surface=model)

    def apply(self, records: Records) -> Records:
        from vtiflow.signal import shift

        if self.seconds is None:
            return records
        time, x = records.time, records.line.survey.x.values[records.headers.cmp]
        seconds = self.seconds[records.rows] - datum_static(records.ground, x)
        is_muted = bool(records.recipe.step(TopMute).describe(records.recipe))
        live = np.take_along_axis(records.live, time.nearest(time.values - seconds[:, None]), axis=1)
        return records.holding(shift(records.traces, time, seconds, keep_mutes=is_muted), live)

    def describe(self, recipe: Recipe) -> str:
        if self.seconds is None:
            return ""
        return f"datum {recipe.datum:g} m, replacement velocity {recipe.speeds.surface:.0f} m/s"
