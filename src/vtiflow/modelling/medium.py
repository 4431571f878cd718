"""A geology on a finite-difference grid, with every interface in its true place between the nodes."""

import numpy as np

from vtiflow._runtime import Array
from vtiflow.data import Axis
from vtiflow.modelling.geology import Geology, along
from vtiflow.waves import Medium

_REACH = 4
"""Cells either side over which an interface is spread."""
_SUBCOLUMNS = 4
_DIFFRACTOR_RADIUS = 9.0
_DIFFRACTOR_EXCESS = 1.2
"""Density at a diffractor's centre exceeds its host's by this fraction; velocity is unchanged."""


def _low_pass(cells: Array) -> Array:
    """A windowed sinc that passes what the grid can hold."""
    weights = np.sinc(cells) * np.cos(np.pi / 2 * cells / _REACH) ** 2
    return np.asarray(weights / weights.sum())


def _layer_means(geology: Geology, x: Array, z: Axis, stagger: float) -> Array:
    """The five quantities that add across fine layering, low-passed vertically, as ``[5 + 2, x, z]``.

    They are 1/ρ, ρ, 1/C33, C13/C33 and C11 − C13²/C33 (Backus). ρ is taken ``stagger`` cells down.
    The last two are the cosine and the sine of twice the tilt.
    """
    cells = np.linspace(-_REACH, _REACH, 801)
    weights = _low_pass(cells)
    step = np.cumsum(weights) - weights / 2
    tops = geology.slab_tops(x)
    edges = np.vstack([np.full_like(x, -1e9), tops[1:], np.full_like(x, 1e9)])[..., None]
    means = np.zeros((7, len(x), z.size), np.float32)
    for slab, top, base in zip(geology.slabs, edges, edges[1:], strict=False):
        rows = slice(max(z.nearest(top.min()) - _REACH - 1, 0), z.nearest(base.max()) + _REACH + 1)
        depth = z.values[rows]
        on_node, half_down = (
            np.interp((at - top) / z.step, cells, step) - np.interp((at - base) / z.step, cells, step)
            for at in (depth, depth + stagger * z.step)
        )
        vp0, epsilon, delta = geology.layers[slab.layer].at(x[:, None], depth)
        if (epsilon < delta).any():
            raise ValueError(f"ε < δ in {geology.layers[slab.layer].name}: acoustic VTI waves would grow")
        c33 = slab.density * vp0**2
        means[0, :, rows] += on_node / slab.density
        means[1, :, rows] += half_down * slab.density
        means[2, :, rows] += on_node / c33
        means[3, :, rows] += on_node * np.sqrt(1 + 2 * delta)
        means[4, :, rows] += on_node * 2 * (epsilon - delta) * c33
        if not stagger:
            doubled = 2 * along(geology.layers[slab.layer].tilt, x)[:, None]
            means[5:, :, rows] += on_node * np.array([np.cos(doubled), np.sin(doubled)])
    return means


def gridded_medium(geology: Geology, x: Axis, z: Axis) -> Medium:
    """The ``geology`` on these nodes. It has a tilt only if some layer has."""
    stagger = 0.0 if any(along(layer.tilt, x.values).any() for layer in geology.layers) else 0.5
    reach = _REACH * _SUBCOLUMNS
    fine = x.start + x.step / _SUBCOLUMNS * np.arange(-reach, x.size * _SUBCOLUMNS + reach)
    layered = _layer_means(geology, fine, z, stagger)
    means = np.zeros((7, x.size, z.size), np.float32)
    for k, weight in enumerate(_low_pass(np.arange(-reach, reach + 1) / _SUBCOLUMNS).astype(np.float32)):
        means[0] += weight * layered[0, k + int(stagger * _SUBCOLUMNS) :: _SUBCOLUMNS][: x.size]
        means[1:] += weight * layered[1:, k::_SUBCOLUMNS][:, : x.size]

    def heavier(ahead: float, down: float) -> Array:
        factor = np.ones((x.size, z.size))
        for body_x, body_z in geology.diffractors:
            across = np.exp(-0.5 * ((x.values + ahead - body_x) / _DIFFRACTOR_RADIUS) ** 2)
            vertical = np.exp(-0.5 * ((z.values + down - body_z) / _DIFFRACTOR_RADIUS) ** 2)
            factor += _DIFFRACTOR_EXCESS * np.outer(across, vertical)
        return factor

    def on_grid(values: Array) -> Array:
        return np.ascontiguousarray(np.swapaxes(values, -1, -2), np.float32)

    lightness, density, compliance, coupling, anelliptic, cosine, sine = means
    buoyancy = np.array(
        [lightness / heavier(stagger * x.step, 0), 1 / (density * heavier(0, stagger * z.step))]
    )
    c33, tilt = (
        on_grid(heavier(0, 0) / compliance),
        None if stagger else on_grid(np.arctan2(sine, cosine) / 2),
    )
    return Medium(x, z, c33, on_grid(coupling), on_grid(anelliptic), on_grid(buoyancy), tilt)
