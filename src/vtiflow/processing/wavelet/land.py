"""Designature of a land line: the shot hole's ghost, and the wavelet that its first arrivals show."""

from dataclasses import replace

import numpy as np
from scipy import fft

from vtiflow._runtime import Array, record, remark, spread_out, warn
from vtiflow.data import Axis, Line
from vtiflow.processing.apply import Cleaner
from vtiflow.processing.noise.bursts import remove_spikes
from vtiflow.processing.noise.hum import remove_hum
from vtiflow.processing.passes import sample_records
from vtiflow.processing.recipe import Curve, Recipe
from vtiflow.processing.statics.datum import has_uphole
from vtiflow.processing.statics.first_breaks import uphole_lag
from vtiflow.processing.steps.designature import Designature
from vtiflow.processing.wavelet.deconvolution import log_spectra
from vtiflow.processing.wavelet.settings import WaveletSettings
from vtiflow.processing.wavelet.station_filters import HoleGhosts
from vtiflow.processing.wavelet.water_layer import AFTER, BEFORE
from vtiflow.signal import apply_response, band_pass, interpolate, ramp

_APART = 6.0
"""In periods. An arrival at about this time has drawn ahead of the waves that the weathering guides."""
_SHARE, _FEWEST, _MOST = 0.1, 12, 1000
"""The share of the picked traces that is stacked for the wavelet, and the limits on their number."""
_LENGTH = 2.0
"""In periods: where the wavelet has faded out. It is kept whole for half of that. Later cycles of a first
arrival are echoes in the weathering, which a reflection does not have."""
_REFRACTED = 1 / 8
"""In periods: how far a refraction's wavelet lags a reflection's. A head wave is the integral of the wave
that made it (Heelan, 1953), so its energy follows its picked onset later, by about this much."""
_ALIKE = 0.6
"""The share of their amplitude that first arrivals must keep in a stack, to be one wavelet."""
_TOO_EARLY = -0.25
"""In periods. An onset so long before the uphole time is the side lobe of a zero-phase wavelet."""
_SILENT = 0.003
"""Of the wavelet's peak amplitude. Its phase means nothing at frequencies that are weaker."""
_STRENGTHS = np.arange(0, 0.71, 0.05)
"""The ghosts that are tried. To undo a stronger one would raise the noise in its notch over threefold."""
_RECORDS = 40
_RAW_DELAY = 0.75
"""In periods: about how long after its onset a charge's wavelet has its energy."""


def plan_land_wavelet(line: Line, recipe: Recipe, settings: WaveletSettings, picks: Array) -> Recipe:
    """The recipe with the filters that make a land line zero-phase, with a hard boundary a peak.

    A charge's first arrival is a compression that leaves the ground as its reflections do, so the stack of
    first arrivals about their onsets, the ``picks`` in seconds, is taken for the wavelet. Shots at the
    surface may be correlated sweeps, so they are left alone unless the ``settings`` ask.
    """
    period, lag = 1 / recipe.band.peak, uphole_lag(line.headers, picks)
    is_raw = settings.wavelet == "first_arrivals"
    if settings.wavelet == "auto" and np.median(line.headers.source_depth) > 0:
        is_raw = (lag or 0) > _TOO_EARLY * period
        if not is_raw:
            remark("The first arrivals begin before the uphole times, so the wavelet is zero-phase already.")
    if is_raw if settings.deghosting is None else settings.deghosting:
        recipe = recipe.with_step(Designature, hole_ghosts=_hole_ghosts(line, recipe))
    if not is_raw:
        return recipe
    if (wavelet := _first_arrival(line, recipe, picks - (lag or 0))) is None:
        warn(
            "The first arrivals are too few or too unlike to give the wavelet, so it was left as it is, and "
            "the depth error allows for that. Give a sonic log with check shots, or correct first_breaks.csv."
        )
        record(wavelet_time_error_ms=round(1e3 * _RAW_DELAY * period, 1))
        return recipe
    size = 4 * max(line.time.size, len(wavelet.x))
    frequency = fft.rfftfreq(size, line.time.step)
    pulse = fft.rfft(wavelet.y, size) * np.exp(-2j * np.pi * frequency * wavelet.x[0])
    if (ghosts := recipe.step(Designature).hole_ghosts) is not None:
        pulse *= ghosts.usual_inverse(frequency)
    response = pulse.conj() / np.hypot(np.abs(pulse), _SILENT * np.abs(pulse).max())
    remark("The wavelet was taken from the first arrivals and made zero-phase, with a hard boundary a peak.")
    record(wavelet_origin="the first arrivals")
    return replace(recipe, wavelet=wavelet).with_step(Designature, response=Curve(frequency, response))


