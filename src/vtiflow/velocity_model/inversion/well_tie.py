"""Wells as data: the vertical times that check shots, tops and sonics give to drilled depths."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from vtiflow._runtime import MEDIAN_TO_SIGMA, Array
from vtiflow.data import Well, datum_static
from vtiflow.velocity_model.gridded import GriddedModel
from vtiflow.velocity_model.inversion.equations import EquationBlock
from vtiflow.velocity_model.inversion.ray_rows import block_of
from vtiflow.velocity_model.layered import LayeredModel
from vtiflow.velocity_model.rays.medium import SLOWEST
from vtiflow.velocity_model.rays.paths import BASE, DELTA, GRADIENT, KINDS, VNMO
from vtiflow.velocity_model.rays.shooting import Window
from vtiflow.wells import calibrate_well, time_to_sea_level

CHECKSHOT_ERROR = 0.0135
"""The error of a check shot's depth in the model, in wavelengths. It is 1.5 m on an oil-industry line."""
TOP_ERROR = 0.027
"""The same for a top. It is larger, because a top also carries the error of its horizon's pick."""
SONIC_STEP = 0.5
"""In wavelengths. A sonic gives the model a time this often, which is as fine as the splines are."""
_STRAY_TIE = 3
"""A tie has half its weight when it misses by this many standard errors."""


class Ties(NamedTuple):
    """A well's tops, then its check shots, beside the model. Depths are below the seismic datum."""

    labels: list[str]
    """The horizon's name, or empty for a check shot."""
    x: Array
    """Where the hole is along the line."""
    drilled: Array
    thickness: Array
    """``[tie, layer]``: how much of each layer the model has above the tie."""
    inside: Array
    """Whether the tie lies within the image, and below any weathering."""
    surface: Array

    @property
    def modelled(self) -> Array:
        return np.asarray(self.surface + self.thickness.sum(1))


def well_ties(model: LayeredModel, well: Well, datum: float) -> Ties:
    """Compare a well's drilled depths with the model, at the place where the hole is at each depth.

    A top is tied to the horizon of its name, and a check shot at its vertical time. ``datum`` is the
    elevation of the model's depth zero, in metres.
    """
    names = [name.casefold() for name in model.names]
    tops = {name: depth for name, depth in well.tops.items() if name.casefold() in names}
    drilled = np.r_[list(tops.values()), well.checkshot_depth]
    x = well.x_at(drilled)
    bounds = model.bounds(x).T
    at_tops = [bounds[tie, names.index(name.casefold()) + 1] for tie, name in enumerate(tops)]
    shallow = model.vnmo_in(0, np.array([well.x]), np.array(datum / 2))[0]
    time = 2 * (well.checkshot_time + time_to_sea_level(well, datum, shallow))
    time += datum_static(model.ground, well.x) - datum_static(model.ground, x[len(tops) :])
    depth = np.r_[at_tops, model.depth_at(x[len(tops) :], time)]
    thickness = np.clip(depth[:, None] - bounds[:, :-1], 0, np.diff(bounds))
    inside = (depth > (model.ground.base_at(x) if model.ground else 0)) & (depth <= bounds[:, -1])
    return Ties([*tops, *[""] * len(time)], x, drilled + datum, thickness, inside, bounds[:, 0])


class WellTimes(NamedTuple):
    """Drilled depths below the datum, with the two-way vertical times that the model must take to them."""

    x: Array
    depth: Array
    time: Array
    error: Array
    """In seconds."""
    is_sonic: bool = False
    """A sonic gives only the shape of the curve: it has no time zero, and reads faster than seismic waves."""

    def _free(self, root: Array) -> Array:
        """The weighted patterns that say nothing of the model, as orthonormal rows."""
        patterns = np.column_stack([root, root * self.time])[:, : 2 * self.is_sonic]
        return np.asarray(np.linalg.qr(patterns)[0].T)

    def residual(self, model: LayeredModel, weight: Array) -> Array:
        """The well's times less the model's, each times the root of its ``weight``."""
        root = np.sqrt(weight)
        left, free = root * (self.time - model.time_at(self.x, self.depth)), self._free(root)
        return np.asarray(left - free.T @ (free @ left))

    def weight(self, model: LayeredModel) -> Array:
        """One over each time's variance, reduced for outliers, and scaled to the scatter in ``model``.

        What a stretch of each layer would explain is no scatter, since δ is free to take it.
        """
        bounds, left = model.bounds(self.x), (self.time - model.time_at(self.x, self.depth)) / self.error
        above = np.clip(self.depth - bounds[:-1], 0, np.diff(bounds, axis=0))
        design, kept = (
            np.vstack([above, np.ones((int(self.is_sonic), len(left)))]).T / self.error[:, None],
            1 + 0 * left,
        )
        for _ in range(4):
            root = np.sqrt(kept)
            size = np.abs(left - design @ np.linalg.lstsq(design * root[:, None], left * root)[0])
            scale = max(MEDIAN_TO_SIGMA * float(np.median(size)), 1.0)
            kept = 1 / (1 + (size / scale / _STRAY_TIE) ** 2)
        return np.asarray(kept / (scale * self.error) ** 2)

    def block(self, model: LayeredModel, weight: Array) -> EquationBlock:
        """The equations of vertical rays down to the drilled depths."""
        window, root = model.window(self.x.min(), self.x.max()), np.sqrt(weight)
        window, rows = _vertical_rays(model, window, self.x, self.depth)
        weighting, free = sparse.diags_array(root, format="csr"), sparse.csr_array(self._free(root))
        return block_of(model, window, rows, weighting, self.residual(model, weight), free)


