"""The wavelet of a marine line: from the direct wave, the sea floor, the spectrum or the user's signature."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import fft

from vtiflow._runtime import Array, record
from vtiflow.data import Axis, Band
from vtiflow.processing.recipe import Curve
from vtiflow.processing.wavelet.ghosts import Ghosts, fit_tow_depths
from vtiflow.processing.wavelet.settings import WaveletSettings
from vtiflow.processing.wavelet.shallow_water import fit_shallow_water
from vtiflow.processing.wavelet.water_layer import AFTER, LATEST, Arrival, WaterLayer, likeness
from vtiflow.signal import (
    apply_response,
    band_response,
    envelope,
    interpolate,
    minimum_phase,
    padded_size,
    prediction_error_filter,
    ramp,
)

SHALLOW_WATER = "the water layer's response"
_BUBBLE_GAP = 1.75
"""In periods. What follows the main pulse sooner than this is its own shape, and not a bubble."""
_BUBBLE_REACH = 1.0
"""In periods: how far from the bubble's delay its filter reaches. A longer one would shape the low cut."""
_BUBBLE_DAMPING, _WHITE_NOISE = 0.1, 0.003
"""Shares of the zero-lag energy that keep the filter smooth: from one arrival, and from the reflections."""
_FAINT_BUBBLE = 0.06
"""Of the main pulse's amplitude."""
_USUAL_BUBBLE = 4.0
"""In periods. An air gun's first bubble has come by then."""
_BEFORE_MULTIPLE = 0.8
"""Of the water's two-way time. A longer bubble filter would predict multiples, which SRME does better."""
_PREDICTS_SEA_FLOOR = 0.8
"""The direct wave is believed if the wavelet that it gives correlates this well with the sea floor's
reflection. Arrays of guns and of hydrophones can distort a wave that travels along them."""
_AUDIBLE = 0.03
"""Of the peak amplitude: where the spectrum is clear enough to show a notch."""
_ONSET = 0.15
"""Of the peak amplitude: where a causal wavelet is taken to begin."""


@dataclass(frozen=True)
class WaveletEstimate:
    """A wavelet as spectra, with time zero at a reflection's true time from sea level."""

    origin: str
    frequency: Array
    pulse: Array
    """The main pulse of a vertical reflection from a hard boundary, with its ghosts."""
    debubble: Array
    """The filter that takes the bubble away. The whole wavelet is ``pulse / debubble``."""
    ghosts: Ghosts | None
    is_timed: bool
    """Whether its time zero was measured, and not assumed."""
    water_depth: Curve | None = None
    """Against x, in metres, if the estimate has measured it."""

    @property
    def zero_phase_likeness(self) -> float:
        """Its correlation with the zero-phase wavelet of the same spectrum: −1 if that is reversed."""
        return likeness(self.pulse, np.abs(self.pulse))


