"""Turn a minimum-phase wavelet into a zero-phase one."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from vtiflow.data import Line
from vtiflow.processing.flow.step import Given, Records, Step, listed
from vtiflow.processing.recipe import Curve, Recipe
from vtiflow.processing.settings import PhaseSettings


@dataclass(frozen=True)
class ZeroPhase(Step):
    """An all-pass filter, from the line's mean spectrum."""

    caption = "From minimum to zero phase. Each reflection's peak moves up to its onset."
    settings = PhaseSettings

    phase: Curve | None = None
    """Radians to take from each frequency's phase."""

    @classmethod
    def chosen(cls, settings: Any) -> dict[str, Any]:
        """Spiking deconvolution has done it already."""
        return {
            "minimum_to_zero_phase": settings.minimum_to_zero_phase and settings.deconvolution != "spiking"
        }

    @classmethod
    def plan(cls, line: Line, recipe: Recipe, settings: PhaseSettings, given: Given) -> Recipe:
        from vtiflow.processing.wavelet.deconvolution import design_zero_phase

        return design_zero_phase(line, recipe) if settings.minimum_to_zero_phase else recipe

    def apply(self, records: Records) -> Records:
        from vtiflow.signal import apply_response

        if (phase := self.phase) is None:
            return records
        return records.holding(
            apply_response(
                records.traces, records.time.step, lambda f: np.exp(-1j * np.interp(f, phase.x, phase.y))
            )
        )

    def describe(self, recipe: Recipe) -> str:
        return listed(self.phase and "from minimum phase")
