"""Slow linear noise, such as ground roll and the air wave: the choice of filters against it."""

import numpy as np

from vtiflow._runtime import record, remark
from vtiflow.data import Line
from vtiflow.processing.apply import Cleaner
from vtiflow.processing.noise.direct_wave import air_velocity
from vtiflow.processing.passes import MIN_SPREAD, sample_records, trace_spacing
from vtiflow.processing.recipe import Recipe
from vtiflow.processing.settings import LinearNoiseSettings
from vtiflow.processing.steps.air_wave import AirWave
from vtiflow.processing.steps.linear_noise import LinearNoise
from vtiflow.processing.trial import Trial
from vtiflow.signal import slow_event_strength

_FK_CUT = 0.6
"""The f-k filter's cut, as a share of the first arrivals' velocity. Events 1.5 times as fast pass
untouched."""
_LEAST_STRENGTH = 2.0
"""How many times a slow event must exceed the mean f-k power. Random noise and statics give about one."""
_TESTED_RECORDS = 12
"""The number of records that are searched for slow events."""


def plan_linear_noise(line: Line, recipe: Recipe, settings: LinearNoiseSettings) -> Recipe:
    """The ``recipe`` with those filters against slow noise that improve a trial stack of the ``line``.

    Air-wave subtraction, an f-k filter and burst attenuation are tried in turn on the middle of the line. An
    f-k filter that ``settings`` ask for is applied without a trial.
    """
    if len(sample_records(line, recipe.kept, 1)[0]) < MIN_SPREAD:
        remark("The records have too few traces for an f-k filter.")
        return recipe
    speeds = recipe.speeds
    velocity = settings.fk_velocity_m_s or float(f"{min(_FK_CUT * speeds.surface, speeds.slowest):.3g}")
    forced = bool(settings.fk_filter or settings.fk_velocity_m_s)
    trial = Trial(line, recipe.with_step(LinearNoise, fk_velocity=velocity) if forced else recipe)
    air = air_velocity(line, recipe.band) if recipe.kind == "land" else None
    if air and trial.adopts("air_wave_removal", trial.recipe.with_step(AirWave, velocity=air), least_gain=1):
        remark(f"The air wave, at {air:.0f} m/s, was subtracted.")
    # An f-k filter also mixes traces, which improves a stack by smearing statics that are yet to be found.
    if not forced and not _has_slow_events(line, trial.recipe, velocity):
        remark("The records hold no slow event that the receivers sample without aliasing: no f-k filter.")
    elif forced or trial.adopts("fk_filter", trial.recipe.with_step(LinearNoise, fk_velocity=velocity)):
        remark(f"An f-k filter removed what crosses the spread slower than {velocity:g} m/s.")
    else:
        remark("An f-k filter did not improve a trial stack, so there is none.")
    if trial.adopts("burst_attenuation", trial.recipe.with_step(LinearNoise, ground_roll=True)):
        remark(
            "Ground roll and other bursts were turned down, octave by octave: that improved a trial stack."
        )
    return trial.recipe


def _has_slow_events(line: Line, recipe: Recipe, velocity: float) -> bool:
    """Whether the usual record holds an unaliased event that is slower than ``velocity``, in m/s."""
    cleaner, strengths = Cleaner(line, recipe), [0.0]
    for rows in sample_records(line, recipe.kept, _TESTED_RECORDS):
        if len(rows) >= MIN_SPREAD:
            traces, offset = cleaner.traces([rows]), line.headers.offset[rows]
            strengths.append(
                slow_event_strength(traces, line.time.step, offset, trace_spacing(offset), velocity)
            )
    record(slow_noise_strength=(strength := float(np.median(strengths))))
    return strength > _LEAST_STRENGTH