class WaveletEstimator:
    """Each way to a line's wavelet. ``correlation`` gives the reflections' mean autocorrelation if asked."""

    def __init__(
        self,
        water: WaterLayer,
        band: Band,
        stated: Ghosts,
        correlation: Callable[[], Array],
        settings: WaveletSettings,
    ) -> None:
        self._water, self._band, self._correlation, self._settings = water, band, correlation, settings
        self._stated, self._period = stated, water.period
        self._frequency = fft.rfftfreq(padded_size(water.time.size), water.time.step)
        self._sea_floor = water.sea_floor_wave().pulse(self._period, 0.0)
        vertical = np.median(water.vertical_time(0.0))
        self._cosine = float(max(vertical / np.median(water.sea_floor), 0.3))
        self._longest = min(AFTER * self._period, _BEFORE_MULTIPLE * vertical)

    def from_direct_wave(self) -> WaveletEstimate | None:
        """The direct wave is the source's own pulse, and under a sea surface its derivative in time."""
        if (direct := self._water.direct_wave()) is None:
            return None
        debubble, source = self._split(direct)
        ghosts = None
        if self._water.is_ghosted:
            source = self._integrated(source)
            ghosts = self.ghosts(source)
        pulse = source * (ghosts.response(self._frequency) if ghosts else 1)
        return WaveletEstimate("the direct wave", self._frequency, pulse, debubble, ghosts, True)

    def from_shallow_water(self) -> WaveletEstimate | None:
        """The source that best explains the overlapping arrivals of shallow water. None in deeper water."""
        # A tow that is not known is taken to be too shallow for its notch to lie in the band.
        stated, given, shallow = self._stated, self._settings, self._stated.velocity / (4 * self._band.high)
        ghosts = Ghosts(
            given.gun_depth_m or stated.source_depth or shallow,
            given.streamer_depth_m or stated.receiver_depth or shallow,
            stated.velocity,
        )
        fit = fit_shallow_water(self._water, ghosts, self._band.high, not given.streamer_depth_m)
        if fit is None:
            return None
        record(water_depth_by_fit_m=round(np.median(fit.depth.y)), water_layer_fit=round(fit.explained, 2))
        debubble, rate = self._split(fit.source_rate)
        pulse = self._integrated(rate) * fit.ghosts.response(self._frequency)
        return WaveletEstimate(SHALLOW_WATER, self._frequency, pulse, debubble, fit.ghosts, True, fit.depth)

    def predicts_sea_floor(self, estimate: WaveletEstimate) -> bool:
        """Whether the sea floor's reflection has the shape of this wavelet."""
        return self._match(estimate)[0] > _PREDICTS_SEA_FLOOR

    def from_sea_floor(self) -> WaveletEstimate:
        """The sea floor's reflection is the wavelet, and its multiple or its depth gives the time zero."""
        delay, ghosts = self._measured_delay(), self.ghosts()
        wave = self._sea_floor
        if not (is_timed := delay is not None):
            is_symmetric = (
                abs(likeness(wave.values, np.interp(-wave.lag.values, wave.lag.values, wave.values)))
                > _PREDICTS_SEA_FLOOR
            )
            onset = wave.lag.values[np.argmax(np.abs(wave.values) > _ONSET * np.abs(wave.values).max())]
            delay = 0.0 if is_symmetric else -onset - self._lead(ghosts)
        pulse = wave.spectrum(self._frequency) * self._delayed(delay or 0.0)
        return WaveletEstimate(
            "the sea floor", self._frequency, pulse, self._statistical_debubble(), ghosts, is_timed
        )

    def from_spectrum(self) -> WaveletEstimate:
        """An air gun and its ghosts are nearly minimum-phase, so their spectrum fixes their shape."""
        ghosts, lags = self.ghosts(), round(2 * self._period / self._water.time.step)
        phase = np.interp(self._frequency, *minimum_phase(self._correlation()[:lags], self._water.time.step))
        pulse = (
            np.abs(self._sea_floor.spectrum(self._frequency))
            * np.exp(1j * phase)
            * self._delayed(-self._lead(ghosts))
        )
        found = WaveletEstimate(
            "the spectrum", self._frequency, pulse, self._statistical_debubble(), ghosts, False
        )
        return self.on_sea_floor(found)

    def from_signature(self, signature: Arrival) -> WaveletEstimate:
        """The user's signature, with the ghosts that it lacks. The sea floor gives its sign and time zero."""
        passed = apply_response(
            signature.values,
            signature.lag.step,
            lambda f: ramp(f, 2 * self._band.high, 1.5 * self._band.high),
        )
        lag = self._water.lag
        debubble, pulse = self._split(Arrival(lag, interpolate(passed, signature.lag, lag.values)))
        ghosts, included = self.ghosts(), self._settings.signature_ghosts
        turn = 2 * np.pi * self._frequency / ghosts.velocity
        if included == "none":
            pulse = pulse * ghosts.response(self._frequency)
        elif included == "source":
            # Its time zero is that of the guns, which send their wave down ahead of a source at sea level.
            pulse = (
                pulse * np.exp(1j * turn * ghosts.source_depth) * 2j * np.sin(turn * ghosts.receiver_depth)
            )
        return self.on_sea_floor(
            WaveletEstimate("your signature", self._frequency, pulse, debubble, ghosts, True)
        )

    def sea_floor_delay(self, estimate: WaveletEstimate) -> float:
        """Seconds by which this wavelet makes the sea floor loudest after its true time."""
        return self._match(estimate)[1]

    def _measured_delay(self) -> float | None:
        if (by_multiple := self._water.delay_by_multiple()) is not None:
            return by_multiple
        by_depth = self._water.delay_by_depth()
        return by_depth if by_depth is not None and -self._period < by_depth < LATEST * self._period else None

    def on_sea_floor(self, estimate: WaveletEstimate) -> WaveletEstimate:
        """The wavelet with the sign that fits the sea floor, and the time zero that its multiple gives."""
        estimate = max(
            estimate, replace(estimate, pulse=-estimate.pulse), key=lambda each: self._match(each)[0]
        )
        if (measured := self._water.delay_by_multiple()) is None:
            return estimate
        return replace(
            estimate,
            pulse=estimate.pulse * self._delayed(measured - self.sea_floor_delay(estimate)),
            is_timed=True,
        )

    def _match(self, estimate: WaveletEstimate) -> tuple[float, float]:
        """The best correlation of a wavelet with the sea floor's reflection, and the delay that gives it."""
        passed, pulse = band_response(self._frequency, self._band), estimate.pulse
        if ghosts := estimate.ghosts:
            vertical = ghosts.response(self._frequency)
            pulse = pulse * ghosts.response(self._frequency, self._cosine) * vertical / (vertical**2 + 1e-3)
        seen, delays = (
            self._sea_floor.spectrum(self._frequency) * passed,
            np.arange(-2, 4, 1 / 64) * self._period,
        )
        fits = [likeness(pulse * passed, seen * self._delayed(delay)) for delay in delays]
        return max(fits), float(delays[np.argmax(fits)])

    def _integrated(self, spectrum: Array) -> Array:
        return np.asarray(spectrum / (2j * np.pi * np.maximum(self._frequency, self._band.low / 2)))

    def _delayed(self, seconds: float) -> Array:
        return np.asarray(np.exp(-2j * np.pi * self._frequency * seconds))

    def _lead(self, ghosts: Ghosts) -> float:
        """Seconds by which a reflection begins before its time from sea level."""
        return (ghosts.source_depth + ghosts.receiver_depth) / ghosts.velocity

    def ghosts(self, source: Array | None = None) -> Ghosts:
        """The tow depths, from the sea floor's spectrum, over that of the ``source`` if it is known."""
        amplitude = np.abs(self._sea_floor.spectrum(self._frequency))
        guide = amplitude if source is None else np.abs(source) * self._frequency
        highest = min(self._frequency[guide > _AUDIBLE * guide.max()].max(), 1.3 * self._band.high)
        inside = (self._frequency > self._band.peak / 2) & (self._frequency <= max(highest, self._band.peak))
        amplitude = amplitude[inside] / (1 if source is None else np.abs(source[inside]))
        found = fit_tow_depths(
            self._frequency[inside], amplitude + 1e-30, 3 if source is None else 1, self._stated, self._cosine
        )
        given = self._settings
        return Ghosts(
            given.gun_depth_m or found.source_depth,
            given.streamer_depth_m or found.receiver_depth,
            found.velocity,
        )

    def _split(self, wave: Arrival) -> tuple[Array, Array]:
        """A clean arrival as the filter that takes its bubble away, and the spectrum of the pulse left.

        The filter predicts each oscillation from the one before. So it also takes away the later ones,
        which the sea floor's reflection hides. Where the first is hidden too, the reflections give it.
        """
        since = (wave.lag.values - wave.peak(self._period)) / self._period
        strength = envelope(wave.values * ramp(since, since[-1] + 0.25, since[-1] - 0.25))
        is_bubble = (strength > np.maximum(np.roll(strength, 1), np.roll(strength, -1))) & (
            since > _BUBBLE_GAP
        )
        first = int(np.argmax(strength * is_bubble))
        if not is_bubble[first] or strength[first] < _FAINT_BUBBLE * strength.max():
            operator = np.ones(1) if since[-1] > _USUAL_BUBBLE else None
        else:
            operator = (
                self._bubble_operator(wave, since, since[first]) if since[first] < since[-1] - 0.75 else None
            )
        left = (
            wave
            if operator is None
            else Arrival(wave.lag, np.convolve(wave.values, operator)[: wave.lag.size])
        )
        pulse = left.pulse(self._period).spectrum(self._frequency)
        if operator is None:
            return self._statistical_debubble(), pulse
        return Arrival(Axis(0, wave.lag.step, len(operator)), operator).spectrum(self._frequency), pulse

    def _bubble_operator(self, wave: Arrival, since: Array, bubble: float) -> Array:
        """A prediction-error filter whose taps lie near multiples of the ``bubble``'s delay, in periods.

        ``since`` is each sample's time after the main pulse, in periods.
        """
        lags = np.arange(1, int(since[-1] * self._period / wave.lag.step))
        delay = lags * wave.lag.step / self._period
        freedom = ramp(np.abs(delay - bubble * np.maximum(np.rint(delay / bubble), 1)), _BUBBLE_REACH, 0)
        tail = since > bubble - _BUBBLE_REACH
        earlier = (
            np.array([np.r_[np.zeros(lag), wave.values[:-lag]][tail] for lag in lags]) * freedom[:, None]
        )
        damping = _BUBBLE_DAMPING * (wave.values @ wave.values) * np.eye(len(lags))
        return np.asarray(
            np.r_[1, -freedom * np.linalg.solve(earlier @ earlier.T + damping, earlier @ wave.values[tail])]
        )

    def _statistical_debubble(self) -> Array:
        """Predictive deconvolution of the whole line, after Peacock and Treitel (1969)."""
        step = self._water.time.step
        gap, last = (
            round(_BUBBLE_GAP * self._period / step),
            min(round(self._longest / step), len(self._correlation())),
        )
        if last <= gap:
            return np.ones(len(self._frequency), complex)
        operator = prediction_error_filter(self._correlation(), gap, last - gap, _WHITE_NOISE)
        return np.asarray(fft.rfft(operator, padded_size(self._water.time.size)))
