"""The layers' normal equations. Rays reach only nearby nodes, so the matrix is banded."""

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg import cho_solve_banded, cholesky_banded
from scipy.linalg.lapack import dtbtrs

from vtiflow._runtime import Array, in_threads, kernel


class EquationBlock(NamedTuple):
    """Weighted equations ``rows · update[first:first + width] + splines · change = residual``.

    ``update`` is of the layers, and ``change`` of the splines' fields on the finer grid of ``ray_rows.py``.
    """

    first: int
    rows: sparse.csr_array
    residual: Array
    splines: sparse.csr_array | None
    free: sparse.csr_array
    """``[pattern, row]``: what other unknowns explain, such as the facets' depths. It has
    been taken out of ``residual``. It would fill in the matrices, so their products lose it instead."""


class Penalty(NamedTuple):
    """Sparse equations ``Σ factors·update[columns] = residual``, with terms along the first axis."""

    columns: Array
    factors: Array
    residual: Array
    weight: Array
    """One over the variance."""


def _products(block: EquationBlock) -> tuple[Array, Array]:
    """The unknowns that a ``block`` touches, and its JᵀJ among them."""
    touched = np.flatnonzero(np.bincount(block.rows.indices))
    rows = block.rows[:, touched].toarray()
    rows -= block.free.T @ (block.free @ rows)
    return block.first + touched, rows.T @ rows


@kernel()
def _add_lower(band: Array, columns: Array, products: Array) -> None:
    """Add a symmetric matrix among ascending ``columns`` to ``band[column, diagonal]``."""
    for j in range(len(columns)):
        for i in range(j, len(columns)):
            band[columns[j], columns[i] - columns[j]] += products[j, i]


class NormalEquations:
    """Holds the lower band of JᵀJ for the layers, and the part of Jᵀr that the penalties give."""

    def __init__(self, size: int) -> None:
        self._band = np.zeros((1, size))
        self.right = np.zeros(size)

    def _widen(self, width: int) -> None:
        if width > len(self._band):
            narrow, self._band = self._band, np.zeros((width, len(self.right)), order="F")
            self._band[: len(narrow)] = narrow

    def add_blocks(self, blocks: Iterable[EquationBlock]) -> None:
        blocks = [block for block in blocks if block.rows.nnz]
        self._widen(max((int(np.ptp(block.rows.indices)) + 1 for block in blocks), default=1))
        for columns, products in in_threads(_products, blocks):
            _add_lower(self._band.T, columns, products)

    def add_penalties(self, penalties: Iterable[Penalty]) -> None:
        for columns, factors, residual, weight in penalties:
            self._widen(int(np.ptp(columns, axis=0).max(initial=0)) + 1)
            for column, factor in zip(columns, factors, strict=True):
                np.add.at(self.right, column, weight * factor * residual)
                for other, other_factor in zip(columns, factors, strict=True):
                    lower = other >= column
                    product = np.broadcast_to(weight * factor * other_factor, column.shape)
                    np.add.at(self._band, ((other - column)[lower], column[lower]), product[lower])

    @cached_property
    def _factor(self) -> Array:
        return np.asarray(cholesky_banded(self._band, overwrite_ab=True, lower=True, check_finite=False))

    def solve(self, right: Array) -> Array:
        """The inverse of the matrix times ``right``. Nothing can be added afterwards."""
        return np.asarray(cho_solve_banded((self._factor, True), right, check_finite=False))

    def draw(self, random: np.random.Generator) -> Array:
        """Random values whose covariance is that inverse."""
        noise = random.standard_normal((len(self.right), 1))
        return np.asarray(dtbtrs(self._factor, noise, uplo="L", trans="T")[0][:, 0])
