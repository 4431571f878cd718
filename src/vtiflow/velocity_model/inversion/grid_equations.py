"""The linearised equations that reflections, diffractions and wells give for a grid.

A time's derivatives are kept as the steps of its rays, each at the nearest point of a finer grid. So they
take memory in proportion to the number of picks, and the normal matrix is never formed.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from vtiflow._runtime import MEDIAN_TO_SIGMA, Array, batches, in_threads
from vtiflow.data import Axis, Diffractors, Well
from vtiflow.velocity_model.gridded import FIELDS, RAY_STEP, GriddedModel
from vtiflow.velocity_model.inversion.reflections import ReflectionFit, ReflectionPicks
from vtiflow.velocity_model.inversion.scatterers import LocatedDiffractor, locate_diffractors, trace_fan
from vtiflow.velocity_model.inversion.well_tie import CHECKSHOT_ERROR, TOP_ERROR, well_ties
from vtiflow.velocity_model.rays.paths import STEP_RECORD
from vtiflow.velocity_model.rays.shooting import Window
from vtiflow.velocity_model.splines import spline_basis

FINER = 3
"""The finer grid has this many points for each node, in both directions."""
STRAY_TIE = 3
"""A tie has half its weight when it misses by this many standard errors."""
MOST_DIFFRACTION_PICKS = 60
"""A diffractor's picks are thinned to this many, since they amount to only a few measurements."""
_FACETS_AT_ONCE = 200


class RayEquations(NamedTuple):
    """Equations ``Σ rows[field] · change[field] = residual`` on the finer grid, already weighted."""

    rows: list[sparse.csr_array]
    """By field. Under a vertical axis, rays get no rows for δ, which they can hardly tell from a depth."""
    residual: Array
    free: sparse.csr_array
    """``[pattern, row]``: what other unknowns explain of the residual, such as the facets' depths."""


def fine_axes(model: GriddedModel) -> tuple[Axis, Axis]:
    """The finer grid's points along the line and in depth."""
    across, down = (
        Axis(a.start, a.step / FINER, FINER * (a.size - 1) + 1) for a in (model.across, model.down)
    )
    return across, down


def ray_window(model: GriddedModel, reach: float) -> Window:
    """Room for the steps of two rays that surface within ``reach`` metres of their start."""
    steps = 2 * (int((model.z.end + reach) / (RAY_STEP * model.down.step)) + 2 * len(model.names) + 2)
    return Window(0, 1 + STEP_RECORD * steps)


def step_rows(
    model: GriddedModel, records: Array, factor: Array, sees_delta: bool = False
) -> list[sparse.csr_array]:
    """Rays' ``records`` of their steps, each times its ``factor``, as a matrix for each field."""
    count, steps = records[:, 0].astype(np.int32), records[:, 1:].reshape(len(records), -1, STEP_RECORD)
    x, z, *values = steps[np.arange(steps.shape[1]) < count[:, None]].T
    across, down = fine_axes(model)
    points = (across.nearest(x) * down.size + down.nearest(z)).astype(np.int32)
    starts, shape = np.r_[0, np.cumsum(count)].astype(np.int32), (len(records), across.size * down.size)
    factor = np.repeat(factor, count)
    rows = [sparse.csr_array(((v * factor).astype(np.float32), points, starts), shape) for v in values]
    return rows if sees_delta else [*rows[:2], sparse.csr_array(shape, dtype=np.float32)]


def reflection_equations(
    model: GriddedModel, picks: ReflectionPicks, fit: ReflectionFit, weight: Array, sees_delta: bool = False
) -> list[RayEquations]:
    """The picks' equations. Each facet's depth is free."""
    used = (weight > 0) & ((weight > 0).sum(1, keepdims=True) > 1)
    offsets = np.where(used, picks.right - picks.left, np.nan)
    tracer, window = model.ray_tracer(), ray_window(model, float(np.nanmax(offsets, initial=0)))
    moveout, live = fit.moveout(weight), np.flatnonzero(used.any(1))

    def equations(part: slice) -> RayEquations:
        rows = live[part]
        own = used[rows]
        _, records = tracer.with_derivatives(
            fit.facets.take(rows), offsets[rows], window, fit.rays.angle[rows]
        )
        root = np.sqrt(weight[rows][own])
        deeper = np.where(own, np.sqrt(weight[rows]) * fit.rays.by_depth[rows], 0)
        deeper /= np.linalg.norm(deeper, axis=1, keepdims=True)
        free = sparse.csr_array((deeper[own], np.arange(len(root)), np.r_[0, np.cumsum(own.sum(1))]))
        return RayEquations(step_rows(model, records[own], root, sees_delta), moveout[rows][own] * root, free)

    return list(in_threads(equations, batches(len(live), _FACETS_AT_ONCE)))


