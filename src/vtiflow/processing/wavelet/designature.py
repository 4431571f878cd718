"""Designature of a line. At sea: what to do about its bubble, phase, polarity, ghosts and tow depth."""

from dataclasses import replace
from functools import cache, partial

import numpy as np
from scipy import fft

from vtiflow._runtime import Array, InputError, doubt, record, remark, warn
from vtiflow.data import Axis, Line
from vtiflow.processing.apply import Cleaner
from vtiflow.processing.passes import has_offsets, sample_records
from vtiflow.processing.recipe import Curve, Recipe
from vtiflow.processing.steps.designature import Designature
from vtiflow.processing.steps.ghosts import Deghosting
from vtiflow.processing.steps.statics import Statics
from vtiflow.processing.wavelet.deconvolution import line_correlation
from vtiflow.processing.wavelet.estimate import SHALLOW_WATER, WaveletEstimate, WaveletEstimator
from vtiflow.processing.wavelet.ghosts import Ghosts
from vtiflow.processing.wavelet.land import plan_land_wavelet
from vtiflow.processing.wavelet.settings import WaveletSettings
from vtiflow.processing.wavelet.water_layer import AFTER, BEFORE, BLURRED_ZERO_PHASE, Arrival, WaterLayer
from vtiflow.signal import estimate_band, ramp

_ZERO_PHASE = {
    "the direct wave": 0.92,
    "the sea floor": BLURRED_ZERO_PHASE,
    SHALLOW_WATER: BLURRED_ZERO_PHASE,
}
"""A wavelet this like a zero-phase one is left alone."""
_LOWEST_NEW_PEAK = 0.75
"""Of the dominant frequency with ghosts. Deghosting raises the low frequencies, and the swell with them."""
_SILENT = 0.003
"""Of the wavelet's peak amplitude. Its phase means nothing at frequencies that are weaker."""
_SAME_TIME = 1 / 12
"""In periods, which is 30° of phase. Beds under the sea floor can move its multiple nearly as much."""
_LATE_PERIODS = 0.25
"""A time zero that is out by this much puts a zero crossing where a boundary's peak should be."""


def plan_designature(
    line: Line,
    recipe: Recipe,
    settings: WaveletSettings,
    signature: Curve | None = None,
    first_breaks: Array | None = None,
) -> Recipe:
    """The recipe with the filters that make a raw line zero-phase, with a hard boundary a peak.

    ``signature`` is the user's: amplitude against seconds, evenly sampled. The dominant frequency is measured
    again once the ghosts are gone. A land line needs its ``first_breaks``, in seconds for each trace.
    """
    for_land = settings.wavelet == "first_arrivals"
    if line.survey.marine and has_offsets(line):
        if for_land:
            raise InputError("time_processing.wavelet is first_arrivals, which is for land. Set it to auto.")
        recipe = _plan_at_sea(line, recipe, settings, signature)
    elif signature is not None or not (for_land or settings.wavelet in ("auto", "none")):
        doubt(
            "inputs.signature and that time_processing.wavelet are for marine records only, so this line's "
            "wavelet was left as it is. If it is not zero-phase, set time_processing.wavelet=first_arrivals."
        )
    elif first_breaks is not None:
        recipe = plan_land_wavelet(line, recipe, settings, first_breaks)
    elif for_land:
        doubt(
            "First arrivals give the wavelet on whole land lines only, so this one's was left as it is. If "
            "it is zero-phase already, set time_processing.wavelet=none."
        )
    if settings.reverse_polarity:
        filtered = recipe.step(Designature).response or Curve(np.zeros(1), np.ones(1))
        recipe = recipe.with_step(Designature, response=Curve(filtered.x, -filtered.y))
    if recipe.step(Deghosting).ghosts:
        found = estimate_band(Cleaner(line, recipe).traces(sample_records(line, recipe.kept, 4)), line.time)
        peak = float(
            np.clip(
                found.peak, max(_LOWEST_NEW_PEAK * recipe.band.peak, 1.2 * recipe.band.low), recipe.band.peak
            )
        )
        recipe = replace(recipe, band=replace(recipe.band, peak=peak))
        record(dominant_frequency_hz=peak)
    return recipe


