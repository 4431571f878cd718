"""The cleaning that every line gets, with its defaults measured from the traces."""

from dataclasses import replace

import numpy as np

from vtiflow._runtime import Array, doubt, record, remark, warn
from vtiflow.data import WATER_VELOCITY, Band, Line, Mute, Speeds
from vtiflow.processing.channel_order import check_channel_order
from vtiflow.processing.noise.band import reflection_band, with_user_limits
from vtiflow.processing.noise.bursts import remove_spikes
from vtiflow.processing.noise.direct_wave import water_velocity
from vtiflow.processing.noise.hum import remove_hum
from vtiflow.processing.noise.reflection_search import Reflectivity, find_reflections
from vtiflow.processing.passes import line_kind, sample_rows
from vtiflow.processing.recipe import Recipe, Weathering
from vtiflow.processing.settings import CleaningSettings, DatumSettings
from vtiflow.processing.statics.datum import (
    has_uphole,
    land_statics,
    marine_statics,
    mean_surface,
    uphole_delays,
    uphole_velocity,
)
from vtiflow.processing.statics.first_breaks import (
    first_arrival_curve,
    loudest_velocity,
    rock_velocity,
)
from vtiflow.processing.statics.floating_datum import has_relief, highest_ground
from vtiflow.processing.steps.bursts import Bursts
from vtiflow.processing.steps.direct_wave import DirectWave
from vtiflow.processing.steps.statics import Statics
from vtiflow.processing.steps.top_mute import TopMute
from vtiflow.signal import band_pass, estimate_band

_MARGINS = (0.7, 1.8)
"""The velocity scan runs from these multiples of the slowest clear reflection's and the fastest one's."""
_HUMMING = 0.02
"""Hum is removed if this share of the traces have some in the band."""
_FAINT = 0.05
"""Under this coherence, a stack of twenty traces holds more noise than reflections."""


def plan_cleaning(line: Line, cleaning: CleaningSettings, datum: DatumSettings) -> Recipe:
    """Find the reflections' band and velocities and the first arrivals, and the statics of the headers.

    This is the first recipe, to which later steps add. ``cleaning`` may fix the band and turn steps off, and
    ``datum`` holds the datum and the replacement velocity.
    """
    kind, raw = line_kind(line), remove_spikes(line.traces[sample_rows(line)])[0]
    quiet = remove_hum(raw)[0]
    loud, everything = estimate_band(quiet, line.time), np.ones(len(line), bool)
    if kind == "stack":
        remark("The line has no offsets, so it is taken as a stack: it is filtered, gained and migrated.")
        band = with_user_limits(loud, cleaning, line.time)
        heights = np.unique(line.headers.receiver_elevation)  # if they are all one, that is the datum
        stated = float(heights[0]) if len(heights) == 1 and not line.survey.marine else 0.0
        level = stated if datum.datum_m is None else datum.datum_m
        return Recipe(kind, band, Speeds.at_sea(), level, everything).with_step(
            Bursts, despike=cleaning.despike
        )
    check_channel_order(line, loud)
    speeds, seen = _look_at_sea(line, loud) if line.survey.marine else _look_on_land(line, loud, datum)
    _report(seen, kind == "land")
    band, shaping = reflection_band(quiet, line.time, loud, seen)
    band = with_user_limits(band, cleaning, line.time)
    hum = _hums(line, raw, quiet, band) if cleaning.hum_removal is None else cleaning.hum_removal
    shaping = None if cleaning.band_low_hz and cleaning.band_high_hz else shaping
    recipe = Recipe(kind, band, speeds, 0.0, everything, shaping=shaping)
    recipe = recipe.with_step(Bursts, despike=cleaning.despike, hum=hum, swell=cleaning.swell_removal)
    plan = _plan_marine if line.survey.marine else _plan_land
    recipe = plan(line, recipe, cleaning.direct_wave_removal, datum)
    record(datum_m=recipe.datum, velocity_scan_m_s=[round(speeds.slowest), round(speeds.fastest)])
    return recipe


def _look_at_sea(line: Line, loud: Band) -> tuple[Speeds, Reflectivity | None]:
    if (water := water_velocity(line, loud)) is not None:
        speeds = Speeds.at_sea(water)
        return speeds, find_reflections(line, None, (speeds.slowest, speeds.fastest))
    # No direct wave shows. Water is water, unless even the fastest reflections are slower than it.
    seen = find_reflections(line)
    is_slow = seen is not None and seen.fastest < Speeds.at_sea().slowest
    return Speeds.at_sea(seen.slowest if seen and is_slow else WATER_VELOCITY), seen


