"""The wavelet's shift and phase, from synthetic seismograms tied to a small time image at each well."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.signal import correlate, hilbert

from vtiflow._runtime import Array, record, remark, warn
from vtiflow.data import Axis, Band, Line, Section, TimeVelocities, Well
from vtiflow.migration import offset_edges, signal_band, stack
from vtiflow.migration.kirchhoff import migrate_time
from vtiflow.processing.velocity_analysis.picker import trials_between
from vtiflow.processing.velocity_analysis.pstm import picked_again, rms_change
from vtiflow.processing.wavelet.attenuation import compensate
from vtiflow.processing.wavelet.correction import WaveletCorrection
from vtiflow.wells import Tie, calibrate_well, tie_well, timed_from_floating_datum

_COLUMNS = 10
"""CMPs either side of the hole."""
_PICKED_EVERY = 5
"""Velocities are picked again on one gather in so many of those."""
_VELOCITY_RANGE = 1.25
"""That scan reaches this factor beyond the slowest and the fastest of the first velocities."""
_SETTLED, _MOST_UPDATES = 0.01, 5
"""They are picked until their rms change is under this share of themselves, or so many times."""
_APERTURE = 0.4
"""Of the depth that the record reaches: enough for the gentle dips at which wells are tied."""
_STRETCH = 0.15
"""A synthetic seismogram is at normal incidence, so only the nearer offsets are stacked."""
_GOOD_TIE = 0.65
"""A correlation that the wrong cycle of a long log seldom reaches."""
_SIGNIFICANT = 3.0
"""Standard errors by which a shift, or a turn of phase, must improve the fit."""
_LEAST_CHANGE = 0.97
"""The wavelet's correlation with its corrected self. Logs and images always differ by this little."""
_MOST_ON_TIMED_LINE = 0.5
"""In periods at the top of the band. A larger shift would contradict the sea floor, and the well is the
likelier to be wrong: under dipping beds, a time image does not lie at the well's vertical times."""
_LOSSES = np.arange(0.0001, 0.03, 0.001)
"""The values of 1/Q that a tie tries: from none to that of Q = 33."""
_LEAST_LOSS_ERROR = 0.003
"""No tie fixes 1/Q better than this, since an error of 1% in velocity turns the phase as much."""
_LOG_SHIFT = 1 / 40
"""In periods: the shift that even good check shots may leave."""
_TIE_ERROR = 0.1
"""In periods: how far a time image may lie from the well's times, where the beds dip or the weathering
changes. No shift is made that does no better than one of this size."""
_KNOWN_TIMES = 0.25
"""In periods: how well a well's times must be known for the image to be shifted to them."""


@dataclass(frozen=True)
class WellTie:
    """One well's tie, and the seconds by which its own times may all be out."""

    name: str
    tie: Tie
    time_error: float

    def correlations(self, lags: Array) -> Array:
        """The complex correlation of image and synthetic, with the image so many seconds late.

        Its angle is the phase by which the image is ahead of the synthetic, after White (1980).
        """
        trace, synthetic = self.tie.trace, self.tie.synthetic
        whole = correlate(hilbert(trace), hilbert(synthetic)) / (
            2 * np.linalg.norm(trace) * np.linalg.norm(synthetic)
        )
        at = self.tie.shift + self.tie.time.step * np.arange(1 - len(trace), len(trace))
        return np.asarray(np.interp(lags, at, whole))


WellTies = tuple[WellTie, ...]


def _flat_stack(line: Line, velocities: TimeVelocities, x: Axis, edges: Array, aperture: float) -> Section:
    """The time image at ``x``, with the ``velocities`` updated until its gathers are flat.

    The stack of bent gathers is early or late, by about 5 ms for 8% in velocity, and a tie would blame the
    wavelet. The first velocities may well be that far out: they may follow dips or multiples, or be given.
    """
    migrated = partial(migrate_time, line, offset_edges=edges, aperture=aperture)
    trials = trials_between(velocities.vnmo.min() / _VELOCITY_RANGE, velocities.vnmo.max() * _VELOCITY_RANGE)
    for _ in range(_MOST_UPDATES):
        before = velocities
        velocities = picked_again(line, migrated(before, x[::_PICKED_EVERY]), before, trials) or before
        if velocities is before or rms_change(before, velocities) < _SETTLED:
            break
    return stack(migrated(velocities, x), velocities, 1 / signal_band(line).peak, _STRETCH)