def _plan_at_sea(line: Line, recipe: Recipe, settings: WaveletSettings, signature: Curve | None) -> Recipe:
    water = WaterLayer(line, recipe.kept, recipe.band, recipe.speeds.surface)
    headers = line.headers[water.rows]
    stated = Ghosts(
        float(np.median(headers.source_depth)), float(np.median(-headers.receiver_elevation)), water.velocity
    )
    correlation = cache(partial(line_correlation, line, recipe, round(AFTER * water.period / line.time.step)))
    estimator = WaveletEstimator(water, recipe.band, stated, correlation, settings)
    if (estimate := _chosen(estimator, water, settings, signature)) is None:
        if settings.wavelet != "none":
            (doubt if water.is_ghosted else warn)(
                "Neither the direct wave nor the sea floor stands clear, so the wavelet was taken to be "
                "zero-phase. If the records are raw, give inputs.signature, or set "
                "time_processing.wavelet=spectrum."
            )
        return _with_tow_counted_once(recipe, bool(water.is_ghosted))
    is_forced = signature is not None or settings.wavelet != "auto"
    is_raw = settings.wavelet != "none" and (
        is_forced or abs(estimate.zero_phase_likeness) < _ZERO_PHASE[estimate.origin]
    )
    record(
        wavelet_origin=estimate.origin, wavelet_likeness_to_zero_phase=round(estimate.zero_phase_likeness, 2)
    )
    has_ghosts = True
    if estimate.origin != SHALLOW_WATER:  # there, the fit has weighed the ghosts and the multiples already
        by_multiple = water.delay_by_multiple()
        has_ghosts = water.is_ghosted if water.is_ghosted is not None else is_raw or by_multiple is not None
        if settings.wavelet != "none":
            delay = estimator.sea_floor_delay(estimate)
            _check_time_zero(delay, by_multiple, water, estimate.is_timed, is_raw)
    recipe = _with_tow_counted_once(recipe, has_ghosts)
    recipe = replace(
        recipe, is_timed=estimate.is_timed and settings.wavelet != "none", water_depth=estimate.water_depth
    )

    def wanted(setting: bool | None) -> bool:
        return is_raw if setting is None else setting

    ghosts = (
        (estimate.ghosts or estimator.ghosts())
        if wanted(settings.deghosting) and (has_ghosts or settings.deghosting)
        else None
    )
    response = estimate.debubble if wanted(settings.debubble) else np.ones(len(estimate.frequency))
    if is_raw:
        # Deghosting turns the sign back beyond each notch, at the frequency that each angle gives it.
        pulse = estimate.pulse * (ghosts.inverse(estimate.frequency) if ghosts else 1)
        response = response * pulse.conj() / np.hypot(np.abs(pulse), _SILENT * np.abs(pulse).max())
        remark(
            f"The wavelet was taken from {estimate.origin} and made zero-phase, with the sea floor a peak."
        )
    elif settings.wavelet != "none" and estimate.zero_phase_likeness < 0:
        response = -response
        remark("The wavelet is zero-phase, but the sea floor was a trough, so the polarity was reversed.")
    elif settings.wavelet != "none":
        remark(f"The wavelet of {estimate.origin} is zero-phase already.")
    if ghosts:
        _report_tow(ghosts, stated, recipe.band.high, settings)
    recipe = recipe.with_step(Deghosting, ghosts=ghosts)
    if np.all(response == 1):
        return recipe
    removed = _in_time(estimate, line.time, recipe)
    return replace(recipe, wavelet=removed).with_step(
        Designature, response=Curve(estimate.frequency, response)
    )


def _chosen(
    estimator: WaveletEstimator, water: WaterLayer, settings: WaveletSettings, signature: Curve | None
) -> WaveletEstimate | None:
    if signature is not None and settings.wavelet == "auto":
        lag = Axis(float(signature.x[0]), float(signature.x[1] - signature.x[0]), len(signature.x))
        estimate = estimator.from_signature(Arrival(lag, signature.y))
        if not estimator.predicts_sea_floor(estimate):
            doubt(
                "Your signature does not have the shape of the sea floor's reflection. Check its time unit, "
                "time_processing.signature_ghosts and the tow depths, or leave it out to have one estimated."
            )
        return estimate
    if settings.wavelet == "spectrum":
        return estimator.from_spectrum()
    if settings.wavelet != "direct_wave" and (shallow := estimator.from_shallow_water()):
        return shallow
    direct = None if settings.wavelet == "sea_floor" else estimator.from_direct_wave()
    if settings.wavelet == "direct_wave" and direct is None:
        raise InputError(
            "time_processing.wavelet is direct_wave, but the nearest traces show no direct wave apart from "
            "the sea floor's reflection. Set it to auto or sea_floor."
        )
    if direct is None:
        is_usable = settings.wavelet == "sea_floor" or (
            water.has_clear_sea_floor and water.is_ghosted is not False
        )
        return estimator.from_sea_floor() if is_usable else None
    is_zero_phase = abs(direct.zero_phase_likeness) >= _ZERO_PHASE[direct.origin]
    if settings.wavelet != "auto" or is_zero_phase:
        return direct
    if estimator.predicts_sea_floor(direct):
        by_multiple = water.delay_by_multiple()
        miss = 0.0 if by_multiple is None else abs(by_multiple - estimator.sea_floor_delay(direct))
        if miss < _SAME_TIME * water.period:
            return direct
        warn(
            f"The direct wave and the sea floor's multiple put time zero {1e3 * miss:.0f} ms apart. The "
            "multiple was believed, since it hardly depends on the nearest offset: check that offset."
        )
        return estimator.on_sea_floor(direct)
    if water.has_clear_sea_floor:
        return estimator.from_sea_floor()
    doubt(
        "The wavelet comes from the direct wave, and the sea floor is too faint to confirm it. Arrays of "
        "guns and hydrophones distort that wave: give the far-field signature as inputs.signature."
    )
    return direct


