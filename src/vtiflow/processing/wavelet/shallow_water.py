"""The source's pulse in water so shallow that the direct wave, the sea floor and its multiples overlap.

Each shot's nearest traces are fitted with the response of a water layer, a sum over the images of the source
in the sea surface and the sea floor, times one unknown source spectrum. For any trial layer that spectrum
follows by least squares, so only the layer's depth and the sea floor's hardness are searched.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import product
from operator import itemgetter

import numpy as np
from scipy import fft
from scipy.ndimage import median_filter

from vtiflow._runtime import Array, kernel, spread_out
from vtiflow._runtime.lanes import LANES, read, repeated, write
from vtiflow.data import Axis
from vtiflow.processing.recipe import Curve
from vtiflow.processing.wavelet.ghosts import Ghosts
from vtiflow.processing.wavelet.water_layer import AFTER, BLURRED_ZERO_PHASE, Arrival, WaterLayer, likeness
from vtiflow.signal import peak_position, ramp

_SHOTS, _CHANNELS = 24, 5
_NEIGHBOURS = 5
"""The water's depth is the median of so many shots'."""
_DEPTH_STEP = 1 / 32
"""In wavelengths. Half a step then turns the phase of the first multiple by 20° at most."""
_DENSITY_RATIOS = (1.3, 1.6, 1.9, 2.2)
_VELOCITY_RATIOS = (1.0, 1.07, 1.14, 1.25, 1.4)
"""Of the sea floor to the water: from soft mud to chalk."""
_SPREADING = (0.5, 0.75, 1.0)
"""Amplitude falls as this power of distance: from a line source to a point source."""
_BOUNCES = 5
_OVERLAP = 4.0
"""In periods. A sea floor that follows the direct wave more closely than this meets its first bubble."""
_WINDOW = AFTER + _OVERLAP
"""In periods: long enough to hold the bubble of the sea floor's reflection too."""
_TOW_STEP = 1.06
_NOTCH_RANGE = (1.3, 0.33)
"""Of the band's top: the first notch of the shallowest and of the deepest streamer that is tried."""
_CONTRADICTED = 0.5
"""A streamer depth is overruled by another that leaves this share of its misfit."""
_LEAST_EXPLAINED = 0.75
"""Of the traces' energy. The rest is the beds under the sea floor, and noise."""
_CLEARLY_BETTER = 0.7
"""The ratio of two misfits by which one is clearly the less."""
_DAMPING = 1e-4
"""Of the response's greatest power."""


@dataclass(frozen=True)
class ShallowFit:
    """The source and the water layer that best explain the nearest traces."""

    source_rate: Arrival
    """The time derivative of the source's pulse and bubble, without ghosts. The source itself would be
    swamped by the lowest frequencies, which the records hardly hold."""
    ghosts: Ghosts
    depth: Curve
    """The water's depth against x, both in metres."""
    explained: float
    """The share of the traces' energy."""


