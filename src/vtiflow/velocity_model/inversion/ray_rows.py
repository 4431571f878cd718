"""From the derivatives that the ray tracer gives to equations, for the layers and for the splines.

For the splines, a time's derivatives are kept as the steps of its rays, each at the nearest point of a finer
grid. So they take memory in proportion to the number of picks, and their normal matrix is never formed.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from vtiflow._runtime import Array
from vtiflow.data import Axis
from vtiflow.velocity_model.gridded import FIELDS, GriddedModel
from vtiflow.velocity_model.inversion.equations import EquationBlock
from vtiflow.velocity_model.layered import LayeredModel
from vtiflow.velocity_model.rays.paths import KINDS, STEP_RECORD
from vtiflow.velocity_model.rays.shooting import Window
from vtiflow.velocity_model.splines import spline_basis

FINER = 3
"""The finer grid has this many points for each node, in both directions."""


def _fine_axes(model: GriddedModel) -> list[Axis]:
    return [Axis(a.start, a.step / FINER, FINER * (a.size - 1) + 1) for a in (model.across, model.down)]


def block_of(
    model: LayeredModel,
    window: Window,
    derivatives: Array,
    weighting: sparse.csr_array,
    residual: Array,
    free: sparse.csr_array | None = None,
) -> EquationBlock:
    """The equations ``weighting @ derivatives[ray, column]``, whose weighted ``residual`` is given."""
    free = sparse.csr_array((0, len(residual))) if free is None else free
    rows, splines = sparse.csr_array(weighting @ derivatives[:, : window.columns]), None
    if isinstance(model, GriddedModel):
        count = derivatives[:, window.columns].astype(np.int32)
        steps = derivatives[:, window.columns + 1 :].reshape(
            len(count), window.room // STEP_RECORD, STEP_RECORD
        )
        steps, (across, down) = steps[np.arange(steps.shape[1]) < count[:, None]], _fine_axes(model)
        columns = across.nearest(steps[:, 0]) * len(FIELDS) * down.size + down.nearest(steps[:, 1])
        columns = (columns[:, None] + down.size * np.arange(len(FIELDS))).astype(np.int32)
        starts = (len(FIELDS) * np.r_[0, np.cumsum(count)]).astype(np.int32)
        shape = len(count), across.size * len(FIELDS) * down.size
        by_ray = sparse.csr_array((steps[:, 2:].ravel(), columns.ravel(), starts), shape)
        splines = (weighting @ by_ray).astype(np.float32)
        splines.indices, splines.indptr = splines.indices.astype(np.int32), splines.indptr.astype(np.int32)
    first = window.first_node * len(model.reference) * KINDS
    return EquationBlock(first, rows, residual - free.T @ (free @ residual), splines, free)


def layer_matrix(blocks: Sequence[EquationBlock], size: int) -> sparse.csr_array:
    """The layers' columns of all the ``blocks``, of which there are ``size``."""
    parts = [sparse.csr_array((0, size))]
    for first, own, *_ in blocks:
        parts.append(sparse.csr_array((own.data, own.indices + int(first), own.indptr), (own.shape[0], size)))
    return sparse.vstack(parts, format="csr")


class SplineRows:
    """The splines' columns of some blocks, as a map from changes of ``[field, node]`` to weighted times."""

    def __init__(self, model: GriddedModel, blocks: Sequence[EquationBlock]) -> None:
        across, down = _fine_axes(model)
        self._across = spline_basis(model.across, across.values).astype(np.float32)
        self._down = spline_basis(model.down, down.values).toarray().astype(np.float32)
        none = sparse.csr_array((0, across.size * len(FIELDS) * down.size), dtype=np.float32)
        self._rows = sparse.vstack([none, *(block.splines for block in blocks)], format="csr")

    def times(self, change: Array) -> Array:
        """The weighted change of every time."""
        across, down = self._across.shape[1], self._down.shape[1]
        grid = change.astype(np.float32).reshape(len(FIELDS), across, down).swapaxes(0, 1).reshape(-1, down)
        return np.asarray(self._rows @ (self._across @ (grid @ self._down.T).reshape(across, -1)).ravel())

    def back(self, times: Array) -> Array:
        """The adjoint of ``times``."""
        fine = (self._rows.T @ times.astype(np.float32)).reshape(self._across.shape[0], -1)
        grid = (self._across.T @ fine).reshape(-1, len(self._down)) @ self._down
        by_field = grid.reshape(self._across.shape[1], len(FIELDS), -1).swapaxes(0, 1)
        return np.asarray(by_field.reshape(len(FIELDS), -1), float)
