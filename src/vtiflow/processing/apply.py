"""Apply a recipe to the raw traces."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from vtiflow._runtime import Array, PathLike, in_threads, record
from vtiflow.data import Line, datum_static
from vtiflow.processing.noise.bursts import remove_ground_roll, remove_spikes, remove_swell
from vtiflow.processing.noise.direct_wave import subtract_direct_wave
from vtiflow.processing.noise.hum import remove_hum
from vtiflow.processing.passes import MIN_SPREAD, record_of, record_runs, trace_spacing
from vtiflow.processing.recipe import Recipe
from vtiflow.processing.statics.floating_datum import ground_of
from vtiflow.processing.wavelet.ghosts import deghost
from vtiflow.signal import apply_response, balance, band_response, convolve_causal, ramp, reject_slow, shift

_GAIN_PERIODS = 8
"""The window of automatic gain control: long enough that a reflection stands out from its surroundings."""


class Cleaner:
    """A raw line seen through a recipe."""

    def __init__(self, line: Line, recipe: Recipe) -> None:
        self.line, self.recipe = line, recipe
        self.record = record_of(line)
        self.spikes: list[int] = []
        self.ground, self.statics = ground_of(line, recipe), recipe.statics
        if self.statics is not None:
            self.statics = self.statics - datum_static(self.ground, line.survey.x.values[line.headers.cmp])

    def runs(self, filtered: bool = True) -> Iterator[tuple[Array, Array]]:
        """(rows, traces) for the whole line, a few records at a time."""
        runs = record_runs(self.line, self.recipe.kept)
        return in_threads(lambda run: (np.concatenate(run), self.traces(run, filtered)), runs)

    def traces(self, records: list[Array], filtered: bool = True) -> Array:
        """The records' traces, one after another; without the closing band-pass unless ``filtered``."""
        recipe, time, rows = self.recipe, self.line.time, np.concatenate(records)
        traces, offset = self.line.traces[rows], self.line.headers.offset[rows]
        live, shot = np.logical_or.accumulate(traces != 0, axis=1), self.line.headers.shot[rows]
        if recipe.turned is not None:
            traces = traces * recipe.polarity[rows, None]
        if recipe.despike:
            traces, count = remove_spikes(traces)
            self.spikes.append(count)
        if recipe.hum:
            traces = remove_hum(traces)[0]
        if recipe.shaping is not None:  # loud noise, cut off by the record's end, would ring in the band
            traces = traces * ramp(time.values, time.end + time.step, time.end - 1 / recipe.band.low)
        if recipe.swell:
            traces = remove_swell(traces, time, offset, recipe.band.peak, recipe.speeds.surface)
        if (inverse := recipe.designature) is not None:
            traces = apply_response(traces, time.step, lambda f: np.interp(f, inverse.x, inverse.y))
        if recipe.hole_ghosts is not None:
            traces = apply_response(traces, time.step, partial(recipe.hole_ghosts.inverse, shot))
        if recipe.first_arrivals is not None:
            first = np.interp(np.abs(offset), recipe.first_arrivals.x, recipe.first_arrivals.y)
            taper = ramp((time.values - first[:, None]) * recipe.band.peak, 1.0, 2.5)
            traces, live = traces * taper, live & (taper > 0)
        traces = traces * live
        ends = np.cumsum([len(part) for part in records])
        for part in map(slice, np.r_[0, ends[:-1]], ends):
            traces[part] = self._one_record(traces[part], rows[part])
        if self.statics is not None:
            source = time.nearest(time.values - self.statics[rows, None])
            live = np.take_along_axis(live, source, axis=1)
        if (phase := recipe.phase) is not None:
            traces = apply_response(traces, time.step, lambda f: np.exp(-1j * np.interp(f, phase.x, phase.y)))
        if filtered:
            fade = ramp(time.values, time.end + time.step, time.end - 1 / recipe.band.peak)
            traces = apply_response(traces, time.step, self._pass_band) * live
            if recipe.automatic_gain:
                traces = balance(traces, _GAIN_PERIODS / recipe.band.peak / time.step)
            traces = traces * fade
        return np.asarray(traces * live)

    def _pass_band(self, frequency: Array) -> Array:
        response, shaping = band_response(frequency, self.recipe.band), self.recipe.shaping
        return response if shaping is None else response * np.interp(frequency, shaping.x, shaping.y)

    def _one_record(self, traces: Array, rows: Array) -> Array:
        recipe, time, offset = self.recipe, self.line.time, self.line.headers.offset[rows]
        if recipe.direct_wave:
            traces = subtract_direct_wave(traces, time, offset, recipe.speeds.surface, recipe.band.peak)
        if recipe.ghosts is not None:
            for side in (offset < 0, offset >= 0):
                if side.any():
                    distance = np.abs(offset[side])
                    traces[side] = deghost(
                        traces[side], time.step, distance, trace_spacing(distance), recipe.ghosts
                    )
        if recipe.air_velocity is not None:
            quiet = subtract_direct_wave(traces, time, offset, recipe.air_velocity, recipe.band.peak)
            traces = quiet * (traces != 0)
        if self.statics is not None:
            traces = shift(traces, time, self.statics[rows], keep_mutes=recipe.first_arrivals is not None)
        if recipe.fk_velocity is not None and len(rows) >= MIN_SPREAD:
            traces = reject_slow(traces, time.step, offset, trace_spacing(offset), recipe.fk_velocity)
        if recipe.ground_roll and len(rows) >= MIN_SPREAD:
            traces = remove_ground_roll(traces, time, offset, recipe.band, recipe.speeds.surface)
        if recipe.scalars is not None:
            traces = traces * recipe.scalars[rows, None]
        if (filters := recipe.station_filters) is not None:
            shot = self.line.headers.shot[rows]
            traces = apply_response(traces, time.step, partial(filters.response, shot, rows))
        if recipe.operators is not None:
            traces = convolve_causal(traces, recipe.operators[self.record[rows[0]]])
        return traces


def apply_recipe(
    line: Line, recipe: Recipe, path: PathLike | None, gain: Array | float = 1.0, filtered: bool = True
) -> Line:
    """The kept traces, cleaned and on the datum, in a file, or in memory if ``path`` is None.

    ``gain`` multiplies each trace: a number, or one for each sample. The band-pass needs ``filtered``.
    """
    new_row, cleaner = np.cumsum(recipe.kept) - 1, Cleaner(line, recipe)
    survey = replace(line.survey, band=recipe.band, speeds=recipe.speeds)
    survey = replace(survey, datum=recipe.datum, ground=cleaner.ground)
    if (water := recipe.water_depth) is not None:
        survey = replace(survey, water_depth=np.interp(survey.x.values, water.x, water.y))
    result = replace(line, headers=line.headers[recipe.kept], survey=survey)
    result = result.write(path, ((new_row[rows], traces * gain) for rows, traces in cleaner.runs(filtered)))
    if recipe.despike:
        record(spikes_removed=sum(cleaner.spikes))
    return result
