"""Whether a line has ground roll or other slow noise, and what to do about it."""

from dataclasses import replace

import numpy as np

from vtiflow.core._axis import Array, Axis
from vtiflow.core._line import Line
from vtiflow.core._notes import record, remark
from vtiflow.signal._filters import running_rms
from vtiflow.signal._fk import slow_event_strength
from vtiflow.stages.time_processing._apply import Cleaner
from vtiflow.stages.time_processing._passes import MIN_SPREAD, sample_records, trace_spacing
from vtiflow.stages.time_processing._recipe import Recipe
from vtiflow.stages.time_processing._settings_backbone import LinearNoiseSettings

_COHERENT, _LOUD = 2.0, 1.5


def plan_linear_noise(line: Line, recipe: Recipe, settings: LinearNoiseSettings) -> Recipe:
    """Add an f-k filter if trial records hold slow events, and burst attenuation if their cone is loud."""
    velocity = settings.fk_velocity_m_s or round(0.6 * recipe.surface_velocity, -1)
    cleaner, trials = Cleaner(line, recipe), []
    for rows in sample_records(line, recipe.kept, 12):
        if len(rows) >= MIN_SPREAD:
            traces, offset = cleaner.traces([rows]), line.headers.offset[rows]
            strength = slow_event_strength(traces, line.time.step, offset, trace_spacing(offset), velocity)
            trials.append((strength, _cone_loudness(traces, line.time, offset, velocity)))
    if not trials:
        remark("The records have too few traces for an f-k filter.")
        return recipe
    strength, loudness = np.median(trials, axis=0)
    record(slow_noise_strength=strength, noise_cone_loudness=loudness)
    if strength > _COHERENT or settings.fk_filter or settings.fk_velocity_m_s:
        remark(f"An f-k filter removed what crosses the spread slower than {velocity:g} m/s.")
        recipe = replace(recipe, fk_velocity=velocity)
    else:
        remark("The records hold no slow event that the receivers sample without aliasing: no f-k filter.")
    if loudness > _LOUD:
        remark(
            f"The near traces are {loudness:.1f} times as loud as the rest: "
            "their ground roll was turned down."
        )
        recipe = replace(recipe, ground_roll=True)
    return recipe


def _cone_loudness(traces: Array, time: Axis, offset: Array, velocity: float) -> float:
    """The usual ratio of the level in the inner half of the slow-noise cone to the level outside the cone."""
    power = running_rms(traces, 0.3 / time.step) ** 2
    edge = np.minimum(velocity * time.values, np.abs(offset).max() / 2)
    inside, outside = (
        (traces != 0) & side for side in (np.abs(offset)[:, None] < edge / 2, np.abs(offset)[:, None] > edge)
    )
    both = inside.any(axis=0) & outside.any(axis=0)
    if not both.any():
        return 1.0
    near, far = (np.sum(power * side, axis=0)[both] / side.sum(axis=0)[both] for side in (inside, outside))
    return float(np.sqrt(np.median(near / (far + 1e-300))))