def ties_at_wells(
    line: Line,
    correction: WaveletCorrection,
    statics: Array | None,
    velocities: TimeVelocities,
    wells: Sequence[Well],
) -> WellTies:
    """Tie each sonic to a time migration of the traces around it, after ``correction`` and ``statics``."""
    x, ties = line.survey.x, []
    aperture = _APERTURE * float(np.median(velocities.vnmo[:, -1])) * line.time.end / 2
    for well in timed_from_floating_datum(wells, line.survey):
        if not len(well.log_depth) or (calibrated := calibrate_well(well)) is None:
            continue
        hole = x.nearest(well.x_at(calibrated.depth))
        columns = x[max(int(hole.min()) - _COLUMNS, 0) : int(hole.max()) + _COLUMNS + 1]
        rows = line.rows(int(x.nearest(columns.start - aperture)), int(x.nearest(columns.end + aperture)))
        if rows.stop == rows.start:
            continue
        near = replace(
            line,
            traces=correction.applied(line, rows, statics) * np.float32(line.time.values),
            headers=line.headers[rows],
        )
        image = _flat_stack(near, velocities, columns, offset_edges(line), aperture)
        if tie := tie_well(calibrated, image, line.survey.datum):
            ties.append(WellTie(well.name, tie, calibrated.time_error(line.survey.datum)))
    return tuple(ties)


def loss_from_ties(ties: WellTies, band: Band, water_time: float) -> tuple[float, float] | None:
    """The 1/Q whose dispersion best explains how the ties' phase turns with time, and its standard error.

    It holds only where the wavelet is known to be zero-phase at the sea floor, ``water_time`` seconds down.
    Unlike the fall of frequency, it owes nothing to the bedding's spectrum. None without a good tie.
    """
    if not (ties := _with_known_times(ties, band)):
        return None

    def fit(each: WellTie, loss: float) -> float:
        tie = each.tie
        trace = compensate(tie.trace[None], tie.time, water_time, 1 / loss, band.peak, True, 1.0)[0]
        lags = np.linspace(-1, 1, 9) * _LOG_SHIFT / band.peak
        return float(replace(each, tie=replace(tie, trace=trace)).correlations(lags).real.max())

    fits = np.array([np.mean([fit(each, loss) for each in ties]) for loss in _LOSSES])
    if (best := fits.max()) < _GOOD_TIE:
        return None
    as_good = _LOSSES[(best**2 - fits**2) * _independent_samples(ties, band) <= 1 - best**2]
    return float(_LOSSES[fits.argmax()]), float(max(np.ptp(as_good) / 2, _LEAST_LOSS_ERROR))


def _with_known_times(ties: WellTies, band: Band) -> WellTies:
    return tuple(each for each in ties if each.time_error < _KNOWN_TIMES / band.peak)


def _independent_samples(ties: WellTies, band: Band) -> float:
    return 2 * band.peak * sum(each.tie.time.end - each.tie.time.start for each in ties)


def correction_from_ties(ties: WellTies, band: Band, is_timed: bool, is_forced: bool) -> tuple[float, float]:
    """The delay in seconds and the phase in radians that the wells agree on; zeros if they ask for none.

    Shift and phase trade against each other, so the phase is turned only where a shift alone does clearly
    worse. ``is_timed`` says that the sea floor has fixed time zero. ``is_forced`` takes the best fit
    however poor or small it is.
    """
    period = 1 / band.peak
    lags = np.arange(-2, 2, 1 / 128) * period
    with_times = _with_known_times(ties, band)
    if not with_times:
        remark("No well's times are known well enough to correct the wavelet: that takes check shots.")
        return 0.0, 0.0
    fit = np.mean([each.correlations(lags) for each in with_times], axis=0)
    now = fit[np.abs(lags) <= _TIE_ERROR * period].real.max()
    shifted, turned = fit.real.argmax(), np.abs(fit).argmax()
    samples = _independent_samples(with_times, band)

    def is_better(new: float, old: float) -> bool:
        gain = new**2 - max(old, 0) ** 2
        return is_forced or bool(gain * samples > _SIGNIFICANT**2 * (1 - new**2))

    delay, phase, best = float(lags[shifted]), 0.0, fit[shifted].real
    if is_better(abs(fit[turned]), best):
        delay, phase, best = float(lags[turned]), float(np.angle(fit[turned])), abs(fit[turned])
    record(time_tie_correlation_before_and_best=np.round([now, best], 2))
    if not is_forced and not (best > _GOOD_TIE and now < _LEAST_CHANGE * best and is_better(best, now)):
        remark("The synthetic seismogram asks for no clear change of the wavelet's time or phase.")
        return 0.0, 0.0
    if not is_forced and is_timed and abs(lags[shifted]) > _MOST_ON_TIMED_LINE / band.high:
        warn(
            f"The synthetic seismogram would move the image by {1e3 * abs(lags[shifted]):.0f} ms, against "
            "the evidence of the sea floor, so it was not moved. Check the datum of the well's depths and "
            "times, or set time_processing.well_tie=true."
        )
        return 0.0, 0.0
    remark(
        f"To match the synthetic seismogram, the traces were moved {'up' if delay > 0 else 'down'} by "
        f"{1e3 * abs(delay):.1f} ms and their phase turned by {-np.degrees(phase) + 0:.0f}°."
    )
    record(well_tie_delay_ms=round(1e3 * delay, 1), well_tie_phase_deg=round(float(np.degrees(phase))))
    return delay, phase
