"""How unlike the recorded shots the modelled ones are in one band, and the gradient of that."""

from collections.abc import Sequence

import numpy as np

from vtiflow._runtime import Array, in_threads
from vtiflow.data import Line
from vtiflow.fwi.band import Passband
from vtiflow.fwi.medium import FASTER, MARGIN
from vtiflow.fwi.shots import Shot, unit
from vtiflow.migration import signal_band
from vtiflow.waves import RIM, History, Medium, Points, Propagator, in_strips, unfolded

BEYOND_SPREAD = 0.3
"""A shot is modelled this share of its spread's length past either end of that."""
_SOURCE_SHOTS, _SOURCE_PASSES = 4, 3
"""The wavelet is fitted to so many shots. Each pass scales their traces by the wavelet of the pass before."""
_ELLIPTICAL = 1e-4
"""Rock whose anelliptic stiffness is under this share of C33 stores no energy in it."""


class Misfit:
    """One less the mean correlation of modelled and recorded traces, so a trace's amplitude does not count.

    The source's wavelet is the least-squares one for the ``start`` (Pratt, 1999). It also takes up the
    difference of phase between a point source and a line source.

    Parameters
    ----------
    shots : the rows of each shot that is to count.
    start : a medium on the grid of those that are to be tried.
    highest : the top of the band, in hertz.
    tow : the depths of the source and the receivers under a sea surface, in metres. None puts both at depth
        zero, with no sea surface.
    """

    def __init__(
        self, line: Line, shots: list[Array], start: Medium, highest: float, tow: tuple[float, float] | None
    ) -> None:
        self._sea_surface, self._depths = tow is not None, tow or (0.0, 0.0)
        self.band = Passband(line.time, signal_band(line), highest, start.longest_step() / FASTER)
        self.shots = [Shot.of(line, rows, self.band) for rows in shots]
        self.wavelet = self._wavelet(start)
        self._playback = self.band.playback(self.wavelet)

    def _wavelet(self, medium: Medium) -> Array:
        count = min(_SOURCE_SHOTS, len(self.shots))
        shots = [self.shots[int((n + 0.5) * len(self.shots) / count)] for n in range(count)]
        lagged = list(in_threads(lambda shot: self.band.at_each_lag(self._records(shot, medium)), shots))
        wavelet = self.band.spike
        for _ in range(_SOURCE_PASSES):
            normal, right = np.zeros((len(wavelet),) * 2), np.zeros(len(wavelet))
            for shot, traces in zip(shots, lagged, strict=True):
                size = unit(shot.weights * np.tensordot(wavelet, traces, 1))[1]
                rows = (traces * (shot.weights / size)).reshape(len(wavelet), -1)
                normal, right = normal + rows @ rows.T, right + rows @ shot.recorded.ravel()
            wavelet = np.linalg.solve(normal + 1e-7 * normal.diagonal().mean() * np.eye(len(right)), right)
            wavelet /= np.abs(wavelet).max()
        return np.asarray(wavelet)

    def _columns(self, shot: Shot, medium: Medium) -> slice:
        ends = np.r_[shot.source, shot.receivers]
        reach = np.array([ends.min(), ends.max()]) + BEYOND_SPREAD * np.ptp(ends) * np.array([-1, 1])
        first, last = medium.x.nearest(reach)
        return slice(max(first - MARGIN, 0), last + MARGIN + 1)

    def _receivers(self, shot: Shot) -> Points:
        return shot.receivers, np.full(len(shot.receivers), self._depths[1])

    def _waves(self, shot: Shot, medium: Medium) -> tuple[Propagator, Array]:
        """The shot, ready to fire, and the cells that its wave can reach and come back from."""
        steps = self.band.steps
        waves = Propagator(
            medium.columns(self._columns(shot, medium)), steps.step, sea_surface=self._sea_surface
        )
        waves.place((np.array([shot.source]), np.array([self._depths[0]])), self._receivers(shot))
        return waves, waves.live_cells(steps.size, shot.source, max(self._depths))

    def _records(self, shot: Shot, medium: Medium) -> Array:
        waves, live = self._waves(shot, medium)
        return waves.advance(self.band.pulse, live)

    def modelled(self, shot: Shot, medium: Medium) -> Array:
        """The traces that are compared with ``shot.recorded``."""
        return unit(shot.weights * (self._playback @ self._records(shot, medium)))[0]

    def of_each_shot(self, medium: Medium) -> Array:
        """The misfit of each of the shots: 0 is a perfect match, and 1 is none."""
        fits = in_threads(
            lambda shot: np.sum(self.modelled(shot, medium) * shot.recorded, 0).mean(), self.shots
        )
        return 1 - np.array(list(fits), float)

    def _one(self, shot: Shot, medium: Medium) -> tuple[float, Array]:
        """The adjoint-state gradient (Tarantola, 1984): two wavefields' product with the compliance."""
        (down, live), band = self._waves(shot, medium), self.band
        history, rock = History(down, band.pulse, live, band.every, down.stresses), down.medium
        modelled, size = unit(shot.weights * (self._playback @ history.records))
        fit = np.sum(modelled * shot.recorded, axis=0)
        residual = shot.weights * (fit * modelled - shot.recorded) / (size * len(fit))
        scale = np.abs(residual).max() + 1e-300
        # The gradient needs the rate of the source's wavefield. Summing by parts moves that to the residual.
        residual = -np.diff(self._playback.T @ (residual / scale).astype(np.float32), axis=0, append=0)

        up = Propagator(rock, band.steps.step, sea_surface=self._sea_surface)
        up.place(self._receivers(shot))
        coupling = np.ascontiguousarray(in_strips(rock.coupling), np.float32)
        total, stop = np.zeros((2, *coupling.shape), np.float32), band.steps.size
        for first, (across, axial) in zip(range(stop - 1, -1, -band.every), history.backward(), strict=True):
            up.advance(residual[first:stop][::-1], live[first:stop][::-1])
            total[0] += (across - coupling * axial) * (up.stresses[0] - coupling * up.stress)
            total[1] += axial * up.stress
            stop = first
        across, axial = (unfolded(plane)[:, : rock.x.size].astype(float) for plane in total)
        anelliptic = np.where(rock.anelliptic > _ELLIPTICAL * rock.c33, rock.anelliptic, np.inf)
        across /= anelliptic
        products = np.array([axial / rock.c33 + across, across * rock.c33 / anelliptic])
        column, cell = np.arange(rock.x.size), rock.x.step * rock.z.step
        products *= np.minimum(column, column[::-1]) >= RIM
        return float(1 - fit.mean()), products * (2 * band.every * scale * cell / band.steps.step)

    def with_gradient(self, shots: Sequence[Shot], medium: Medium) -> tuple[float, Array]:
        """The mean misfit of some ``shots``, and its derivatives by ln V and by ε, as ``[2, z, x]``.

        Both are at a fixed density and δ. The second is zero in elliptical rock.
        """
        value, gradient = 0.0, np.zeros((2, *medium.c33.shape))
        for shot, (one, part) in zip(
            shots, in_threads(lambda shot: self._one(shot, medium), shots), strict=True
        ):
            value += one
            gradient[..., self._columns(shot, medium)] += part
        return value / len(shots), gradient / len(shots)
