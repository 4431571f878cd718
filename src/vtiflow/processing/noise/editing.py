"""Trace editing: the search for traces that are far louder, weaker or noisier than their neighbours."""

from dataclasses import replace

import numpy as np
from scipy import fft
from scipy.ndimage import median_filter, uniform_filter1d

from vtiflow._runtime import Array, groups, in_threads, record, remark, warn
from vtiflow.data import Line
from vtiflow.processing.noise.bursts import remove_spikes
from vtiflow.processing.noise.hum import remove_hum
from vtiflow.processing.noise.polarity import find_reversed_stations
from vtiflow.processing.passes import record_of
from vtiflow.processing.recipe import Recipe
from vtiflow.processing.settings import BadTraceSettings
from vtiflow.processing.steps.bursts import Bursts
from vtiflow.processing.steps.trace_edits import TraceEdits
from vtiflow.signal import BAND_TAPER_END

_LIMITS = np.log([6.0, 1.7, 6.0])
"""The factors, as logarithms, by which a trace may differ from its neighbours in level, in mean frequency,
and in the share of its power at one frequency. Lower limits drop more bad traces, and some good ones."""
_FAULTS = (
    ("far weaker", "far louder"),
    ("lower in frequency", "higher in frequency"),
    ("noisier", "more ringing"),
)
"""The words for too little and too much of each."""
_MOST_DROPPED = 0.2
"""If more than this share of the traces look bad, they are not exceptions, and all are kept."""
_IN_RECORD = 7
"""The number of neighbouring traces in its record with which a trace is compared."""
_AT_OFFSET = 15
"""The number of traces of like offset with which it is compared."""


def edit_traces(line: Line, recipe: Recipe, settings: BadTraceSettings) -> Recipe:
    """The ``recipe`` without the ``line``'s bad traces, and on land with reversed stations turned."""
    if settings.bad_trace_removal:
        recipe = find_bad_traces(line, recipe)
    if settings.reversed_station_turning and recipe.kind == "land":
        recipe = find_reversed_stations(line, recipe)
    return recipe


def find_bad_traces(line: Line, recipe: Recipe) -> Recipe:
    """The cleaning ``recipe`` with the bad traces of the ``line`` marked to be dropped.

    A trace is bad if it stands out both from its neighbours in its record and from the traces of its offset.
    It may stand out in level, in mean frequency, or by ringing at one frequency.
    """
    frequency = fft.rfftfreq(line.time.size, line.time.step)
    used = (frequency > recipe.band.peak / 2) & (frequency < BAND_TAPER_END * recipe.band.high)

    def measure(rows: slice) -> Array:
        traces = remove_spikes(line.traces[rows])[0]
        spectra = fft.rfft((remove_hum(traces)[0] if recipe.step(Bursts).hum else traces) * line.time.values)
        power = np.abs(spectra[:, used]) ** 2 + 1e-200
        total = power.sum(axis=1)
        ringing = uniform_filter1d(power, 3).max(axis=1) / total
        return np.log([np.sqrt(total), np.sum(power * frequency[used], axis=1) / total, ringing]).T

    if used.sum() < 8:
        return recipe
    measures, offset = np.concatenate(list(in_threads(measure, line.blocks()))), line.headers.offset
    in_record = np.zeros_like(measures)
    for rows in groups(record_of(line), offset):
        in_record[rows] = measures[rows] - median_filter(measures[rows], (_IN_RECORD, 1), mode="mirror")
    by_offset = np.argsort(np.abs(offset), kind="stable")
    in_offset = np.zeros_like(measures)
    in_offset[by_offset] = measures[by_offset] - median_filter(
        measures[by_offset], (_AT_OFFSET, 1), mode="mirror"
    )
    is_odd = (np.minimum(np.abs(in_record), np.abs(in_offset)) > _LIMITS) & (in_record * in_offset > 0)
    bad = is_odd.any(axis=1)
    if bad.mean() > _MOST_DROPPED:
        warn(
            f"{bad.mean():.0%} of the traces differ widely from their neighbours: "
            "too many to drop. All were kept."
        )
        return recipe
    record(bad_traces=int(bad.sum()))
    if bad.any():
        remark(
            f"{bad.sum()} of {len(line)} traces were dropped as far louder, weaker or noisier "
            "than their neighbours."
        )
    for which, (less, more) in reversed(list(enumerate(_FAULTS))):
        for fault, is_so in ((less, in_record[:, which] < 0), (more, in_record[:, which] > 0)):
            recipe = TraceEdits.explain(recipe, is_odd[:, which] & is_so, f"{fault} than its neighbours")
    return replace(recipe, kept=recipe.kept & ~bad)
