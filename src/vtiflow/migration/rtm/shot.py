"""One shot's image."""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from vtiflow._runtime import Array
from vtiflow._runtime.lanes import aligned_zeros
from vtiflow.data import Axis, Band
from vtiflow.migration.rtm.correlation import correlate
from vtiflow.waves import (
    History,
    Medium,
    Points,
    Propagator,
    fade_in,
    snapshot_interval,
    true_frequency,
    unfolded,
)

_ROLL_OFF = 0.25
"""The top of the band fades over this share of the highest frequency, so that the wavelet does not ring."""
_LEAD = 1.5
"""The source starts this many times the inverse of that fade's width before time zero."""
_WIDEST_SHARE = 2.0
"""A receiver beside a gap stands for no more than this many of the usual intervals."""


@dataclass(frozen=True)
class Clock:
    """A shot's time steps, with a snapshot after ``every`` so many."""

    steps: Axis
    every: int
    band: Band

    @classmethod
    def of(cls, medium: Medium, time: Axis, band: Band) -> "Clock":
        interval, every = snapshot_interval(band.high, medium.longest_step())
        lead = _LEAD / (_ROLL_OFF * band.high)
        return cls(
            Axis(-lead, interval / every, every * int(np.ceil((time.end + lead) / interval))), every, band
        )

    def _frequencies(self) -> tuple[int, Array]:
        """A length of transform, and the true angular frequency of each of its terms in the band."""
        size, step = fft.next_fast_len(3 * self.steps.size // 2, real=True), self.steps.step
        omega = true_frequency(2 * np.pi * fft.rfftfreq(size, step), step)
        return size, omega[omega < 2 * np.pi * self.band.high]

    def _signals(self, spectra: Array) -> Array:
        """From ``[frequency, trace]`` to the middle of each step, with one integration down to the band's
        foot.
        """
        (size, omega), steps = self._frequencies(), self.steps
        integral = 1j * omega / (1j * omega + 2 * np.pi * self.band.low) ** 2
        shift = np.exp(1j * omega * steps.start + 1j * np.pi * np.arange(len(omega)) / size)
        shaped = spectra * (integral * shift / steps.step).astype(np.complex64)[:, None]
        return np.asarray(fft.irfft(shaped, size, axis=0)[: steps.size], np.float32)

    def source(self) -> Array:
        """A line source radiates the half-derivative of its signal, so that is undone here."""
        omega = self._frequencies()[1]
        spectrum = fade_in((1 - omega / (2 * np.pi * self.band.high)) / _ROLL_OFF).astype(np.complex64)
        spectrum[1:] /= np.sqrt(1j * omega[1:])
        signal = self._signals(spectrum[:, None])
        return np.asarray(signal * fade_in(2 - 2 * self.steps.values / self.steps.start)[:, None])

    def record(self, traces: Array, time: Axis, delays: Array) -> Array:
        """The ``traces``, each moved earlier by its delay in seconds."""
        omega = self._frequencies()[1]
        phase = np.outer(omega, time.values).astype(np.float32)
        ended = traces.T * (time.step * fade_in((time.end - time.values) * self.band.peak / 2))[:, None]
        spectra = np.cos(phase) @ ended - 1j * (np.sin(phase) @ ended)
        return self._signals((spectra * np.exp(1j * np.outer(omega, delays))).astype(np.complex64))


def _shares(x: Array) -> Array:
    """The length of the spread that each receiver stands for, in metres."""
    places, station, count = np.unique(x, return_inverse=True, return_counts=True)
    if len(places) < 2:
        return np.ones(len(x))
    gaps = np.diff(places)
    gaps = np.minimum(gaps, _WIDEST_SHARE * np.median(gaps))
    return np.asarray(((np.r_[0, gaps] + np.r_[gaps, 0]) / 2 / count)[station])


@dataclass(frozen=True)
class Record:
    """A shot's ``traces[receiver, sample]``, and the seconds of each one's delay that the medium lacks."""

    source: Points
    receivers: Points
    traces: Array
    time: Axis
    delays: Array


def image_shot(shot: Record, medium: Medium, band: Band) -> tuple[Array, Array]:
    """The zero-lag correlation (Claerbout, 1971) of a shot's two wavefields, and the energy of its source.

    Both are ``[z, x]``, and the correlation has two rows for each of the medium's. The source and the record
    are each integrated once, which the Laplacian of the correlation undoes (Zhang and Sun, 2009).
    """
    source, receivers = shot.source, shot.receivers
    clock = Clock.of(medium, shot.time, band)
    down, up = Propagator(medium, clock.steps.step), Propagator(medium, clock.steps.step)
    down.place(source)
    up.place(receivers)
    live = down.live_cells(clock.steps.size, source[0][0], max(source[1].max(), receivers[1].max()))
    # A row of points radiates V/2 times their signal for each metre, which these weights take out.
    speed = np.sqrt(medium.c33[medium.z.nearest(receivers[1]), medium.x.nearest(receivers[0])])
    weights = (2 * _shares(receivers[0]) / speed).astype(np.float32)
    record = clock.record(shot.traces * weights[:, None], shot.time, shot.delays)
    sums, every = aligned_zeros(3, *down.stress.shape), clock.every
    stops = range(clock.steps.size, 0, -every)
    history = History(down, clock.source(), live, every, down.stress)
    for stop, snapshot in zip(stops, history.backward(), strict=True):
        correlate(snapshot, up.stress, live[stop - 1], sums)
        up.advance(record[stop - every : stop][::-1], live[stop - every : stop][::-1])
    on_node, between, energy = (
        unfolded(part)[:, : medium.x.size] * every * clock.steps.step for part in sums
    )
    return np.stack([on_node, between], 1).reshape(-1, medium.x.size), energy