def fit_shallow_water(
    water: WaterLayer, ghosts: Ghosts, highest: float, check_tow: bool
) -> ShallowFit | None:
    """None unless the nearest traces are raw records of water too shallow to show the direct wave apart.

    ``ghosts`` holds the tow depths, and ``highest`` is the top of the band in hertz. With ``check_tow``,
    another streamer depth is taken if it fits far better.
    """
    follows_by = np.median(water.sea_floor - water.distance / water.velocity)
    if follows_by > _WINDOW * water.period and water.has_clear_sea_floor:
        return None  # the window holds only the direct wave, which a very thin layer would also fit
    lag = Axis.spanning(water.lag.start, _WINDOW * water.period, water.lag.step)
    traces, offset, x = water.near_channels(_CHANNELS, lag)
    if len(offset) < _CHANNELS:
        return None
    wavelength, size = water.period * water.velocity, 2 * lag.size
    frequency = fft.rfftfreq(size, lag.step)
    frequency = frequency[frequency < 1.5 * highest]
    seen = fft.rfft(traces * ramp(lag.values / water.period, _WINDOW, _WINDOW - 1.5), size)[
        ..., : len(frequency)
    ]
    deepest = np.sqrt((offset[0] + _WINDOW * wavelength) ** 2 - offset[0] ** 2) / 2
    depths = np.arange(max(ghosts.source_depth, ghosts.receiver_depth), deepest, _DEPTH_STEP * wavelength)
    layer = _Layers(frequency, offset, depths, ghosts, lag.end)
    seen = seen / (np.linalg.norm(seen, axis=(1, 2), keepdims=True) + 1e-30)
    floors = list(product(_DENSITY_RATIOS, _VELOCITY_RATIOS, _SPREADING))
    every, seen = seen, seen[spread_out(_SHOTS, len(seen))]
    explained, source, chosen, response = _best_fit(seen, (layer.raw(*floor) for floor in floors))
    depth = float(np.median(depths[chosen]))
    if np.hypot(2 * depth, offset[0]) - offset[0] > _OVERLAP * wavelength:
        return None
    if check_tow:
        likely = depths[np.abs(depths - depths[chosen, None]).min(0) < wavelength / 8]

        def fit_with(tow: Ghosts) -> tuple[float, Array, Ghosts]:
            towed = _Layers(frequency, offset, likely, tow, lag.end)
            return *_best_fit(seen, (towed.raw(*floor) for floor in floors))[:2], tow

        least, most = (water.velocity / (2 * share * highest) for share in _NOTCH_RANGE)
        tows = np.r_[least / 2, np.exp(np.arange(np.log(least), np.log(most), np.log(_TOW_STEP)))]
        best = max((fit_with(replace(ghosts, receiver_depth=float(z))) for z in tows), key=itemgetter(0))
        if 1 - best[0] < _CONTRADICTED * (1 - explained):
            explained, source, ghosts = best
    if explained < _LEAST_EXPLAINED:
        return None
    # Ghosts must prove themselves against a rival whose wavelet is zero-phase, as a processed line's is.
    rival, wavelet, *_ = _best_fit(seen, (each for floor in floors for each in layer.without_ghosts(*floor)))
    wavelet = wavelet * np.exp(-2j * np.pi * frequency * lag.start)
    is_processed = abs(likeness(wavelet, np.abs(wavelet))) > BLURRED_ZERO_PHASE
    if 1 - explained > (1 - rival) * (_CLEARLY_BETTER if is_processed else 1 / _CLEARLY_BETTER):
        return None
    rate = fft.irfft(2j * np.pi * frequency * source, size)[: water.lag.size]
    place = median_filter(peak_position(_explained(_in_parts(every), response)), _NEIGHBOURS, mode="nearest")
    profile = Curve(x, np.interp(place, np.arange(len(depths)), depths))
    return ShallowFit(Arrival(water.lag, rate), ghosts, profile, explained)


def _best_fit(seen: Array, responses: Iterable[Array]) -> tuple[float, Array, Array, Array]:
    """For the best of the ``responses``: the share explained, the source's spectrum, the index of each
    shot's depth, and that response. ``seen`` is ``[shot, offset, frequency]``."""
    shots = _in_parts(seen)
    fit, best = max(
        ((_explained(shots, each), each) for each in responses), key=lambda pair: pair[0].max(1).mean()
    )
    response = best[fit.argmax(1)]
    power = np.sum(np.abs(response) ** 2, axis=(0, 1))
    source = np.sum(seen * response.conj(), axis=(0, 1)) / (power + _DAMPING * power.max())
    return float(fit.max(1).mean()), source, fit.argmax(1), best


def _in_parts(spectra: Array) -> Array:
    """``[n, offset, frequency]`` as ``[n, offset, (real, imaginary), frequency]``, in whole lanes."""
    count, offsets, size = spectra.shape
    parts = np.zeros((count, offsets, 2, size + -size % LANES), np.float32)
    parts[:, :, 0, :size], parts[:, :, 1, :size] = spectra.real, spectra.imag
    return parts


