"""One band of frequency: its time steps, its source pulse, and the filters that bring traces into it."""

import numpy as np

from vtiflow._runtime import Array
from vtiflow.data import Axis, Band
from vtiflow.waves import fade_in, injected_signal, record_transform, snapshot_interval

_LOW_CUT = 0.55
"""The corner of a gentle low cut, as a share of the band's top. With it the band is about a Ricker
wavelet's, which does not ring: the direct wave is so loud that its ringing would drown the reflections."""
_LEAD_PERIODS = 4.0
"""The pulse starts this many of the shortest periods before time zero."""
_SOURCE_LAGS = (-1.4, 1.7)
"""The source's wavelet may reach so far either side of time zero, in the longest periods of the line."""


class Passband:
    """The band that ends at ``highest`` hertz. Its filters are matrices, which multiply ``[sample, trace]``.

    Parameters
    ----------
    recorded, signal : the line's time axis and its usable band.
    longest_step : the longest time step that is stable, in seconds.
    """

    def __init__(self, recorded: Axis, signal: Band, highest: float, longest_step: float) -> None:
        interval, self.every = snapshot_interval(highest, longest_step)
        self.highest, lead = highest, _LEAD_PERIODS / highest
        count = self.every * int((recorded.end + 1.5 * lead) / interval + 1)
        self.steps = steps = Axis(-lead, interval / self.every, count)
        """A snapshot is kept after ``every`` so many of them."""
        self.time = Axis.spanning(0, recorded.end, 0.9 * interval)
        """Of the traces that are compared."""
        spacing = 0.5 / (recorded.end + 2 * lead)
        frequency = np.arange(spacing / 2, highest, spacing)
        omega = 2 * np.pi * frequency
        gain = fade_in(1 - frequency / highest) * frequency**2 / (frequency**2 + (_LOW_CUT * highest) ** 2)
        synthesis = np.exp(1j * np.outer(self.time.values, omega))

        # A line source radiates the half-derivative of its signal, so that is undone here.
        spectrum = np.sqrt(gain / (1j * omega)) * (1j * omega / (1j * omega + np.pi * signal.low)) ** 2
        pulse, onset = injected_signal(steps, omega, spectrum), fade_in(2 * (steps.values + lead) / lead)
        self.pulse = np.asarray(pulse * onset / np.abs(pulse).max(), np.float32)[:, None]
        """What the source injects. It holds half of the band's filter, and ``playback`` the other half."""
        analysis = record_transform(steps, omega) * fade_in((steps.end - steps.values) * highest)
        self._analysis = analysis.astype(np.complex64)
        self._synthesis = (synthesis * np.sqrt(gain)).astype(np.complex64)
        lags = np.arange(_SOURCE_LAGS[0] / signal.low, _SOURCE_LAGS[1] / signal.low, interval)
        zero = np.argmin(np.abs(lags))
        self._delays = np.exp(-1j * np.outer(lags - lags[zero], omega)).astype(np.complex64)
        self.spike = np.eye(len(lags))[zero]
        """The wavelet that leaves the pulse as it is."""

        time = recorded.values
        spreading = np.sqrt(np.maximum(time, 0.5 / signal.peak)) * fade_in((time[-1] - time) * signal.peak)
        in_band = (synthesis * gain) @ np.exp(-1j * np.outer(omega, time))
        self.from_recorded = np.asarray(in_band.real * spreading, np.float32)
        """It also gives the √t by which a point source's wave decays faster than a line source's."""

    def playback(self, wavelet: Array) -> Array:
        """From the propagator's records to traces, for a source with this ``wavelet[lag]``."""
        matrix = ((self._synthesis * (wavelet.astype(np.float32) @ self._delays)) @ self._analysis).real
        return np.asarray(matrix / np.abs(matrix).max(), np.float32)

    def at_each_lag(self, records: Array) -> Array:
        """The traces that each sample of a wavelet would give alone, as ``[lag, sample, trace]``."""
        spectra = self._analysis @ (records / np.abs(records).max())
        return np.array([((self._synthesis * delay) @ spectra).real for delay in self._delays])
