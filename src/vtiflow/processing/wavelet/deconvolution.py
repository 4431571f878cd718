"""Deconvolution, and the passage from minimum to zero phase."""

from dataclasses import replace

import numpy as np
from scipy import fft

from vtiflow._runtime import Array, record, remark
from vtiflow.data import Axis, Band, Line
from vtiflow.processing.apply import Cleaner
from vtiflow.processing.passes import has_whole_shots, record_of, sample_records
from vtiflow.processing.recipe import Curve, Recipe
from vtiflow.processing.settings import DeconvolutionSettings
from vtiflow.processing.steps.deconvolution import Deconvolution
from vtiflow.processing.steps.zero_phase import ZeroPhase
from vtiflow.processing.surface_consistent import decompose, station_terms
from vtiflow.processing.trial import Trial
from vtiflow.processing.wavelet.station_filters import StationFilters
from vtiflow.signal import autocorrelation, balance, minimum_phase, padded_size, prediction_error_filter

_LONGEST_REVERBERATION = 12
"""In dominant periods."""
_WAVELET_PERIODS = 6
"""The lags of an autocorrelation that are put down to the wavelet, with the ringing of the weathering."""
_WHITE_NOISE = 1e-4
"""Of a spectrum's peak power: the least that any frequency is taken to have."""
_DOUBT = 3.0
"""A station's filter is drawn toward none as if so many more of its traces had the mean spectrum."""


def _correlate(line: Line, rows: Array, traces: Array, lags: int, band: Band) -> Array:
    """From the nearer half of the traces, evened out, where reverberations are most nearly periodic."""
    distance = np.abs(line.headers.offset[rows])
    return autocorrelation(
        balance(traces[distance <= np.median(distance)], 20 / band.peak / line.time.step), lags
    )


def line_correlation(line: Line, recipe: Recipe, lags: int) -> Array:
    """The mean autocorrelation of a dozen records after ``recipe``, for so many ``lags`` in samples."""
    cleaner, records = Cleaner(line, recipe), sample_records(line, recipe.kept, 12)
    each = [
        _correlate(line, rows, cleaner.traces([rows], filtered=False), lags, recipe.band) for rows in records
    ]
    return np.asarray(np.mean(each, axis=0))


def plan_deconvolution(line: Line, recipe: Recipe, settings: DeconvolutionSettings) -> Recipe:
    """The ``recipe`` with filters for the ``line``'s stations and records, as ``settings`` ask."""
    wanted = settings.surface_consistent_deconvolution
    if wanted or (wanted is None and recipe.kind == "land"):
        recipe = design_station_filters(line, recipe, wanted)
    return recipe if settings.deconvolution == "none" else design_deconvolution(line, recipe, settings)


def design_deconvolution(line: Line, recipe: Recipe, settings: DeconvolutionSettings) -> Recipe:
    """One prediction-error filter for each record, from its mean autocorrelation."""
    step, period = line.time.step, round(1 / recipe.band.peak / line.time.step)
    spiking = settings.deconvolution == "spiking"
    gap = (
        1
        if spiking
        else max(round((settings.deconvolution_gap_ms or 0) / 1e3 / step) or round(1.3 * period), 1)
    )
    length = max(round((settings.deconvolution_length_ms or 0) / 1e3 / step), 0) or 3 * period
    if not spiking and not settings.deconvolution_length_ms:
        overall = line_correlation(line, recipe, gap + _LONGEST_REVERBERATION * period)
        # A reverberation on both legs of the path takes two periods to undo.
        length = max(length, 2 * int(np.abs(overall[gap:]).argmax()) + gap + period)
    numbers = record_of(line)
    operators = np.zeros((int(numbers.max()) + 1, gap + length), np.float32)
    for rows, traces in Cleaner(line, recipe).runs(filtered=False):
        for number in np.unique(numbers[rows]):
            own = numbers[rows] == number
            correlation = _correlate(line, rows[own], traces[own], gap + length, recipe.band)
            operators[number] = prediction_error_filter(correlation, gap, length)
    record(deconvolution_gap_ms=1e3 * gap * step, deconvolution_length_ms=1e3 * length * step)
    band = replace(recipe.band, peak=(recipe.band.low + recipe.band.high) / 2) if spiking else recipe.band
    recipe = replace(recipe, band=band, shaping=None if spiking else recipe.shaping)
    return recipe.with_step(Deconvolution, operators=operators, record=numbers)


