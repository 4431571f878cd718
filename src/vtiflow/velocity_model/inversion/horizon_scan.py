"""Semblance of CMP gathers along a horizon's ray-traced times, for trial models."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d

from vtiflow._runtime import Array
from vtiflow.data import Axis, Line, surface_static
from vtiflow.signal import interpolate, peak_position, semblance
from vtiflow.velocity_model.depth_model import DepthModel
from vtiflow.velocity_model.inversion.interfaces import NormalRays

RAYS = 12
"""Rays are traced to this many offsets. t² is nearly linear in offset², so the rest are interpolated."""
WINDOW = np.linspace(-0.4, 0.4, 9)
"""Where each trace is sampled around the predicted time, in dominant periods."""
FEWEST_TRACES = 4
"""Noise gives a high semblance by chance on fewer traces than this."""
SUPERGATHER_CMPS = 2
"""A supergather takes in this many CMPs on either side, to fill in the offsets that one CMP lacks."""
PANEL_SMOOTHING = 0.7
"""In samples along the line. It steadies the semblance peak without hiding a real change."""


@dataclass(frozen=True)
class HorizonScan:
    """A horizon velocity analysis: semblance along the base of one layer, for trial values of one parameter.

    Parameters
    ----------
    x : where it was measured, in metres along the line.
    trials : the values tried, which are multiples of the layer's velocity or values of ε.
    semblance : ``[x, trial]``, from 0 to 1.
    """

    layer: str
    x: Axis
    trials: Array
    semblance: Array

    def best(self) -> tuple[Array, Array]:
        """The best trial at each x, and a weight: how far its semblance stands above the rest."""
        smooth = gaussian_filter1d(self.semblance, PANEL_SMOOTHING, axis=0, mode="nearest")
        value = np.interp(peak_position(smooth), np.arange(len(self.trials)), self.trials)
        return value, smooth.max(1) - np.maximum(smooth[:, 0], smooth[:, -1])


def scan_horizon(
    line: Line,
    models: Iterable[DepthModel],
    rays: NormalRays,
    horizon: int,
    x: Axis,
    offset_to_depth: float,
) -> Array:
    """The semblance of CMP supergathers along one horizon's ray-traced times, as ``[x, model]``.

    Parameters
    ----------
    models : the trial models. Each map-migrates the horizon anew, and bends rays through all that is above
        it.
    rays, horizon : the zero-offset times of the horizons, and the index of the one to follow.
    x : where to measure, in metres along the line.
    offset_to_depth : the longest offset to use, as a multiple of the horizon's depth.
    """
    assert line.survey.band is not None
    trials, lags = list(models), WINDOW / line.survey.band.peak
    panel = np.zeros((x.size, len(trials)))
    for n, _, aligned in flattened_gathers(line, trials, rays, horizon, x, offset_to_depth, lags):
        live = aligned.any(-1).sum(-1)
        share = np.where(live >= FEWEST_TRACES, np.sqrt(live / max(live.max(), 1)), 0)
        panel[n] = share * semblance(aligned, len(lags))[:, len(lags) // 2]
    return panel


def flattened_gathers(
    line: Line,
    models: Iterable[DepthModel],
    rays: NormalRays,
    horizon: int,
    x: Axis,
    offset_to_depth: float,
    lags: Array,
) -> Iterator[tuple[int, Array, Array]]:
    """For each ``x`` that has traces enough: its index, their offsets, and their samples about a horizon.

    The samples are ``[model, trace, lag]``, at ``lags`` in seconds after the ray-traced time, and each trace
    is scaled to one size. The other parameters are those of ``scan_horizon``.
    """
    column = line.survey.x.nearest(x.values)
    at, time, slope = (part[horizon, column] for part in (rays.x, rays.time, rays.slope))
    curves, offsets = [], None
    for model in models:
        if offsets is None:
            depth = model.depth[horizon, column] - line.survey.surface_at(x.values)
            reach = np.minimum(offset_to_depth * depth, line.survey.max_offset)
            offsets = np.outer(np.maximum(reach, model.x.step / 10), np.linspace(0, 1, RAYS))
        tracer = model.ray_tracer()
        pairs = tracer.reflect(tracer.map_migrate(at, time, slope, np.full(x.size, horizon)), offsets)
        left, right = at[:, None] - offsets / 2, at[:, None] + offsets / 2
        curve = pairs.time + pairs.left_slowness * (left - pairs.left)
        curve += pairs.right_slowness * (right - pairs.right)
        curves.append(curve - surface_static(line.survey.ground, left, right, at[:, None]))
    assert offsets is not None
    for n in np.flatnonzero(np.isfinite(at)):
        centre = int(line.survey.x.nearest(at[n]))
        rows = line.rows(centre - SUPERGATHER_CMPS, centre + SUPERGATHER_CMPS)
        headers = line.headers[rows]
        used = np.abs(headers.offset) <= offsets[n, -1]
        if used.sum() < FEWEST_TRACES:
            continue
        headers = headers[used]
        times = np.sqrt([np.interp(headers.offset**2, offsets[n] ** 2, curve[n] ** 2) for curve in curves])
        times += slope[n] * (headers.midpoint - at[n])
        aligned = interpolate(line.traces[rows][used], line.time, times[..., None] + lags)
        aligned /= np.sqrt((aligned**2).mean(-1, keepdims=True)) + 1e-30
        yield int(n), headers.offset, aligned
