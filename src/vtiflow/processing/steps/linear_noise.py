"""Remove ground roll and other slow noise."""

from dataclasses import dataclass

from vtiflow._runtime import Array
from vtiflow.data import Line
from vtiflow.processing.flow.step import Given, Records, Step, is_wanted, listed
from vtiflow.processing.passes import MIN_SPREAD, trace_spacing
from vtiflow.processing.recipe import Recipe
from vtiflow.processing.settings import LinearNoiseSettings


@dataclass(frozen=True)
class LinearNoise(Step):
    """Its plan is also that of the air wave."""

    caption = "Slow noise. What is removed should be steep, or near the shot."
    settings = LinearNoiseSettings

    fk_velocity: float | None = None
    """An f-k filter rejects what is slower, in m/s."""
    ground_roll: bool = False
    """Whether its bursts are turned down, octave by octave."""

    @classmethod
    def plan(cls, line: Line, recipe: Recipe, settings: LinearNoiseSettings, given: Given) -> Recipe:
        usually = recipe.kind == "land" or settings.fk_velocity_m_s is not None
        if recipe.kind == "stack" or not is_wanted(settings.fk_filter, usually):
            return recipe
        from vtiflow.processing.noise.linear_noise import plan_linear_noise

        return plan_linear_noise(line, recipe, settings)

    def apply(self, records: Records) -> Records:
        return records.one_by_one(self._filtered) if self.fk_velocity or self.ground_roll else records

    def _filtered(self, one: Records) -> Array:
        from vtiflow.processing.noise.bursts import remove_ground_roll
        from vtiflow.signal import reject_slow

        traces, offset, recipe = one.traces, one.headers.offset, one.recipe
        if len(traces) < MIN_SPREAD:
            return traces
        if self.fk_velocity is not None:
            traces = reject_slow(traces, one.time.step, offset, trace_spacing(offset), self.fk_velocity)
        if self.ground_roll:
            traces = remove_ground_roll(traces, one.time, offset, recipe.band, recipe.speeds.surface)
        return traces

    def describe(self, recipe: Recipe) -> str:
        fk = self.fk_velocity and f"f-k filter below {self.fk_velocity:g} m/s"
        return listed(fk, self.ground_roll and "ground roll turned down")
