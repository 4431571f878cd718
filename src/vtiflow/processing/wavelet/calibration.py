"""Measure the attenuation, and the wavelet's shift and phase at the wells, and decide what to correct."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import fft

from vtiflow._runtime import Array, record, remark, warn
from vtiflow.data import Axis, Line, TimeVelocities, Well
from vtiflow.migration import signal_band
from vtiflow.processing.passes import has_offsets, has_structure, trial_gathers
from vtiflow.processing.pilots import compare_likeness, likeness_to_pilots
from vtiflow.processing.recipe import Curve, Recipe
from vtiflow.processing.trial import record_trial
from vtiflow.processing.velocity_analysis.stack import trace_arrivals
from vtiflow.processing.wavelet.attenuation import QEstimate, estimate_q
from vtiflow.processing.wavelet.correction import WaveletCorrection
from vtiflow.processing.wavelet.settings import CalibrationSettings
from vtiflow.processing.wavelet.water_layer import AFTER, BEFORE, WaterLayer
from vtiflow.processing.wavelet.well_phase import (
    WellTies,
    correction_from_ties,
    loss_from_ties,
    ties_at_wells,
)
from vtiflow.signal import amplitude_spectrum, apply_response

_PLACES = 60
_USUAL_LOSS, _USUAL_SPREAD = 1 / 150, 1 / 250
"""1/Q of marine sediments, and its standard deviation: Q mostly lies between 70 and 400."""
_HIGHEST_Q = 400.0
"""A higher one turns the phase too little to matter, and bedding alone can mimic it."""
_SIGNIFICANT = 3.0
_LEAST_AGREEMENT = 0.98
"""Amplitude compensation is kept if traces are this like their pilots with it, relative to without."""


@dataclass(frozen=True)
class Calibration:
    """The correction, and what the report shows of the evidence for it."""

    correction: WaveletCorrection
    attenuation: QEstimate | None
    before: WellTies
    after: WellTies
    wavelet: Curve
    """The whole wavelet that time processing removes, against seconds from a reflection's true time."""


def calibrate_wavelet(
    line: Line,
    recipe: Recipe,
    statics: Array | None,
    velocities: TimeVelocities,
    wells: Sequence[Well],
    settings: CalibrationSettings,
) -> Calibration:
    """Decide on Q compensation, and then on the shift and phase that the ``wells``' synthetics ask for.

    ``line`` has been cleaned by ``recipe`` and freed of multiples. It still lacks its residual ``statics``,
    in seconds for each trace, and its gain. ``velocities`` are the first stacking velocities.
    """
    wells = wells if has_structure(line) else ()
    before = after = ties_at_wells(line, WaveletCorrection(), statics, velocities, wells)
    for_q = before if recipe.is_timed and settings.well_tie is not False else ()
    correction, attenuation = _plan_attenuation(line, recipe, statics, velocities, for_q, settings)
    if correction.q:
        after = ties_at_wells(line, correction, statics, velocities, wells)
    if settings.well_tie is not False and before:
        delay, phase = correction_from_ties(
            after, signal_band(line), recipe.is_timed, bool(settings.well_tie)
        )
        if delay or phase:
            correction = replace(correction, delay=delay, phase=phase)
            after = ties_at_wells(line, correction, statics, velocities, wells)
    elif settings.well_tie:
        warn("time_processing.well_tie needs a sonic log that overlaps the image, so nothing was tied.")
    return Calibration(correction, attenuation, before, after, _whole_wavelet(line, recipe, correction))


