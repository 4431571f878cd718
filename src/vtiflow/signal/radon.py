"""The high-resolution parabolic Radon transform of a CMP gather after NMO."""

import numpy as np
from scipy import fft

from vtiflow._runtime import Array
from vtiflow.data import Axis, Band
from vtiflow.signal.filters import BAND_TAPER_END, running_rms, smooth

_ITERATIONS = 12
"""More iterations lower the threshold more gently, and each costs a forward and an adjoint transform."""
_LAST_THRESHOLD = 0.03
"""The last threshold, as a share of the strongest event nearby. A lower one models weaker events, and more
noise with them."""
_FIRST_THRESHOLD = 0.7
"""The first threshold, in the same terms. It is high so that the strongest events are modelled first."""
_LEVEL_PERIODS = 10
"""The length, in dominant periods, of the window in which amplitudes are compared."""


class ParabolicRadon:
    """The parabolic Radon transform of Hampson (1986), with a sparse model as in Sacchi and Ulrych (1995).

        d(h, t) = Σq m(q, t − q·h²)

    ``offsets`` h are fractions of a reference offset, and ``moveouts`` q are the residual moveouts in seconds
    at that offset. ``time`` is the gather's time axis, and ``band`` holds the frequencies that are modelled.

    A gather is fitted with as few events as will explain it: least-squares steps at each frequency alternate
    with a falling threshold on the envelope in (q, τ). That separates events whose moveouts differ by less
    than the least-squares limit of one period, and it rejects aliases.
    """

    def __init__(self, offsets: Array, moveouts: Axis, time: Axis, band: Band) -> None:
        self._time, self._peak = time, band.peak
        padding = max(moveouts.end, -moveouts.start) / time.step
        self._size = fft.next_fast_len(time.size + int(padding) + 16, real=True)
        frequency = fft.rfftfreq(self._size, time.step)
        self._count = int(np.searchsorted(frequency, BAND_TAPER_END * band.high))
        # The iterations run on the coarsest sampling that holds the band.
        self._coarse = fft.next_fast_len(2 * self._count, real=True)
        self._operator = np.ones((self._count, len(offsets), moveouts.size), np.complex64)
        turn = np.exp(-2j * np.pi * frequency[1] * offsets[:, None] ** 2 * moveouts.values).astype("c8")
        for k in range(1, self._count):
            np.multiply(self._operator[k - 1], turn, out=self._operator[k])
        # For the operator L, LLᴴ is a Dirichlet kernel in h² − h′². The iteration cannot diverge while each
        # step is less than two divided by the kernel's row sum.
        apart = np.pi * moveouts.step * abs(offsets[:, None] ** 2 - offsets**2)
        angle = np.maximum(frequency[: self._count, None, None].astype("f4") * apart.astype("f4"), 1e-6)
        kernel = np.minimum(abs(np.sin(moveouts.size * angle) / np.sin(angle)), moveouts.size)
        self._steps = 1.9 / kernel.sum(-1)

    def separate(self, gather: Array, *selections: Array) -> list[Array]:
        """The part of ``gather[..., trace, sample]`` under each weighting ``[..., q, sample]`` of the model.

        Zeros are taken as muted: they are not fitted, and they stay zero. Several gathers of the same offsets
        are quicker together than one by one, since the operator is then read from memory once for them all.
        """
        level = running_rms(
            np.sqrt(np.mean(np.square(gather, dtype=float), axis=-2, keepdims=True)),
            _LEVEL_PERIODS / self._peak / self._time.step,
        )
        level += 0.02 * level.max(-1, keepdims=True) + 1e-30
        nearest = np.rint(np.arange(self._coarse) * self._size / self._coarse).astype(int)
        sample = np.minimum(nearest, self._time.size - 1)
        live = (gather != 0).take(sample, -1) & (nearest == sample)
        model = self._fit(self._series(self._spectra((gather / level).astype(np.float32), self._size)), live)
        parts = (self._forward(model * each.take(sample, -1).astype(np.float32)) for each in selections)
        scale = level.astype(np.float32) * (gather != 0)
        return [fft.irfft(part, self._size)[..., : self._time.size] * scale for part in parts]

    def _fit(self, data: Array, live: Array) -> Array:
        period = self._coarse / (self._size * self._time.step * self._peak)
        model = np.zeros((*data.shape[:-2], self._operator.shape[2], self._coarse), np.float32)
        for step, threshold in enumerate(
            np.geomspace(_FIRST_THRESHOLD, _LAST_THRESHOLD, _ITERATIONS).tolist()
        ):
            left = data - self._series(self._forward(model)) if step else data
            weighted = self._steps.T * self._spectra(left * live, self._coarse).conj()
            model += self._series(_product(self._operator.swapaxes(1, 2), weighted).conj())
            power = smooth(model**2, period / 2)
            np.maximum(power, 1e-30, out=power)
            if step == 0:
                strongest = smooth(power.max(-2, keepdims=True), _LEVEL_PERIODS * period)
            np.divide(threshold**2 * strongest, power, out=power)
            model *= np.maximum(np.subtract(1, power, out=power), 0, out=power)
        return model

    def _forward(self, model: Array) -> Array:
        return _product(self._operator, self._spectra(model, self._coarse))

    def _spectra(self, series: Array, size: int) -> Array:
        return np.asarray(fft.rfft(series, size)[..., : self._count])

    def _series(self, spectra: Array) -> Array:
        return np.asarray(fft.irfft(spectra, self._coarse))


def _product(matrices: Array, spectra: Array) -> Array:
    """``matrices[frequency, row, column]`` times ``spectra[..., column, frequency]``, at each frequency."""
    each = np.ascontiguousarray(np.moveaxis(spectra.reshape(-1, *spectra.shape[-2:]), 2, 0))
    made = np.moveaxis(each @ matrices.swapaxes(1, 2), 0, 2)
    return made.reshape(*spectra.shape[:-2], *made.shape[1:])