def _hole_ghosts(line: Line, recipe: Recipe) -> HoleGhosts | None:
    """The ghosts whose notches best explain the records' spectra; None if there are none."""
    headers, band = line.headers, recipe.band
    if not (timed := has_uphole(headers)).any():
        return None
    delay = np.zeros(headers.shot.max() + 1)
    delay[headers.shot[timed]] = 2 * headers.uphole_time[timed]
    cleaner, records = Cleaner(line, recipe), sample_records(line, recipe.kept, _RECORDS)
    shots, measured = headers.shot[[rows[0] for rows in records]], []
    for rows in records:
        axis, spectra = log_spectra(cleaner.traces([rows], filtered=False), line.time, band)
        measured.append(np.median(spectra, axis=0))
    inside = (axis.values >= band.low) & (axis.values <= band.high)
    # The source and the bedding give each record a smooth spectrum, which is not the ghost's.
    smooth = np.vander(axis.values[inside] / band.peak, 3)
    rough = np.eye(len(smooth)) - smooth @ np.linalg.pinv(smooth)

    def left(strength: float) -> float:
        inverse = HoleGhosts(delay, strength).inverse(shots, axis.values[inside])
        return float(np.linalg.norm((np.array(measured)[:, inside] + np.log(np.abs(inverse))) @ rough))

    strength = round(float(min(_STRENGTHS, key=left)), 2)
    record(hole_ghost_strength=strength)
    if not strength:
        return None
    remark(f"Each shot's ghost, {strength:.0%} as strong and twice the uphole time late, was removed.")
    return HoleGhosts(delay, strength)


def _first_arrival(line: Line, recipe: Recipe, times: Array) -> Curve | None:
    """The mean first arrival, with the line's usual ghost, against seconds from a reflection's onset.

    ``times`` are the first arrivals' own onsets.
    """
    step, period = line.time.step, 1 / recipe.band.peak
    picked = np.flatnonzero(np.isfinite(times) & recipe.kept)
    if len(picked) < _FEWEST:
        return None
    rows = picked[np.argsort(np.abs(times[picked] - _APART * period), kind="stable")]
    rows = np.sort(rows[: max(round(_SHARE * len(rows)), _FEWEST)])
    rows = rows[spread_out(_MOST, len(rows))]
    traces = remove_hum(remove_spikes(line.traces[rows])[0])[0] * recipe.polarity[rows, None]
    if (ghosts := recipe.step(Designature).hole_ghosts) is not None:
        shot = line.headers.shot[rows]
        traces = apply_response(traces, step, lambda f: ghosts.inverse(shot, f) / ghosts.usual_inverse(f))
    before = round(BEFORE * period / step)
    lag = Axis(-before * step, step, before + round(AFTER * period / step) + 1).values
    taper = ramp(lag, -period, -period / 2) * ramp(lag, _LENGTH * period, _LENGTH * period / 2)
    windows = interpolate(traces, line.time, times[rows, None] + lag) * taper
    level = np.linalg.norm(band_pass(windows, step, recipe.band), axis=1, keepdims=True)
    mean = np.mean(windows / (level + 1e-30), axis=0)
    likeness = float(np.linalg.norm(band_pass(mean, step, recipe.band)))
    record(first_arrival_likeness=round(likeness, 2))
    if likeness <= _ALIKE:
        return None
    distance = np.abs(line.headers.offset)
    around = picked[np.abs(distance[picked] - (usual := np.median(distance[rows]))) <= usual / 2]
    # A direct wave has no intercept time, and has the reflections' own wavelet.
    intercept = np.linalg.lstsq(np.vander(distance[around], 2), times[around])[0][1]
    return Curve(lag - _REFRACTED * np.clip(2 * intercept, 0, period), mean / np.abs(mean).max())
