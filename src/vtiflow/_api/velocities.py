"""Velocity analysis: the semblance spectrum, the moveout correction and Dix's interval velocities."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from vtiflow._api.arguments import instance, number, vectors
from vtiflow._api.labelled import Labelled, axes_for
from vtiflow._api.lines import SeismicLine, bin_of, on_disk, velocity_field
from vtiflow._runtime import Array, InputError, between
from vtiflow.data import Headers, Line, TimeVelocities
from vtiflow.io import SLOWEST_SOIL
from vtiflow.medium import interval_parameters
from vtiflow.processing import has_offsets, sample_rows
from vtiflow.processing.velocity_analysis import Scanner, supergather, trace_arrivals
from vtiflow.signal import estimate_band, nmo as flatten

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_LEAST_ETA = -0.5
"""At this η the horizontal velocity, Vnmo·√(1 + 2η), is zero."""


class VelocitySpectrum(Labelled):
    """Semblance against stacking velocity and zero-offset time at one CDP."""

    def __init__(self, values: Array, velocity: Array, time: Array, title: str) -> None:
        self._values, self._velocity, self._time, self._title = values, velocity, time, title

    @property
    def values(self) -> Array:
        """The semblance from 0 to 1, as ``[velocity, time]``."""
        return self._values

    @property
    def velocity(self) -> Array:
        """The trial velocities, in m/s."""
        return self._velocity

    @property
    def time(self) -> Array:
        """The zero-offset two-way times, in seconds."""
        return self._time

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw on ``ax`` or a new figure, with time downward and weak peaks raised, and return the axes."""
        from vtiflow.report import SEMBLANCE_COLOURS, relative_semblance

        ax, scaled = axes_for(ax, (6.0, 6.0)), relative_semblance(self.values)
        mesh = ax.pcolormesh(
            self.velocity, self.time, scaled.T, cmap=SEMBLANCE_COLOURS, vmin=0, vmax=1, shading="nearest"
        )
        ax.set(xlabel="Stacking velocity (m/s)", ylabel="Two-way time (s)", title=self._title)
        ax.set_ylim(self.time[-1], self.time[0])
        ax.figure.colorbar(mesh, ax=ax, label="Semblance / peak nearby", pad=0.01)
        return ax

    def _labelled(self) -> tuple[Array, dict[str, Array]]:
        return self.values, {"velocity_m_s": self.velocity, "time_s": self.time}


def semblance(line: SeismicLine, cdp: float, velocity: ArrayLike) -> VelocitySpectrum:
    """Compute the velocity spectrum of the supergather around a CDP, as a run's velocity analysis does.

    The traces are balanced and summed along hyperbolas. Offsets are used out to about 1.3 times the depth,
    beyond which moveout is no hyperbola.

    Args:
        line: The traces, with their moveout still in.
        cdp: The CDP number at the supergather's centre.
        velocity: The stacking velocities to try, in m/s, in increasing order.

    Returns:
        A ``VelocitySpectrum``.
    """
    traces = instance("line", line, SeismicLine, "read_line")._line
    (trials,) = vectors(velocity=velocity)
    _require_possible("velocity", trials)
    if (np.diff(trials) <= 0).any():
        raise InputError("velocity must be in increasing order, with no value twice.")
    if not has_offsets(traces):
        raise InputError("The line is a stack or has one offset, so it shows no moveout to analyse.")
    x = traces.survey.x.values[bin_of(traces, cdp)]
    band = traces.survey.band or estimate_band(traces.traces[sample_rows(traces)], traces.time)
    gather = supergather(replace(traces, survey=replace(traces.survey, band=band)), x)
    if len(gather.distance) < 2:
        raise InputError(f"There are fewer than two traces around CDP {cdp:g}. Choose one with more fold.")
    panel = Scanner(gather, traces.time, band).panel(trials)
    return VelocitySpectrum(panel.semblance, trials.copy(), panel.time.values, f"CDP {cdp:g}")