def diffraction_equations(model: GriddedModel, diffractors: Diffractors, error: float) -> list[RayEquations]:
    """The diffraction picks' equations. Each diffractor's place and wavelet delay are free.

    ``error`` is the least standard error of a pick, in seconds.
    """
    tracer, found = model.ray_tracer(), []
    for whole in locate_diffractors(model, diffractors):
        if not len(whole.weight):
            continue
        kept = slice(None, None, -(-len(whole.weight) // MOST_DIFFRACTION_PICKS))
        point = LocatedDiffractor(
            whole.x, whole.z, whole.stations[:, kept], *(part[kept] for part in whole[3:])
        )
        window = ray_window(model, float(np.abs(point.stations - point.x).max()))
        fan = trace_fan(model, tracer, point.x, point.z, point.stations, window)
        root, free = point.weighted(model.scale, error)
        mixing = sparse.csr_array((fan.mixing * root[:, None]).astype(np.float32))
        rows = [mixing @ rays for rays in step_rows(model, fan.rows, np.ones(len(fan.rows)))]
        found.append(RayEquations(rows, point.residual * root, sparse.csr_array(free)))
    return found


class WellTimes(NamedTuple):
    """Drilled depths below the datum, with the two-way vertical times that the model must take to them."""

    x: Array
    depth: Array
    time: Array
    error: Array
    """In seconds."""

    def residual(self, model: GriddedModel) -> Array:
        """The well's times less the model's, in seconds."""
        return np.asarray(self.time - model.time_at(self.x, self.depth))

    def weight(self, model: GriddedModel) -> Array:
        """One over each time's variance, scaled to the scatter in ``model`` and reduced for outliers."""
        size = np.abs(self.residual(model)) / self.error
        scale = max(MEDIAN_TO_SIGMA * float(np.median(size)), 1.0) if len(size) else 1.0
        return np.asarray((scale * self.error) ** -2.0 / (1 + (size / scale / STRAY_TIE) ** 2))


def well_times(model: GriddedModel, wells: Sequence[Well], datum: float) -> WellTimes:
    """The check shots, and the tops that bear an interface's name, which take that interface's time."""
    found = [np.empty((4, 0))]
    for well in wells:
        ties = well_ties(model, well, datum)
        error = np.array([TOP_ERROR if label else CHECKSHOT_ERROR for label in ties.labels])
        time = model.time_at(ties.x, ties.modelled)
        found.append(np.array([ties.x, ties.drilled, time, 2 * error * model.scale.period])[:, ties.inside])
    return WellTimes(*np.hstack(found))


def well_equations(model: GriddedModel, times: WellTimes, weight: Array) -> RayEquations:
    """The equations of vertical rays down to the drilled depths."""
    places, which = np.unique(model.x.nearest(times.x), return_inverse=True)
    columns = [model.rock(model.x[n : n + 1]) for n in places]
    vp0, delta = (np.array([getattr(each, name)[0] for each in columns])[which] for name in ("vp0", "delta"))
    z, top = model.z.values, model.bounds(times.x)[int(model.water)]
    edges = np.clip(np.r_[z - model.z.step / 2, np.inf], top[:, None], np.maximum(times.depth, top)[:, None])
    spent = 2 * np.diff(edges) / vp0
    steps = np.stack(np.broadcast_arrays(times.x[:, None], z, -spent, 0.0, spent / (1 + 2 * delta)), axis=-1)
    records = np.column_stack([np.full(len(top), len(z)), steps.reshape(len(top), -1)])
    root = np.sqrt(weight)
    return RayEquations(
        step_rows(model, records, root, sees_delta=True),
        times.residual(model) * root,
        sparse.csr_array((0, len(top))),
    )


class GridEquations:
    """All the equations, as a linear map from changes of ``[field, node]`` to weighted times."""

    def __init__(self, model: GriddedModel, parts: list[RayEquations]) -> None:
        self._across, self._down = (
            spline_basis(nodes, fine.values).astype(np.float32)
            for nodes, fine in zip((model.across, model.down), fine_axes(model), strict=True)
        )
        self._free = sparse.block_diag([part.free for part in parts], format="csr")
        self._rows = [
            sparse.vstack([part.rows[k] for part in parts], format="csr") for k in range(len(FIELDS))
        ]
        self.residual = self._projected(np.concatenate([part.residual for part in parts]))

    def _projected(self, times: Array) -> Array:
        return np.asarray(times - self._free.T @ (self._free @ times))

    def times(self, change: Array) -> Array:
        """The weighted change of every time."""
        grids = change.astype(np.float32).reshape(len(FIELDS), self._across.shape[1], -1)
        fine = ((self._across @ (self._down @ grid.T).T).ravel() for grid in grids)
        return self._projected(
            np.sum([rows @ field for rows, field in zip(self._rows, fine, strict=True)], 0)
        )

    def back(self, times: Array) -> Array:
        """The adjoint of ``times``."""
        left = self._projected(times).astype(np.float32)
        fine = ((rows.T @ left).reshape(self._across.shape[0], -1) for rows in self._rows)
        return np.array([(self._down.T @ (self._across.T @ field).T).T.ravel() for field in fine], float)
