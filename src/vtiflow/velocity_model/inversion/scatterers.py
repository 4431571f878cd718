"""Diffractors in the depth model: where they lie, and the equations that their picks give."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from vtiflow._runtime import Array
from vtiflow.data import Diffractors, Scale, surface_static
from vtiflow.velocity_model.inversion.equations import EquationBlock
from vtiflow.velocity_model.inversion.ray_rows import block_of
from vtiflow.velocity_model.layered import LayeredModel
from vtiflow.velocity_model.rays.shooting import NO_DERIVATIVES, LayeredRays, Window

ANGLES = np.radians(np.linspace(-78, 78, 105))
"""The fan of rays from a diffractor. They are 1.5° apart, so that times can be interpolated between them."""
FEWEST_PICKS = 8
"""A diffractor's place and delay take up three picks. With fewer than this, too little is left to say
more.
"""
INDEPENDENT_PICKS = 6
"""How many independent measurements all the picks of one diffractor amount to."""
MOST_PICKS = 60
"""A diffractor's picks are thinned to this many for its equations."""
STRAY_MEDIANS, LEAST_SPREAD = 4, 1 / 500
"""A pick has half its weight at this many median deviations, plus this many periods in case they are
exact.
"""
SETTLED, LARGEST_MOVE = 1 / 200, 1 / 5
"""The search ends at a move of this many wavelengths. No move exceeds this share of the diffractor's
depth.
"""
PLACE_ERROR = 100
"""In wavelengths. It leaves a diffractor's place free."""
DELAY_ERROR = 1 / 8
"""In periods. An edge turns the phase of its diffraction, so all its picks may be early or late by
this much.
"""


class LocatedDiffractor(NamedTuple):
    """A diffractor placed in a model, with the picks that its rays reach."""

    x: float
    z: float
    stations: Array
    """``[source or receiver, pick]``."""
    by_position: Array
    """``[pick, (x, z)]``: the times' derivatives."""
    residual: Array
    weight: Array

    @property
    def misfit(self) -> float:
        """The rms residual in seconds; NaN without picks."""
        return np.sqrt(np.average(self.residual**2, weights=self.weight)) if len(self.weight) else np.nan

    def weighted(self, scale: Scale, error: float) -> tuple[Array, Array]:
        """One over each pick's error, and the patterns ``[3, pick]`` that the place and the delay explain.

        ``error`` is the least standard error of a pick, in seconds. Weighted residuals r leave r − FᵀFr,
        where F holds the patterns.
        """
        root = np.sqrt(self.weight / self.weight.sum() * INDEPENDENT_PICKS) / np.hypot(error, self.misfit)
        free = np.column_stack([self.by_position, np.ones(len(root))]) * root[:, None]
        expected = np.array([PLACE_ERROR * scale.wavelength] * 2 + [DELAY_ERROR * scale.period])
        return root, np.linalg.solve(np.linalg.cholesky(free.T @ free + np.diag(expected**-2)), free.T)


class Fan(NamedTuple):
    """The rays from a diffractor, and how the legs to its stations are interpolated between them."""

    legs: Array
    """``[pick, 3]``: the time by way of the diffractor and its derivatives by x and z; NaN if not reached."""
    mixing: Array
    """``[pick, ray]``: the share of each ray in the pick's two legs."""
    rows: Array
    """What the tracer gives for the derivatives of each ray."""