def log_spectra(traces: Array, time: Axis, band: Band) -> tuple[Axis, Array]:
    """Frequencies, and the smooth log amplitudes ``[trace, frequency]`` of the evened-out traces."""
    from scipy.signal import get_window  # slow to import, and a marine line never needs it

    period, size = 1 / band.peak / time.step, 2 * padded_size(time.size)
    lags = min(round(_WAVELET_PERIODS * period), time.size - 1)
    power = np.abs(fft.rfft(balance(traces, 2 * _WAVELET_PERIODS * period), size)) ** 2
    correlation = fft.irfft(power, size)[:, : lags + 1] * get_window("parzen", 2 * lags + 1, False)[lags:]
    power = fft.dct(correlation.astype(float), 1)
    floor = _WHITE_NOISE * power.max(axis=1, keepdims=True) + 1e-30
    return Axis(0, 0.5 / (lags * time.step), lags + 1), np.log(np.maximum(power, 0) + floor) / 2


def design_station_filters(line: Line, recipe: Recipe, wanted: bool | None) -> Recipe:
    """Add surface-consistent deconvolution if it is ``wanted``, or if that is unset and a trial stack gains.

    At each frequency, log amplitude = shot + receiver + offset + geology, after Taner and Koehler (1981). The
    first two are taken to be minimum phase and divided out, which leaves every trace the line's mean wavelet.
    """
    if not has_whole_shots(line):
        remark("There is no surface-consistent deconvolution: the line has no whole shot records.")
        return recipe
    frequency = log_spectra(line.traces[:1], line.time, recipe.band)[0]
    inside = np.flatnonzero((frequency.values >= recipe.band.low) & (frequency.values <= recipe.band.high))
    spectra, weight = np.zeros((len(line), len(inside)), np.float32), np.zeros(len(line))
    for rows, traces in Cleaner(line, recipe).runs(filtered=False):
        spectra[rows] = log_spectra(traces, line.time, recipe.band)[1][:, inside]
        weight[rows] = np.mean(traces != 0, axis=1)
    if len(inside) < 2 or not weight.any():
        return recipe
    spectra -= spectra.mean(axis=1, keepdims=True)
    spectra -= np.average(spectra, axis=0, weights=weight)
    terms, station = station_terms(line)
    found = decompose(spectra, weight, terms, (_DOUBT, _DOUBT, 1e-5, 1e-3), passes=3)[0]
    # Beyond the band there is only noise, so each filter keeps the gain that it has at the band's end.
    held = np.clip(np.arange(frequency.size) - inside[0], 0, len(inside) - 1)
    shot, receiver = (_with_minimum_phase((part.mean(axis=0) - part)[:, held]) for part in found[:2])
    proposed = recipe.with_step(
        Deconvolution, station_filters=StationFilters(frequency, shot, receiver, station)
    )
    if wanted or Trial(line, recipe).adopts("surface_consistent_deconvolution", proposed):
        remark("Surface-consistent deconvolution gave all shots and receiver stations one wavelet.")
        return proposed
    remark("Surface-consistent deconvolution did not improve a trial stack, so there is none.")
    return recipe


def _with_minimum_phase(log_amplitude: Array) -> Array:
    """The complex logarithm of minimum-phase spectra, given from zero frequency to Nyquist's."""
    cepstrum, half = fft.irfft(log_amplitude), log_amplitude.shape[-1] - 1
    return np.asarray(
        fft.rfft(cepstrum * np.r_[1, np.full(half - 1, 2), 1, np.zeros(half - 1)]), np.complex64
    )


def design_zero_phase(line: Line, recipe: Recipe) -> Recipe:
    """An all-pass filter that undoes the minimum phase of the line's mean spectrum."""
    lags = round(4 / recipe.band.peak / line.time.step)
    remark("The wavelet was taken to be minimum phase, and made zero phase: peaks now lie where onsets did.")
    phase = Curve(*minimum_phase(line_correlation(line, recipe, lags), line.time.step))
    return recipe.with_step(ZeroPhase, phase=phase)
