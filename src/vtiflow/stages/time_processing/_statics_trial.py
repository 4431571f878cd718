"""A trial stack that decides between two sets of field statics."""

from dataclasses import replace

import numpy as np

from vtiflow.core._line import Line
from vtiflow.core._notes import record, remark
from vtiflow.stages.time_processing._apply import apply_recipe
from vtiflow.stages.time_processing._picker import line_picker
from vtiflow.stages.time_processing._recipe import Recipe
from vtiflow.stages.time_processing._settings_backbone import PickingSettings
from vtiflow.stages.time_processing._stack_coherence import stack_coherence

_TRIAL_TRACES = 3000


def better_statics(line: Line, plain: Recipe, refraction: Recipe) -> Recipe:
    """The refraction statics, unless the middle of the line stacks clearly worse with them."""
    if refraction is plain:
        return plain
    without, with_them = (_trial_coherence(line, recipe) for recipe in (plain, refraction))
    record(stack_coherence_without_and_with_refraction_statics=np.round([without, with_them], 3))
    chosen = plain if with_them < 0.97 * without else refraction
    if chosen is plain:
        remark("Refraction statics made a trial stack worse, so the statics from the headers stand.")
    else:
        remark(f"Refraction statics replace the weathering by rock of {chosen.surface_velocity:g} m/s.")
        record(replacement_velocity_m_s=chosen.surface_velocity)
    if chosen.statics is not None:
        record(field_statics_rms_ms=1e3 * np.sqrt(np.mean(chosen.statics**2)))
    return chosen


def _trial_coherence(line: Line, recipe: Recipe) -> float:
    middle = np.abs(np.arange(len(line)) - len(line) / 2) <= _TRIAL_TRACES / 2
    part = apply_recipe(line, replace(recipe, kept=recipe.kept & middle), None)
    velocities = line_picker(part, PickingSettings(), recipe.surface_velocity).pick()
    return 0.0 if velocities is None else stack_coherence(part, velocities)
