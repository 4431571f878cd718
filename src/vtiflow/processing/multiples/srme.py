"""Surface-related multiple elimination: the trial, and the loop of prediction and subtraction."""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from vtiflow._runtime import PathLike, record, remark, warn
from vtiflow.data import Band, Line, TimeVelocities
from vtiflow.migration import signal_band
from vtiflow.processing.multiples.adaptive_subtraction import LongFilter, inverse_level, subtract_adaptively
from vtiflow.processing.multiples.peg_legs import remove_peg_legs
from vtiflow.processing.multiples.settings import SrmeSettings
from vtiflow.processing.multiples.srme_prediction import MultiplePredictor
from vtiflow.processing.passes import has_offsets, trial_gathers
from vtiflow.processing.wavelet.water_layer import WaterLayer

_ITERATIONS = 2
"""The first pass predicts a multiple of order n with n times its amplitude; the second mends that."""
_LEAST_CORRELATION, _SURE_CORRELATION = 0.1, 0.25
"""Of predicted multiples with the data. Parallel beds alone can give 0.2, so below the second of these the
sea floor's own multiple must be seen as well."""
_LEAST_FOLD = 3


def remove_surface_multiples(
    line: Line, velocities: TimeVelocities, settings: SrmeSettings, path: PathLike
) -> Line:
    """The line without its surface multiples. It must have no direct wave and no gain.

    The method is SRME (Verschuur, Berkhout and Wapenaar, 1992). The stacking ``velocities`` serve to rebuild
    missing traces, and the result is written to ``path``, unless it is ``line`` itself.
    """
    record(srme_applied=False)
    if settings.srme is False or (settings.srme is None and not line.survey.marine):
        remark(
            "SRME is switched off." if settings.srme is False else "SRME was not tried: this is a land line."
        )
        return line
    if np.bincount(line.headers.cmp).max() < _LEAST_FOLD or not has_offsets(line):
        warn("SRME needs prestack gathers of several offsets, so any surface multiples stay in the data.")
        return line
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(prefix=".partial.", dir=Path(path).parent) as scratch:
        dereverberated = remove_peg_legs(line, signal_band(line), Path(scratch) / "dereverberated.npy")
        rings = dereverberated is not None
        result = _eliminate(dereverberated or line, velocities, settings, rings, Path(scratch), Path(path))
        return result.copy(path) if result is dereverberated else result


def _eliminate(
    line: Line, velocities: TimeVelocities, settings: SrmeSettings, rings: bool, scratch: Path, path: Path
) -> Line:
    band = signal_band(line)
    predictor = MultiplePredictor(line, velocities, band)
    correlation = _trial(line, predictor, band)
    record(srme_trial_correlation=round(correlation, 3))
    if settings.srme is None and not _has_multiples(line, band, correlation, rings):
        remark("The surface multiples that the data predict are not in the data, so SRME removed nothing.")
        return line
    primaries, wavelength = line, line.survey.speeds.surface / band.peak
    for target in [scratch / "primaries.npy"] * (_ITERATIONS - 1) + [path]:
        predicted = line.write(scratch / "predicted.npy", predictor.whole_line(primaries))
        primaries = subtract_adaptively(line, predicted, band, wavelength, target)
    remark("SRME predicted the surface multiples from the data and subtracted them.")
    record(srme_applied=True, srme_station_spacing_m=predictor.spacing, srme_aperture_m=predictor.aperture)
    return primaries


def _has_multiples(line: Line, band: Band, correlation: float, rings: bool) -> bool:
    """``rings`` says that the water's reverberations were found, and have been removed."""
    if not _LEAST_CORRELATION <= correlation < _SURE_CORRELATION:
        return correlation >= _SURE_CORRELATION
    if rings:
        return True
    water = WaterLayer(line, np.ones(len(line), bool), band, line.survey.speeds.surface)
    return water.delay_by_multiple() is not None


def _trial(line: Line, predictor: MultiplePredictor, band: Band) -> float:
    """How well predicted multiples correlate with a few gathers, on samples that were left out of the fit.

    A filter fitted to the early half of the prediction is tried on the late half, and the reverse. A primary
    that happens to lie where a multiple would be can win in one half, but says nothing of the other.
    """
    gathers = trial_gathers(line, 6)
    data = np.concatenate([line.traces[rows] for rows in gathers])
    predicted = np.concatenate([traces for rows in gathers for _, traces in predictor.stretch(line, [rows])])
    weight = inverse_level(data, line.time, band)
    energy = np.cumsum(np.square(predicted * weight, dtype=float).sum(0))
    early = energy < energy[-1] / 2
    fitted = np.zeros(data.shape)
    for half in (early, ~early):
        fitted += LongFilter(data, predicted, weight * half, line.time, band)(predicted) * weight * ~half
    balanced = (data * weight).astype(float)
    return float(np.sum(fitted * balanced) / np.sqrt(np.sum(fitted**2) * np.sum(balanced**2) + 1e-300))
