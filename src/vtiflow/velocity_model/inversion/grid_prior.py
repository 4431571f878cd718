"""What is assumed of the splines: that rock changes little along its beds, and across them mostly in jumps.

The dips of the facets steer the smoothing, and loud facets say where the jumps may be. So it needs no
horizon, and a contrast may end or be faulted. Where the model has already changed quickly, it is free to
change more: that is a Cauchy law, by reweighted least squares.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg import cho_solve_banded, cholesky_banded
from scipy.linalg.lapack import dtbtrs
from scipy.ndimage import gaussian_filter

from vtiflow._runtime import Array
from vtiflow.velocity_model.depth_model import Facets
from vtiflow.velocity_model.gridded import GriddedModel
from vtiflow.velocity_model.inversion.bedding import bedding


class Texture(NamedTuple):
    """How much one field is expected to change in a wavelength, over a square wavelength of quiet rock."""

    along: float
    across: float
    size: float
    """The same for the field itself, which draws it toward the layers' value where nothing is known."""


TEXTURES = Texture(0.005, 0.16, 3.0), Texture(0.0015, 0.14, 1.5), Texture(0.001, 0.08, 1.5)
"""Of ln Vnmo, η and δ. Only far offsets see η, and only wells see δ, whose values the beds must carry."""
QUIET, JUMP = 0.7, 3.0
"""A facet that is this many times as loud as usual is only a bed. Each further time multiplies the change
expected across it by the second number."""
UNSEEN = (2.5, 5.3)
"""Rays see only the smooth part of a change. So where ln Vnmo has changed, along the beds or across them,
this many times that change is allowed as well."""
POOLED = (1.5, 0.4)
"""Those changes are pooled over this many wavelengths, along the line and in depth."""
FINEST = 1.0
"""In wavelengths at the period of picking. Vnmo holds little along the beds that is finer."""
UNSTEERED = 0.05
"""This share of the smoothing has no direction. It damps the checkerboard, which the steered part misses."""
HELD = 1e-3
"""A field that is not free may change by this share of its texture."""


class GridPrior:
    """The inverse covariance of the splines' coefficients.

    Parameters
    ----------
    facets, weight, loudness : the reflectors, how well each was picked, and its amplitude over the usual.
    freedom : multiplies the change of Vnmo and η that is expected along the beds.
    coarseness : the period of picking, in finest periods.
    frees_delta : whether δ may change.
    """

    def __init__(
        self,
        model: GriddedModel,
        facets: Facets,
        weight: Array,
        loudness: Array | float = 1.0,
        freedom: float = 1.0,
        coarseness: float = 1.0,
        frees_delta: bool = True,
    ) -> None:
        nx, nz = model.grid.shape[:2]
        dx, dz = model.across.step / model.scale.wavelength, model.down.step / model.scale.wavelength
        by_x = sparse.kron(_pairs(nx, -1) / dx, _pairs(nz, 1) / 2, "csr")
        by_z = sparse.kron(_pairs(nx, 1) / 2, _pairs(nz, -1) / dz, "csr")
        dip, clarity = bedding(model, facets, weight)
        cosine, sine = (sparse.diags_array(part(dip).ravel()) for part in (np.cos, np.sin))
        along, across = cosine @ by_x + sine @ by_z, cosine @ by_z - sine @ by_x
        twist = sparse.kron(_pairs(nx, -1) / dx, _pairs(nz, -1) / dz, "csr")

        def allowed(derivative: sparse.csr_array, times: float) -> Array:
            change = (derivative @ (model.grid - model.expected)[..., 0].ravel()).reshape(dip.shape) * times
            return np.asarray(gaussian_filter(change**2, np.divide(POOLED, (dx, dz))).ravel())

        loose_across = 1 + _contrasts(model, facets, weight, loudness)
        loose_across += allowed(across, UNSEEN[1]) / TEXTURES[0].across ** 2
        self.matrices, self._factors = [], []
        for field, texture in enumerate(TEXTURES):
            normal, usual = texture.across**2 * loose_across, texture.along * (freedom if field < 2 else 1)
            lateral = usual**2 + (allowed(along, UNSEEN[0]) if field == 0 else 0)
            # Where the facets disagree on the dip, the beds are no guide.
            lateral = lateral * max(texture.across / usual, 1) ** (1 - clarity.ravel())
            bedded = along.T @ sparse.diags_array(1 / lateral) @ along
            matrix = bedded + across.T @ sparse.diags_array(1 / normal) @ across
            matrix += twist.T @ sparse.diags_array(UNSTEERED / np.sqrt(normal * lateral)) @ twist
            if field == 0:
                bend = sparse.diags_array(np.sqrt(1 / lateral)) @ along
                bend = along.T @ bend
                matrix += (coarseness * FINEST) ** 2 * bend.T @ bend
            matrix = sparse.csr_array((matrix + sparse.eye_array(nx * nz) / texture.size**2) * dx * dz)
            self.matrices.append(matrix / HELD**2 if field == 2 and not frees_delta else matrix)
            band = _lower_band(self.matrices[-1])
            self._factors.append(cholesky_banded(band, overwrite_ab=True, lower=True, check_finite=False))

    def pull(self, grid: Array) -> Array:
        """The inverse covariance times ``grid[field, node]``."""
        return np.array([matrix @ field for matrix, field in zip(self.matrices, grid, strict=True)])

    def spread(self, grid: Array) -> Array:
        """The covariance times ``grid[field, node]``."""
        pairs = zip(self._factors, grid, strict=True)
        return np.array(
            [cho_solve_banded((factor, True), field, check_finite=False) for factor, field in pairs]
        )

    def draw(self, random: np.random.Generator) -> Array:
        """A ``grid[field, node]`` drawn from the prior."""
        noise = random.standard_normal((len(self._factors), self._factors[0].shape[1], 1))
        pairs = zip(self._factors, noise, strict=True)
        return np.array([dtbtrs(factor, field, uplo="L", trans="T")[0][:, 0] for factor, field in pairs])


def _contrasts(model: GriddedModel, facets: Facets, weight: Array, loudness: Array | float) -> Array:
    """For each cell of the splines, how many times the usual variance its loud facets allow across them."""
    found, good = np.zeros((model.across.size - 1, model.down.size - 1)), np.isfinite(facets.z) & (weight > 0)
    allowed = np.broadcast_to((JUMP * np.maximum(np.square(loudness) - QUIET, 0)) ** 2, good.shape)[good]
    x, z = (
        (at[good] - axis.start) / axis.step - 0.5
        for at, axis in zip(facets, (model.across, model.down), strict=False)
    )
    for column in (np.floor(x), np.ceil(x)):
        for row in (np.floor(z), np.ceil(z)):
            cells = (
                np.clip(at, 0, size - 1).astype(int)
                for at, size in zip((column, row), found.shape, strict=True)
            )
            np.maximum.at(found, tuple(cells), allowed * (1 - np.abs(z - row)) ** 2)
    return found.ravel()


def _pairs(size: int, sign: int) -> sparse.dia_array:
    """The sums, or the differences, of neighbours."""
    return sparse.diags_array([float(sign), 1.0], offsets=[0, 1], shape=(size - 1, size))


def _lower_band(matrix: sparse.csr_array) -> Array:
    lower = sparse.tril(matrix, format="coo")
    band = np.zeros((int((lower.row - lower.col).max()) + 1, matrix.shape[0]), order="F")
    band[lower.row - lower.col, lower.col] = lower.data
    return band