@kernel()
def _project(shots: Array, responses: Array, shares: Array) -> None:
    """|Σ shot · conj(response)|² / Σ |response|², with sums over offset, added up over frequency."""
    size, zero, lanes = shots.shape[3], repeated(np.float32(0)), np.empty((len(shots), LANES), np.float32)
    for depth, response in enumerate(responses):
        lanes[:] = 0
        for first in range(0, size, LANES):
            power = repeated(np.float32(1e-30))
            for at in range(first, response.size, size):
                power = power + read(response, at) * read(response, at)
            for shot in range(len(shots)):
                real, imaginary, start = zero, zero, shot * response.size
                for offset in range(len(response)):
                    at = first + 2 * size * offset
                    a, b = read(shots, start + at), read(shots, start + at + size)
                    c, d = read(response, at), read(response, at + size)
                    real, imaginary = real + (a * c + b * d), imaginary + (b * c - a * d)
                share = (real * real + imaginary * imaginary) / power
                write(lanes, shot * LANES, read(lanes, shot * LANES) + share)
        for shot in range(len(shots)):
            for lane in range(LANES):
                shares[shot, depth] += lanes[shot, lane]


def _explained(shots: Array, response: Array) -> Array:
    """``[shot, depth]``: the share of each shot's energy that each ``response`` fits, with any source.

    The ``shots`` are given by ``_in_parts``.
    """
    shares = np.zeros((len(shots), len(response)))
    _project(shots, _in_parts(response), shares)
    return shares


class _Layers:
    """Responses as ``[depth, offset, frequency]``, with time counted from offset / velocity.

    Arrivals more than ``window`` seconds after that are left out.
    """

    def __init__(self, frequency: Array, offset: Array, depths: Array, tow: Ghosts, window: float) -> None:
        down = 2 * np.arange(1, _BOUNCES + 1)[:, None, None, None] * depths[:, None, None]
        self._offset, turn = offset[:, None], -2j * np.pi * frequency / tow.velocity
        self._path = np.hypot(down, self._offset)
        self._cosine, further = down / self._path, self._path - self._offset
        echoes = np.exp(turn * further) * ramp(further / tow.velocity, window, 0.7 * window)
        # As [depth, offset, bounce, frequency], so that a sum over the bounces is a product of matrices.
        self._echoes, self._ghosted_echoes = (
            np.ascontiguousarray(np.moveaxis(each, 0, 2), np.complex64)
            for each in (echoes, echoes * tow.response(frequency, self._cosine))
        )
        direct, ghost = (
            np.exp(
                turn * (np.hypot(self._offset, tow.source_depth + sign * tow.receiver_depth) - self._offset)
            )
            for sign in (-1, 1)
        )
        self._ghosted_direct = direct - ghost

    def _bounces(self, density: float, velocity: float, spreading: float) -> Array:
        """The strength of each bounce, as ``[depth, offset, 1, bounce]``."""
        # The root's sign makes the wave die away into the sea floor beyond the critical angle.
        below = np.sqrt(1 - velocity**2 * (1 - self._cosine**2) + 0j).conj()
        above = density * velocity * self._cosine
        order = np.arange(1, _BOUNCES + 1)[:, None, None, None]
        strength = -(((below - above) / (above + below)) ** order) / self._path**spreading
        return np.ascontiguousarray(np.moveaxis(strength, 0, -1), np.complex64)

    def raw(self, density: float, velocity: float, spreading: float) -> Array:
        """With the direct wave, the multiples and all their ghosts, for the sea floor's two ratios."""
        echoes = (self._bounces(density, velocity, spreading) @ self._ghosted_echoes)[:, :, 0]
        return np.asarray(echoes + (self._ghosted_direct / self._offset**spreading).astype(np.complex64))

    def without_ghosts(self, density: float, velocity: float, spreading: float) -> tuple[Array, ...]:
        """What a line with no sea surface holds, and a processed one with and without its multiples."""
        bounces = self._bounces(density, velocity, spreading)
        first = bounces[..., 0] * self._echoes[:, :, 0]
        return first + (self._offset**-spreading).astype(np.float32), (bounces @ self._echoes)[:, :, 0], first
