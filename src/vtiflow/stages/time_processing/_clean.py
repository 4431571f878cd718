"""The cleaning that every line gets, with its defaults measured from the traces."""

from dataclasses import replace

import numpy as np

from vtiflow.core._errors import InputError
from vtiflow.core._line import Line
from vtiflow.core._notes import record, remark, warn
from vtiflow.core._store import PathLike
from vtiflow.core._survey import Band
from vtiflow.signal._spectrum import estimate_band
from vtiflow.stages.time_processing._apply import Cleaner, apply_recipe
from vtiflow.stages.time_processing._bursts import remove_spikes
from vtiflow.stages.time_processing._datum import (
    has_uphole,
    land_statics,
    marine_statics,
    mean_surface,
    uphole_delays,
)
from vtiflow.stages.time_processing._direct_wave import WATER_VELOCITY, water_velocity
from vtiflow.stages.time_processing._first_breaks import first_arrival_curve
from vtiflow.stages.time_processing._gain import gain_curve, gain_power
from vtiflow.stages.time_processing._passes import (
    has_offsets,
    has_structure,
    is_few_shots,
    sample_records,
    sample_rows,
)
from vtiflow.stages.time_processing._recipe import Kind, Recipe
from vtiflow.stages.time_processing._settings_backbone import CleaningSettings, DatumSettings

_USUAL_REPLACEMENT = 2000.0


def condition(line: Line, out_path: PathLike | None = None) -> Line:
    """The line without spikes, swell and direct wave, band-passed, gained and on the datum, in one pass."""
    recipe = plan_cleaning(line, CleaningSettings(), DatumSettings())
    records = sample_records(line, recipe.kept, 6)
    offset = line.headers.offset[np.concatenate(records)]
    power = gain_power(Cleaner(line, recipe).traces(records), line.time, offset)
    record(gain_power=power)
    return apply_recipe(line, recipe, out_path, gain_curve(line.time, power))


def plan_cleaning(line: Line, cleaning: CleaningSettings, datum: DatumSettings) -> Recipe:
    """Measure the band and the first arrivals, and work out the statics that the headers give."""
    kind: Kind = "marine" if line.survey.marine else "land"
    if not has_offsets(line):
        kind = "stack"
    elif not has_structure(line) or is_few_shots(line):
        kind = "gather"
    band = _band(line, cleaning)
    recipe = Recipe(kind, band, WATER_VELOCITY, 0.0, np.ones(len(line), bool), despike=cleaning.despike)
    if kind == "stack":
        remark("The line has no offsets, so it is taken as a stack: it is filtered, gained and migrated.")
        return recipe
    recipe = replace(recipe, swell=cleaning.swell_removal)
    plan = _plan_marine if line.survey.marine else _plan_land
    recipe = plan(line, recipe, cleaning.direct_wave_removal, datum)
    record(datum_m=recipe.datum)
    return recipe


def _band(line: Line, settings: CleaningSettings) -> Band:
    found = estimate_band(remove_spikes(line.traces[sample_rows(line)])[0], line.time)
    low, high = settings.band_low_hz or found.low, settings.band_high_hz or found.high
    nyquist = 0.5 / line.time.step
    if not low < high <= nyquist:
        raise InputError(
            f"time_processing.band_low_hz and band_high_hz give the band {low:g} to {high:g} Hz, which must "
            f"ascend and end by {nyquist:g} Hz. The data hold {found.low:g} to {found.high:g} Hz: set both."
        )
    band = Band(low, found.peak if low < found.peak < high else float(np.sqrt(low * high)), high)
    record(band_low_hz=band.low, dominant_frequency_hz=band.peak, band_high_hz=band.high)
    return band


def _plan_marine(line: Line, recipe: Recipe, direct_wave: bool, settings: DatumSettings) -> Recipe:
    velocity = water_velocity(line, recipe.band)
    record(water_velocity_m_s=velocity)
    if settings.datum_m:
        warn("time_processing.datum_m was not used: the datum of a marine line is sea level.")
    statics = marine_statics(line.headers, velocity) * settings.datum_statics
    if statics.any():
        remark(f"Guns and streamer were brought to sea level, which adds {1e3 * statics.mean():.1f} ms.")
    statics_or_none = statics if statics.any() else None
    return replace(recipe, surface_velocity=velocity, direct_wave=direct_wave, statics=statics_or_none)


def _plan_land(line: Line, recipe: Recipe, mute: bool, settings: DatumSettings) -> Recipe:
    headers, curve = line.headers, first_arrival_curve(line, recipe.band)
    velocity = _USUAL_REPLACEMENT
    if curve is None:
        remark("No first arrival could be followed, so nothing was muted.")
    else:
        middle = slice(len(curve.x) // 8, len(curve.x) // 2 + 2)
        velocity = float(
            np.clip(1 / max(np.polyfit(curve.x[middle], curve.y[middle], 1)[0], 1e-9), 600, 6000)
        )
    velocity = settings.replacement_velocity_m_s or round(velocity, -1)
    datum = mean_surface(headers) if settings.datum_m is None else settings.datum_m
    recipe = replace(recipe, surface_velocity=velocity, datum=datum, first_arrivals=curve if mute else None)
    if not settings.datum_statics:
        remark(f"No statics were applied; time zero is taken to lie at an elevation of {datum:g} m.")
        return recipe
    delays = uphole_delays(headers, velocity, headers.receiver_x)
    statics = land_statics(headers, datum, velocity, np.zeros(len(line)), delays)
    used = "elevations, shot depths and uphole times" if has_uphole(headers).any() else "elevations"
    remark(f"Time zero and depth zero lie on a flat datum {datum:g} m above sea level; statics use {used}.")
    if curve is None and not settings.replacement_velocity_m_s and np.abs(statics).max() > line.time.step:
        warn(
            f"The replacement velocity is assumed, {velocity:g} m/s: "
            "set time_processing.replacement_velocity_m_s."
        )
    record(replacement_velocity_m_s=velocity, field_statics_rms_ms=1e3 * np.sqrt(np.mean(statics**2)))
    return replace(recipe, statics=statics if statics.any() else None)