def _plan_attenuation(
    line: Line,
    recipe: Recipe,
    statics: Array | None,
    velocities: TimeVelocities,
    ties: WellTies,
    settings: CalibrationSettings,
) -> tuple[WaveletCorrection, QEstimate | None]:
    band, found, water_time = signal_band(line), None, 0.0
    forced = settings.q_phase_compensation or settings.q_amplitude_compensation
    gathers = trial_gathers(line, _PLACES)
    if line.survey.marine and has_offsets(line):
        water = WaterLayer(line, np.ones(len(line), bool), band, recipe.speeds.surface)
        water_time = float(np.median(water.vertical_time(0.0)))
    # On land, surface waves and noise filters change the spectrum with time more than attenuation does.
    if has_structure(line) and (line.survey.marine or forced):
        moved = (
            (
                WaveletCorrection().applied(line, rows, statics),
                trace_arrivals(line, line.headers[rows], velocities),
            )
            for rows in gathers
        )
        found = estimate_q(moved, line.time, water_time + 1 / band.peak, band)
    measured = [found and (found.loss, found.error), loss_from_ties(ties, band, water_time)]
    q = settings.q or _believed_q([each for each in measured if each], is_raw=recipe.wavelet is not None)
    if q is None:
        if forced:
            warn(
                "Frequency does not fall clearly with time, so Q was not compensated: set time_processing.q."
            )
        return WaveletCorrection(), found
    plain = WaveletCorrection(q, settings.q_phase_compensation is not False, 1.0, water_time)
    gained = replace(plain, q_gain=10 ** (settings.q_gain_limit_db / 20))
    if (wanted := settings.q_amplitude_compensation) is None:
        rows = np.concatenate([np.arange(each.start, each.stop) for each in gathers])
        without, with_gain = (
            likeness_to_pilots(
                replace(line, traces=each.applied(line, rows, statics), headers=line.headers[rows]),
                velocities,
            )
            for each in (plain, gained)
        )
        tried = compare_likeness(replace(line, headers=line.headers[rows]), without, with_gain)
        record_trial("q_gain", tried)
        wanted = tried.after > _LEAST_AGREEMENT * tried.before
    undone = " and ".join(["phase"] * plain.q_phase + ["loss of high frequencies"] * wanted)
    remark(
        f"Q is {q:g}. Its {undone} was compensated." if undone else f"Q is {q:g}, and was not compensated."
    )
    record(q=q)
    return gained if wanted else plain, found


def _believed_q(measured: list[tuple[float, float]], is_raw: bool) -> float | None:
    """The Q to compensate, if any, from ``measured`` values of 1/Q with their standard errors.

    Raw records have certainly been attenuated, so the usual Q of sediments counts as one more measurement.
    A line that is zero-phase already may have been compensated, so there the evidence must stand alone.
    """
    if not measured:
        return None
    losses, errors = np.array(measured + [(_USUAL_LOSS, _USUAL_SPREAD)] * is_raw).T
    loss, error = np.average(losses, weights=errors**-2), np.sum(errors**-2) ** -0.5
    record(inverse_q_and_error=np.round([loss, error], 4))
    is_clear = loss > 1 / _HIGHEST_Q and (is_raw or loss > _SIGNIFICANT * error)
    return round(1 / loss) if is_clear else None


def _whole_wavelet(line: Line, recipe: Recipe, correction: WaveletCorrection) -> Curve:
    """The recipe's wavelet, or the zero-phase one of the line's spectrum, with the wells' correction."""
    step, period = line.time.step, 1 / signal_band(line).peak
    if (wavelet := recipe.wavelet) is None:
        traces = np.concatenate([line.traces[rows] for rows in trial_gathers(line, 6)]) * line.time.values
        lag = Axis.spanning(-round(BEFORE * period / step) * step, AFTER * period, step).values
        frequency = fft.rfftfreq(4 * len(lag), step)
        amplitude = np.interp(frequency, *amplitude_spectrum(traces, step))
        values = np.cos(2 * np.pi * lag[:, None] * frequency) @ amplitude
        wavelet = Curve(lag, values * np.exp(-((lag / (1.5 * period)) ** 2)))
    values = apply_response(
        wavelet.y,
        step,
        lambda f: np.exp(1j * (correction.phase * np.sign(f) - 2 * np.pi * f * correction.delay)),
    )
    return Curve(wavelet.x, values / (np.abs(values).max() + 1e-30))
