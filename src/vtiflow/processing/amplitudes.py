"""Amplitude balancing: surface-consistent, and by automatic gain control where noise calls for it."""

import numpy as np

from vtiflow._runtime import record, remark
from vtiflow.data import Line
from vtiflow.processing.apply import Cleaner
from vtiflow.processing.passes import has_whole_shots
from vtiflow.processing.recipe import Recipe
from vtiflow.processing.steps.amplitudes import Amplitudes
from vtiflow.processing.steps.automatic_gain import AutomaticGain
from vtiflow.processing.surface_consistent import decompose, station_terms
from vtiflow.processing.trial import Trial, record_trial

_MOST = np.log(30.0)


def plan_automatic_gain(line: Line, recipe: Recipe, wanted: bool | None) -> Recipe:
    """Add automatic gain control if it is ``wanted``, or if that is unset and a trial stack gains by it."""
    proposed = recipe.with_step(AutomaticGain, applied=True)
    if wanted is None:
        trial = Trial(line, recipe)
        record_trial("automatic_gain", trial.evening)
        wanted = trial.needs_evening
    if wanted:
        remark(
            "Automatic gain control evened out the traces, so amplitudes and their attributes are not true."
        )
    return proposed if wanted else recipe


def balance_amplitudes(line: Line, recipe: Recipe) -> Recipe:
    """Fit log(rms) = shot + receiver + offset + geology, and divide out the first two.

    The offset and geology terms are smooth, and they stay in the data.
    """
    if not has_whole_shots(line):
        remark("Amplitudes were not balanced: the line has no whole shot records.")
        return recipe
    headers, level = line.headers, np.zeros(len(line))
    for rows, traces in Cleaner(line, recipe).runs():
        energy = np.sum(np.square(traces * line.time.values), axis=1)
        level[rows] = np.sqrt(energy / np.maximum(np.count_nonzero(traces, axis=1), 1))
    live = level > 0
    logarithm = np.log(np.where(live, level, 1) / np.median(level[live]))
    terms, station = station_terms(line)
    (shot, receiver, *_), _ = decompose(logarithm, live * 1.0, terms, (0.02, 0.02, 1e-5, 1e-3))
    record(shot_amplitude_spread_db=8.686 * shot.std(), receiver_amplitude_spread_db=8.686 * receiver.std())
    scalars = np.exp(-np.clip(shot[headers.shot] + receiver[station], -_MOST, _MOST))
    return recipe.with_step(Amplitudes, scalars=scalars.astype(np.float32))