def trace_fan(
    model: LayeredModel, tracer: LayeredRays, x: float, z: float, stations: Array, window: Window
) -> Fan:
    """Trace rays from the point (x, z) to ``stations[source or receiver, pick]``, all in metres."""
    layer = int((model.bounds(np.array([x]))[1:-1] < z).sum())
    (end, time, slowness, px, pz), rows = tracer.radiate(x, z, layer, ANGLES, window)
    # Keep the branch that spreads steadily from the vertical ray.
    centre, end = len(ANGLES) // 2, np.where(np.isfinite(time), end, np.nan)
    outermost = np.r_[np.fmin.accumulate(end[:centre][::-1])[::-1], np.fmax.accumulate(end[centre:])]
    kept = np.flatnonzero(end == outermost)
    kept = kept[np.unique(end[kept], return_index=True)[1]]
    mixing = np.zeros((stations.shape[1], len(ANGLES)))
    if len(kept) < 2:
        return Fan(np.full((len(mixing), 3), np.nan), mixing, rows)
    after = np.clip(np.searchsorted(end[kept], stations), 1, len(kept) - 1)
    a, b = kept[after - 1], kept[after]
    gap = end[b] - end[a]
    u = (stations - end[a]) / gap
    for rays, share in ((a, 1 - u), (b, u)):
        np.add.at(mixing, (np.arange(len(mixing)), rays), share)
    legs = mixing[:, kept] @ np.column_stack([time, -px, -pz])[kept]
    legs[:, 0] -= (u * (1 - u) * gap * (slowness[b] - slowness[a]) / 2).sum(0)
    legs[~((u >= 0) & (u <= 1) & (gap < z / 2)).all(0)] = np.nan
    return Fan(legs, mixing, rows)


def locate_diffractors(model: LayeredModel, diffractors: Diffractors) -> list[LocatedDiffractor]:
    """Place each diffractor in depth, at the point of ``model`` where its picks fit best.

    One with too few picks is placed at the depth of its vertical time.
    """
    tracer, picks, found = model.ray_tracer(), diffractors.picks, []
    for n, place in enumerate(np.c_[diffractors.x, model.depth_at(diffractors.x, diffractors.time)]):
        own = (picks.diffractor == n) & (picks.weight > 0)
        stations = np.array([picks.source_x[own], picks.receiver_x[own]])
        time = picks.time[own] + surface_static(model.ground, stations[0], stations[1], stations.mean(0))
        scatterer = LocatedDiffractor(
            place[0], place[1], stations[:, :0], np.zeros((0, 2)), *np.zeros((2, 0))
        )
        for _ in range(4):
            legs = trace_fan(model, tracer, place[0], place[1], stations, NO_DERIVATIVES).legs
            reached = np.isfinite(legs[:, 0])
            if reached.sum() < FEWEST_PICKS:
                break
            residual, by_position = (time - legs[:, 0])[reached], legs[reached, 1:]
            spread = np.abs(residual - np.median(residual))
            usual = STRAY_MEDIANS * np.median(spread) + LEAST_SPREAD * model.scale.period
            weight = picks.weight[own][reached] / (1 + (spread / usual) ** 2)
            scatterer = LocatedDiffractor(
                place[0], place[1], stations[:, reached], by_position, residual, weight
            )
            root = np.sqrt(weight)
            step = np.linalg.lstsq(by_position * root[:, None], residual * root, rcond=1e-3)[0]
            if np.abs(step).max() < SETTLED * model.scale.wavelength:
                break
            place = place + np.clip(step, -LARGEST_MOVE * place[1], LARGEST_MOVE * place[1])
        found.append(scatterer)
    return found


def diffraction_blocks(
    model: LayeredModel, scatterers: list[LocatedDiffractor], error: float
) -> Iterator[EquationBlock]:
    """The picks' equations, with each diffractor's place and its wavelet's delay projected out.

    ``error`` is the least standard error of a pick, in seconds.
    """
    tracer = model.ray_tracer()
    for point in scatterers:
        if not len(point.weight):
            continue
        window = model.window(min(point.stations.min(), point.x), max(point.stations.max(), point.x))
        kept = slice(None, None, -(-len(point.weight) // MOST_PICKS))
        few = LocatedDiffractor(
            point.x, point.z, point.stations[:, kept], *(part[kept] for part in point[3:])
        )
        fan = trace_fan(model, tracer, few.x, few.z, few.stations, window)
        root, free = few.weighted(model.scale, error)
        mixing = sparse.csr_array(fan.mixing * root[:, None])
        yield block_of(model, window, fan.rows, mixing, few.residual * root, sparse.csr_array(free))


def diffraction_cost(scatterers: list[LocatedDiffractor], error: float) -> float:
    """The cost whose gradient those equations give, since the picks' errors follow their misfits."""
    misfits = np.nan_to_num([point.misfit for point in scatterers])
    return float(INDEPENDENT_PICKS * np.log1p((misfits / error) ** 2).sum())