def _with_tow_counted_once(recipe: Recipe, has_ghosts: bool) -> Recipe:
    """The recipe's statics to sea level stand only where no ghosts have centred the wavelet there."""
    if (statics := recipe.step(Statics).seconds) is None:
        return recipe
    if has_ghosts:
        remark("The ghosts centre each reflection on its time from sea level, so tow depth needs no static.")
        return recipe.with_step(Statics, seconds=None)
    remark(f"Guns and streamer were brought to sea level, which adds {1e3 * statics.mean():.1f} ms.")
    return recipe


def _check_time_zero(
    delay: float, by_multiple: float | None, water: WaterLayer, is_timed: bool, is_raw: bool
) -> None:
    """Hold the sea floor's ``delay`` in the wavelet against those that its multiple and its depth give."""
    by_depth = water.delay_by_depth() if water.has_clear_sea_floor or water.is_ghosted else None
    for name, measured in (("multiple", by_multiple), ("water_depth", by_depth)):
        if measured is not None:
            record(**{f"time_zero_error_by_{name}_ms": round(1e3 * (measured - delay), 1)})
    if by_multiple is not None and abs(by_multiple - delay) > _LATE_PERIODS * water.period:
        doubt(
            f"The sea floor's multiple shows time zero to be {1e3 * abs(by_multiple - delay):.0f} ms out. "
            "Check the nearest offset and the recording delay, or set time_processing.wavelet=sea_floor."
        )
    elif (
        by_multiple is None and by_depth is not None and abs(by_depth - delay) > _LATE_PERIODS * water.period
    ):
        warn(
            f"The sea floor lies {1e3 * abs(by_depth - delay):.0f} ms from where the headers' water depth "
            "puts it. The depth error allows for that. Check that depth, the nearest offset and the "
            "recording delay."
        )
        record(wavelet_time_error_ms=round(1e3 * abs(by_depth - delay), 1))
    if is_raw and not is_timed:
        doubt(
            "Neither the direct wave, a sea-floor multiple nor a water depth fixes the wavelet's time zero, "
            "so it was taken from the onset. Give the far-field signature as inputs.signature."
        )


def _report_tow(ghosts: Ghosts, stated: Ghosts, highest: float, settings: WaveletSettings) -> None:
    remark("The source and receiver ghosts were removed, at each wave's own angle.")
    for name, used, header, given in (
        ("gun", ghosts.source_depth, stated.source_depth, settings.gun_depth_m),
        ("streamer", ghosts.receiver_depth, stated.receiver_depth, settings.streamer_depth_m),
    ):
        has_notch = ghosts.velocity / (2 * used) < 1.3 * highest
        record(**{f"{name}_depth_m": round(used, 1) if has_notch or given or used == header else None})
        if header and used != header and not given:
            shown = f"{used:.1f} m" if has_notch else "a shallower tow"
            warn(
                f"The headers put the {name} at {header:g} m, but the ghost notches show {shown}, which was "
                f"used. time_processing.{name}_depth_m overrules both."
            )


def _in_time(estimate: WaveletEstimate, time: Axis, recipe: Recipe) -> Curve:
    """The whole wavelet, with its bubble and ghosts, against seconds from a reflection's true time."""
    high, period = recipe.band.high, 1 / recipe.band.peak
    spectrum: Array = estimate.pulse / estimate.debubble * ramp(estimate.frequency, 2 * high, 1.5 * high)
    lags = np.arange(-round(BEFORE * period / time.step), round(AFTER * period / time.step) + 1)
    size = round(1 / (estimate.frequency[1] * time.step))
    values = fft.irfft(spectrum, size)[lags % size]
    return Curve(lags * time.step, values / (np.abs(values).max() + 1e-300))
