"""One linear least-squares problem in two blocks of unknowns: the layers and the splines.

The layers are few, so they are eliminated exactly. What is left for the splines, if the model has any, is
solved by conjugate gradients, with their prior as the preconditioner. Nothing here knows what the equations
or the priors mean.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, cg

from vtiflow._runtime import Array
from vtiflow.velocity_model.gridded import GriddedModel
from vtiflow.velocity_model.inversion.equations import EquationBlock, NormalEquations, Penalty
from vtiflow.velocity_model.inversion.grid_prior import GridPrior
from vtiflow.velocity_model.inversion.ray_rows import SplineRows, layer_matrix
from vtiflow.velocity_model.layered import LayeredModel
from vtiflow.velocity_model.rays.paths import KINDS


class Change(NamedTuple):
    """A change of the model's vector."""

    layers: Array
    """By node, then by layer, then by kind."""
    splines: Array
    """``[field, node]``. It is empty for a model that has none."""


class Linearised:
    """The equations ``blocks`` about a ``model``, its layers' ``penalties`` and its splines' ``prior``."""

    def __init__(
        self,
        model: LayeredModel,
        blocks: Sequence[EquationBlock],
        penalties: Sequence[Penalty],
        prior: GridPrior | None,
    ) -> None:
        size, self.penalties, self.prior = model.vnmo.size * KINDS, penalties, prior
        self.normal = NormalEquations(size)
        self.normal.add_blocks(blocks)
        self.normal.add_penalties(penalties)
        self.residual = np.concatenate([np.empty(0), *(block.residual for block in blocks)])
        self._free = sparse.block_diag([sparse.csr_array((0, 0)), *(b.free for b in blocks)], format="csr")
        self._layers = layer_matrix(blocks, size)
        self._splines = SplineRows(model, blocks) if isinstance(model, GriddedModel) else None

    def _projected(self, times: Array) -> Array:
        """The ``times`` without what the blocks' free unknowns explain.

        An unknown with a prior of its own explains only a part, so to do this twice is not to do it once.
        """
        return np.asarray(times - self._free.T @ (self._free @ times))

    def times(self, change: Change) -> Array:
        """The weighted change of every time."""
        return self._projected(
            self._layers @ change.layers + (self._splines.times(change.splines) if self._splines else 0)
        )

    def solve(self, times: Array, iterations: int, pulls: Change | None = None) -> Change:
        """The change that best explains the weighted ``times``. ``pulls`` is minus the priors' gradient."""
        pull, rows, prior = pulls or Change(np.zeros(1), np.zeros(1)), self._splines, self.prior

        def layers_for(wanted: Array, pulled: Array | float = 0.0) -> Array:
            return self.normal.solve(self._layers.T @ self._projected(wanted) + pulled)

        def left_by_layers(wanted: Array, pulled: Array | float = 0.0) -> Array:
            return self._projected(wanted - self._projected(self._layers @ layers_for(wanted, pulled)))

        if rows is None or prior is None:
            return Change(layers_for(times, pull.layers), np.empty((0, 0)))
        right = rows.back(left_by_layers(times, pull.layers)) + pull.splines

        def bent(change: Array) -> Array:
            caused = self._projected(rows.times(change))
            return np.asarray(rows.back(left_by_layers(caused)) + prior.pull(change))

        def operator(of: Callable[[Array], Array]) -> LinearOperator:
            return LinearOperator(
                (right.size,) * 2, lambda flat: of(flat.reshape(right.shape)).ravel(), dtype=float
            )

        splines = cg(operator(bent), right.ravel(), maxiter=iterations, M=operator(prior.spread))[0].reshape(
            right.shape
        )
        return Change(layers_for(times - self._projected(rows.times(splines)), pull.layers), splines)
