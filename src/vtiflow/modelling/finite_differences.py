"""Shot records by finite differences: variable-density acoustic VTI or TTI, with a zero-phase source."""

import numpy as np

from vtiflow._runtime import Array
from vtiflow.data import Axis
from vtiflow.modelling.geology import Geology, Profile, along
from vtiflow.modelling.medium import gridded_medium
from vtiflow.modelling.wavelet import HIGHEST, wavelet_spectrum
from vtiflow.waves import (
    RIM,
    Propagator,
    clear_of_sources,
    injected_signal,
    record_transform,
    stepped_frequency,
)

_CLEARANCE = 4
"""Cells between the rim and the nearest source, receiver or interface."""
_LEAD_PERIODS = 4.0
"""The source starts this many dominant periods before time zero."""


class WaveModeller:
    """Call it with a source's x and its receivers' x, for their pressure traces.

    Sources and receivers stand within ``span``, on a ``surface`` whose depth is in metres. It does not
    reflect: the top layer continues above it. Each shot uses only the earth within ``margin`` metres of its
    spread. The default cell suits 18 Hz in water; scale it with the shortest wavelength. Spreading is
    cylindrical: a direct wave has amplitude 1/√t, as in ``RayModeller``. ``tow`` hangs the source and the
    receivers at those depths, in metres, under a sea surface, and leaves their ghosts in the traces.
    """

    def __init__(
        self,
        geology: Geology,
        time: Axis,
        peak_frequency: float,
        span: tuple[float, float],
        *,
        sea_surface: bool = False,
        tow: tuple[float, float] | None = None,
        cell: tuple[float, float] = (12.5, 10.0),
        margin: float = 600.0,
        surface: Profile = 0.0,
    ) -> None:
        dx, dz = cell
        self._sea_surface = sea_surface = sea_surface or tow is not None
        self._is_deghosted = sea_surface and tow is None
        self._pad = round(margin / dx) + _CLEARANCE + RIM
        first, last = round(span[0] / dx) - self._pad, round(span[1] / dx) + self._pad
        self._x = Axis(first * dx, dx, last - first + 1)
        self._surface, ground = surface, along(surface, self._x.values)
        deepest = max(
            [ground.max(), geology.slab_tops(self._x.values).max(), *(z for _, z in geology.diffractors)]
        )
        above = 0 if sea_surface else RIM + _CLEARANCE - int(np.floor(ground.min() / dz))
        self._z = Axis(-above * dz, dz, above + round(deepest / dz) + 2 * _CLEARANCE + RIM)
        # Pressure vanishes on a sea surface, so there the spread hangs one cell below it.
        self._tow = tow or (dz * sea_surface,) * 2
        self._medium = gridded_medium(geology, self._x, self._z)
        step = min(self._medium.longest_step(), 0.15 / (HIGHEST * peak_frequency))
        lead = _LEAD_PERIODS / peak_frequency
        self._steps = Axis(-lead, step, int((time.end + 1.6 * lead) / step))
        velocity = float(np.sqrt(self._medium.squared_speeds()[1][above + sea_surface]).mean())
        self._signature, self._playback = self._time_operators(time, peak_frequency, velocity)

    def _time_operators(self, time: Axis, peak: float, velocity: float) -> tuple[Array, Array]:
        """The source's time function, and the matrix that turns recorded steps into output samples."""
        steps = self._steps
        spacing = 1 / (2 * (steps.end - steps.start))
        omega = 2 * np.pi * np.arange(spacing / 2, 1.1 * HIGHEST * peak, spacing)
        elapsed = steps.values - steps.start
        # A line source radiates the half-derivative of its rate of injection.
        spectrum = wavelet_spectrum(omega / (2 * np.pi), peak) / np.sqrt(1j * omega)
        spectrum /= np.cos(stepped_frequency(omega, steps.step) * steps.step / 2)
        signature = injected_signal(steps, omega, spectrum) * 2 * spacing * np.sqrt(8 * np.pi)
        signature *= np.clip(elapsed * peak, 0, 1) * np.clip(
            (peak * -steps.start - steps.values * peak), 0, 1
        )
        gain = np.sin(np.pi / 2 * np.clip((1.1 - omega / (2 * np.pi * HIGHEST * peak)) / 0.1, 0, 1)) ** 2
        if self._is_deghosted:
            # Each of the two ghosts multiplies a vertical wave by 2i sin(ωΔz/V).
            ghosts, floor = (4 * np.sin(w * self._z.step / velocity) ** 2 for w in (omega, 1.2 * peak))
            gain *= -ghosts / (ghosts**2 + floor**2)
        fade = np.sin(np.pi / 2 * np.clip((steps.end - steps.values) * peak / 2, 0, 1)) ** 2
        analysis = record_transform(steps, omega) * fade
        synthesis = np.exp(1j * np.outer(time.values, omega)) * gain * 2 * spacing * steps.step
        return signature.astype(np.float32), (synthesis @ analysis).real.astype(np.float32)

    def __call__(self, source_x: float, receiver_x: Array) -> Array:
        x, z, places = self._x, self._z, np.append(receiver_x, source_x)
        first, last = x.nearest(places.min()) - self._pad, x.nearest(places.max()) + self._pad
        if first < 0 or last >= x.size:
            raise ValueError("sources and receivers must be in the span")
        depths = along(self._surface, places) + np.append(
            np.full(len(receiver_x), self._tow[1]), self._tow[0]
        )
        medium = self._medium.columns(slice(first, last + 1))
        cells = np.hypot((medium.x.values - source_x) / x.step, (z.values[:, None] - depths[-1]) / z.step)
        waves = Propagator(
            medium.made_elliptical(clear_of_sources(cells)), self._steps.step, sea_surface=self._sea_surface
        )
        waves.place((places[-1:], depths[-1:]), (places[:-1], depths[:-1]))
        buoyancy = self._medium.buoyancy[0, z.nearest(depths[-1]), x.nearest(source_x)]
        live = waves.live_cells(self._steps.size, source_x, depths.max())
        return np.ascontiguousarray(
            (self._playback @ waves.advance(buoyancy * self._signature[:, None], live)).T
        )
