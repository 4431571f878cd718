"""Compensate Q, and give the wavelet the shift and phase that a sonic's synthetic seismogram asks for."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from vtiflow.data import Line
from vtiflow.processing.flow.order import is_written
from vtiflow.processing.flow.step import Given, Records, Step, listed
from vtiflow.processing.recipe import Recipe
from vtiflow.processing.steps.first_velocities import FirstVelocities
from vtiflow.processing.steps.given_statics import GivenStatics
from vtiflow.processing.steps.residual_statics import ResidualShifts
from vtiflow.processing.wavelet.settings import CalibrationSettings

if TYPE_CHECKING:
    from vtiflow.processing.wavelet.calibration import Calibration


@dataclass(frozen=True)
class WaveletCalibration(Step):
    """It is planned on the line without its residual statics, which it adds for itself."""

    settings = CalibrationSettings
    reads = ("sonics",)

    found: "Calibration | None" = None

    @classmethod
    def plan(cls, line: Line, recipe: Recipe, settings: CalibrationSettings, given: Given) -> Recipe:
        from vtiflow.processing.wavelet.calibration import calibrate_wavelet

        statics, velocities = recipe.step(ResidualShifts).statics, FirstVelocities.of(recipe)
        planned = {
            ResidualShifts.name: None if statics is None else statics.trace,
            GivenStatics.name: recipe.step(GivenStatics).seconds,
        }
        shifts = [each for name, each in planned.items() if each is not None and not is_written(recipe, name)]
        seconds = np.sum(shifts, axis=0) if shifts else None
        found = calibrate_wavelet(line, recipe, seconds, velocities, given.get("sonics", ()), settings)
        return recipe.with_step(cls, found=found)

    def apply(self, records: Records) -> Records:
        if self.found is None:
            return records
        own = replace(records.line, traces=records.traces, headers=records.headers)
        return records.holding(self.found.correction.applied(own, slice(None), None))

    def describe(self, recipe: Recipe) -> str:
        if self.found is None:
            return ""
        each = self.found.correction
        return listed(
            each.q and (each.q_phase or each.q_gain > 1) and f"Q {each.q:g}",
            each.delay and f"shift {-1e3 * each.delay:.3g} ms",
            each.phase and f"phase {-np.degrees(each.phase):.0f} degrees",
        )
