"""Receiver stations that were wired backwards."""

from dataclasses import replace

import numpy as np

from vtiflow._runtime import Array, record, remark
from vtiflow.data import Line
from vtiflow.processing.passes import has_whole_shots, receiver_stations
from vtiflow.processing.recipe import Recipe
from vtiflow.processing.statics.onsets import first_motions, mended, quietened
from vtiflow.processing.steps.trace_edits import TraceEdits
from vtiflow.signal import interpolate, ramp

_MOST = 0.75
"""The share of a suspect station's waveforms that must be upside down."""
_FEWEST = 5
"""The fewest traces by which a station is judged."""
_COMPARED = 12
"""The nearest traces of a suspect station, whose waveforms are held against those of its neighbours."""
_LAGS = np.arange(-1, 5, 1 / 16)
"""In periods from the rise of energy: the part of the waveforms that is compared, fading to its end."""


def find_reversed_stations(line: Line, recipe: Recipe) -> Recipe:
    """The ``recipe`` with the traces of reversed receiver stations marked to be turned.

    A station is suspect if most of its first motions oppose those of their records. A weak first lobe can
    be missed, so its first arrivals must also be those of the nearest sound stations upside down.
    """
    if not has_whole_shots(line):
        return recipe
    headers, motions = line.headers, first_motions(mended(line), recipe.band)
    x, station = receiver_stations(headers, line.survey.x.step)
    sign = motions.sign * recipe.kept
    sign = sign * np.sign(np.bincount(headers.shot, sign))[headers.shot]
    against, clear = np.bincount(station, sign < 0), np.bincount(station, sign != 0)
    suspect = (clear >= _FEWEST) & (2 * against > clear)
    sound = np.flatnonzero((sign > 0) & ~suspect[station])

    def is_reversed(number: np.integer) -> bool:
        rows = np.flatnonzero((station == number) & (sign != 0))
        rows = rows[np.argsort(np.abs(headers.offset[rows]), kind="stable")[:_COMPARED]]
        same_shot = (sound[headers.shot[sound] == shot] for shot in headers.shot[rows])
        pairs = [
            (row, others[np.abs(headers.receiver_x[others] - x[number]).argmin()])
            for row, others in zip(rows, same_shot, strict=True)
            if len(others)
        ]
        if len(pairs) < _FEWEST:
            return False
        both = np.ravel(pairs)
        traces = quietened(mended(line).traces[both], line.time, recipe.band)
        windows = interpolate(traces, line.time, motions.rise[both, None] + _LAGS / recipe.band.peak)
        windows = windows * ramp(_LAGS, _LAGS[-1], 0)
        return bool(np.mean([*map(_are_opposed, windows[::2], windows[1::2])]) >= _MOST)

    turned = [number for number in np.flatnonzero(suspect) if is_reversed(number)]
    record(reversed_stations_x_m=x[turned].round(1))
    if not turned:
        return recipe
    remark(f"{len(turned)} of {len(x)} receiver stations were wired backwards, and their traces were turned.")
    recipe = replace(recipe, turned=(is_turned := np.isin(station, turned)))
    return TraceEdits.explain(recipe, is_turned & recipe.kept, "its station is wired backwards")


def _are_opposed(first: Array, second: Array) -> bool:
    """Whether two arrivals' correlation has a trough deeper than any of its peaks."""
    correlation = np.correlate(first, second, "same")
    return bool(correlation.min() + correlation.max() < 0)