def well_times(model: LayeredModel, wells: Sequence[Well], datum: float, sonics: bool) -> list[WellTimes]:
    """Each well's check shots and named tops, which take their interface's time; and its sonic, if wanted."""
    found, error = [], 2 * CHECKSHOT_ERROR * model.scale.period
    for well in wells:
        ties = well_ties(model, well, datum)
        if ties.inside.any():
            errors = error * np.array([TOP_ERROR / CHECKSHOT_ERROR if label else 1 for label in ties.labels])
            parts = ties.x, ties.drilled, model.time_at(ties.x, ties.modelled), errors
            x, depth, time, errors = (part[ties.inside] for part in parts)
            found.append(WellTimes(x, depth, time, errors))
        logged = well.log_depth[np.isfinite(well.sonic_slowness)]
        if sonics and len(logged) > 1 and (curve := calibrate_well(well)):
            step, floor = (
                SONIC_STEP * model.scale.wavelength,
                model.bounds(np.array([well.x]))[int(model.water), 0],
            )
            top = max(floor, float(model.ground.base_at(well.x)) if model.ground else 0.0)
            depth = np.arange(max(logged[0], top - datum), min(logged[-1], model.z.end - datum), step)
            if len(depth) > 3:
                time = curve.two_way_time(depth, datum)
                found.append(WellTimes(well.x_at(depth), depth + datum, time, error + 0 * depth, True))
    return found


def _vertical_rays(model: LayeredModel, window: Window, x: Array, depth: Array) -> tuple[Window, Array]:
    """The derivatives of the two-way vertical time to each ``depth``, laid out as the ray tracer's are."""
    z, bounds, layers = model.z.values, model.bounds(x), len(model.reference)
    edges, by_layer = np.r_[-np.inf, z[1:] - model.z.step / 2, np.inf], np.zeros((len(x), layers, KINDS))
    vnmo, gradient, _, delta = model.fields(x)
    spent, by_delta = np.zeros((2, len(x), len(z)))
    added = (
        model.on_columns(model.grid[..., 2], x).T
        if isinstance(model, GriddedModel)
        else np.zeros((len(z), 1))
    )
    for layer in range(layers):
        top, square = bounds[layer], 1 + 2 * (delta[layer] + added)
        base, stretch = np.clip(depth, top, bounds[layer + 1]), 2 * np.sqrt(1 + 2 * delta[layer])
        cells = np.clip(edges[:, None], top, base)
        middle = (cells[1:] + cells[:-1]) / 2
        time = 2 * np.diff(cells, axis=0) * np.sqrt(square) / model.vnmo_in(layer, x, middle)
        below = middle - model.reference[layer]
        by_vnmo = -time / np.maximum(vnmo[layer] + gradient[layer] * below, SLOWEST * vnmo[layer])
        by_layer[:, layer, VNMO], by_layer[:, layer, GRADIENT] = by_vnmo.sum(0), (by_vnmo * below).sum(0)
        by_layer[:, layer, DELTA] = (time / square).sum(0)
        by_layer[:, layer, BASE] += (depth > bounds[layer + 1]) * stretch / model.vnmo_in(layer, x, base)
        if layer:
            by_layer[:, layer - 1, BASE] -= (depth > top) * stretch / model.vnmo_in(layer, x, top)
        if layer >= model.water:
            spent += time.T
            by_delta += (time / square).T
    nodes = model.nodes.values[window.first_node :][: window.columns // (layers * KINDS)]
    shares = np.maximum(1 - np.abs(np.clip(x, *nodes[[0, -1]])[:, None] - nodes) / model.nodes.step, 0)
    rows = (shares[..., None, None] * by_layer[:, None]).reshape(len(x), -1)
    if not window.room:
        return window, rows
    steps = np.stack(np.broadcast_arrays(x[:, None], z, -spent, 0.0, by_delta), axis=-1).reshape(len(x), -1)
    count = np.minimum(model.z.nearest(depth) + 1, len(z))
    return window._replace(room=1 + steps.shape[1]), np.column_stack([rows, count, steps])