def _look_on_land(line: Line, loud: Band, settings: DatumSettings) -> tuple[Speeds, Reflectivity | None]:
    rock, nothing = rock_velocity(first_arrival_curve(line, loud)), np.zeros(len(line))
    replacement = settings.replacement_velocity_m_s or rock
    seen = find_reflections(
        line, land_statics(line.headers, 0, replacement, nothing, nothing) if replacement else None
    )
    if seen is not None:
        return Speeds(rock or seen.slowest, _MARGINS[0] * seen.slowest, _MARGINS[1] * seen.fastest), seen
    rock = rock or loudest_velocity(line)
    return Speeds(rock, rock / 2, 4 * rock), None


def _report(seen: Reflectivity | None, is_land: bool) -> None:
    best = 0.0 if seen is None else float(np.nanmax(seen.coherence))
    record(reflection_coherence=round(best, 2))
    if best < _FAINT:
        doubt(
            f"{'No' if seen is None else 'Hardly any'} reflection is coherent in the raw records, at any "
            "frequency or velocity, so the band and the velocities may be those of noise. Look at the "
            "records in the report and check the geometry; if you can see reflections, set "
            "time_processing.band_low_hz and band_high_hz, and give their velocities with --velocities."
            + " The first arrivals still give the near surface, in near_surface.csv."
            * is_land
        )


def _hums(line: Line, raw: Array, quiet: Array, band: Band) -> bool:
    """Whether enough traces have a steady sinusoid in the band, a third as loud as their usual sample."""
    hum, rest = (
        np.median(np.abs(band_pass(part, line.time.step, band)), axis=1) for part in (raw - quiet, quiet)
    )
    if hums := (share := np.mean(hum > rest / 3)) > _HUMMING:
        remark(f"{share:.0%} of the traces hum or ring at steady frequencies, which were subtracted.")
    return bool(hums)


def _plan_marine(line: Line, recipe: Recipe, direct_wave: bool, settings: DatumSettings) -> Recipe:
    record(water_velocity_m_s=recipe.speeds.surface)
    if settings.datum_m:
        warn("time_processing.datum_m was not used: the datum of a marine line is sea level.")
    statics = marine_statics(line.headers, recipe.speeds.surface) * settings.datum_statics
    recipe = recipe.with_step(DirectWave, subtracted=direct_wave)
    return recipe.with_step(Statics, seconds=statics if statics.any() else None)


def _plan_land(line: Line, recipe: Recipe, mute: bool, settings: DatumSettings) -> Recipe:
    headers, curve = line.headers, first_arrival_curve(line, recipe.band)
    if curve is None:
        remark("No first arrival could be followed, so nothing was muted.")
    velocity = settings.replacement_velocity_m_s or float(
        f"{rock_velocity(curve) or recipe.speeds.surface:.3g}"
    )
    wavelength, speeds = velocity / recipe.band.peak, replace(recipe.speeds, surface=velocity)
    floating = settings.datum_statics and recipe.kind == "land" and has_relief(line, wavelength)
    usual = highest_ground(headers, wavelength) if floating else mean_surface(headers, line.survey.x.step)
    datum = usual if settings.datum_m is None else settings.datum_m
    recipe = replace(recipe, speeds=speeds, datum=datum, datum_is_given=settings.datum_m is not None)
    if mute and curve is not None:  # it ends a period after the first arrivals begin
        x = np.full(len(curve.x), line.survey.x.start)
        recipe = recipe.with_step(TopMute, mute=Mute(x, curve.x, curve.y + 1 / recipe.band.peak))
    if not settings.datum_statics:
        remark(f"No statics were applied; time zero is taken to lie at an elevation of {datum:g} m.")
        return recipe
    delays = uphole_delays(headers, velocity, headers.receiver_x)
    statics = land_statics(headers, datum, velocity, np.zeros(len(line)), delays)
    used = "elevations, shot depths and uphole times" if has_uphole(headers).any() else "elevations"
    remark(f"Time zero and depth zero lie on a flat datum {datum:g} m above sea level; statics use {used}.")
    if floating:
        remark("Time processing uses a floating datum, and depth migration starts from the surface.")
        if datum < headers.receiver_elevation.max():
            warn(f"The ground above time_processing.datum_m is not imaged. A datum of {usual:g} m holds it.")
    if (slow := uphole_velocity(headers)) is not None:
        recipe = replace(recipe, weathering=Weathering(headers.receiver_x, delays, slow))
        floating = recipe.kind == "land"
    if curve is None and not settings.replacement_velocity_m_s and np.abs(statics).max() > line.time.step:
        (doubt if np.ptp(statics) * recipe.band.peak > 1 else warn)(
            f"No first arrival gives the replacement velocity, so it is assumed, {velocity:g} m/s: "
            "set time_processing.replacement_velocity_m_s."
        )
    record(replacement_velocity_m_s=velocity, field_statics_rms_ms=1e3 * np.sqrt(np.mean(statics**2)))
    return replace(recipe, floating=floating).with_step(Statics, seconds=statics if statics.any() else None)