def nmo(
    line: SeismicLine,
    time: ArrayLike,
    vnmo: ArrayLike,
    *,
    eta: ArrayLike = 0.0,
    cdp: ArrayLike | None = None,
    max_stretch_percent: float | None = 40.0,
) -> SeismicLine:
    """Correct a line for normal moveout (NMO), so that reflections lie at their zero-offset times.

    The moveout is t² = t0² + x²/V² − 2ηx⁴ / (V²[t0²V² + (1 + 2η)x²]). Between picks, V and η are
    interpolated linearly, and beyond the first and last they stay level.

    Args:
        line: The traces to correct.
        time: The zero-offset two-way time of each pick, in seconds.
        vnmo: The stacking velocity of each pick, in m/s.
        eta: The effective η of each pick. Zero gives a hyperbola.
        cdp: The CDP number of each pick. By default the picks hold for the whole line.
        max_stretch_percent: Samples whose stretch t/t0 − 1 is greater are muted. None mutes nothing.

    Returns:
        A new ``SeismicLine`` with the same headers. Its ``stack()`` is the NMO stack.
    """
    traces = instance("line", line, SeismicLine, "read_line")._line
    picks = vectors(time=time, vnmo=vnmo, eta=eta, cdp=traces.survey.cdp[0] if cdp is None else cdp)
    velocities = _interpolated(traces, *picks)
    stretch = None
    if max_stretch_percent is not None:
        stretch = number("max_stretch_percent", max_stretch_percent, positive=True) / 100

    def corrected(block: Array, headers: Headers) -> Array:
        return flatten(block, traces.time, trace_arrivals(traces, headers, velocities), stretch)

    return SeismicLine(on_disk(lambda path: traces.map(path, corrected)), "Shot records after NMO")


def dix(time: ArrayLike, vnmo: ArrayLike, *, eta: ArrayLike = 0.0) -> "pd.DataFrame":
    """Convert stacking velocities to interval velocities by Dix's formula, for flat layers.

    Between picks 1 and 2, V² = (V2²t2 − V1²t1)/(t2 − t1). The interval η follows in the same way from
    V⁴(1 + 8η). In VTI rock the result is each layer's NMO velocity, which is Vp0·√(1 + 2δ).

    Args:
        time: The zero-offset two-way time at the base of each layer, in seconds, in increasing order.
        vnmo: The stacking velocity at each of those times, in m/s.
        eta: The effective η at each of those times.

    Returns:
        A ``pandas.DataFrame`` with a row for each layer, and the columns ``top_time_s``, ``base_time_s``,
        ``vnmo_m_s`` and ``eta``.
    """
    import pandas as pd

    bases, speeds, etas = vectors(time=time, vnmo=vnmo, eta=eta)
    _require_possible("vnmo", speeds, etas)
    tops = np.r_[0.0, bases[:-1]]
    if (bases <= tops).any():
        raise InputError("time must be positive and in increasing order, with no value twice.")
    interval, interval_eta = interval_parameters(bases, speeds, etas)
    for layer in np.flatnonzero(np.isnan(interval)):
        raise InputError(
            f"vnmo falls so fast from {tops[layer]:g} to {bases[layer]:g} s that the interval velocity is "
            "imaginary. One of the two picks may be on a multiple."
        )
    return pd.DataFrame({"top_time_s": tops, "base_time_s": bases, "vnmo_m_s": interval, "eta": interval_eta})


def _require_possible(name: str, velocity: Array, eta: Array | float = 0.0) -> None:
    if velocity.min() < SLOWEST_SOIL:
        raise InputError(f"{name} holds {velocity.min():g}, which is slower than any soil. Give it in m/s.")
    if np.min(eta) <= _LEAST_ETA:
        raise InputError(f"eta holds {np.min(eta):g}, but it must be greater than {_LEAST_ETA:g}.")


def _interpolated(line: Line, time: Array, vnmo: Array, eta: Array, cdp: Array) -> TimeVelocities:
    """The picks on the line's time axis, and on the coarsest run of bins that has every picked one."""
    _require_possible("vnmo", vnmo, eta)
    if time.min() < 0 or (len(time) > 1 and time[time > 0].min(initial=np.inf) > line.time.end):
        raise InputError(f"time must be in seconds, and the traces run from 0 to {line.time.end:g} s.")
    bins = np.array([bin_of(line, each) for each in cdp])
    picked = np.unique(bins)
    functions = []
    for rows in (np.flatnonzero(bins == each) for each in picked):
        rows = rows[np.argsort(time[rows])]
        if (np.diff(time[rows]) == 0).any():
            raise InputError("Two picks at one CDP have the same time. Give each pick's cdp, or drop one.")
        functions.append([np.interp(line.time.values, time[rows], field[rows]) for field in (vnmo, eta)])
    nodes = slice(picked[0], picked[-1] + 1, max(np.gcd.reduce(np.diff(picked)), 1))
    places = np.interp(np.arange(line.survey.x.size)[nodes], picked, np.arange(len(picked)))
    fields = between(np.array(functions, np.float32), places)
    return velocity_field(line.survey.x[nodes], line.time, fields[:, 0], fields[:, 1])
