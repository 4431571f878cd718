"""What is assumed of a grid before any pick is fitted: that it is smooth, and most so along the beds.

The smoothing is steered by the dips of the facets that were picked, so it needs no horizon.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg import cho_solve_banded, cholesky_banded
from scipy.linalg.lapack import dtbtrs

from vtiflow._runtime import Array
from vtiflow.velocity_model.gridded import GriddedModel


class Texture(NamedTuple):
    """How one field is expected to vary. Lengths are in wavelengths, midway between the two directions."""

    change: float
    """The size of its changes. Each factor e in scale adds this squared, over 2π, to its variance."""
    finest: float
    longest: float
    """It holds little that is finer or longer than these."""
    elongation: float
    """How many times further it continues along clear bedding than across it."""


VNMO = Texture(0.25, 0.5, 30, 6)
"""For ln Vnmo. It allows 10% for each factor e in scale, as between the sands and shales of a fault block."""
ETA = Texture(0.12, 2.0, 20, 4)
"""Only the far offsets see η, so it is much smoother."""
LAYERED_ETA = Texture(0.12, 1.0, 20, 12)
"""Layers that nearly fit have one η each, although it changes wherever sand gives way to shale. So it may
change sooner across their beds, and less along them."""
DELTA = Texture(0.005, 3.0, 600, 1)
"""Only wells see δ, so its elongation is set to carry their values along the beds for the whole line. Its
level is free but it changes slowly with depth, or it would take up the errors of Vnmo at the well.
"""
FOLDED_DELTA = Texture(0.03, 2.0, 600, 1)
"""Under a tilted axis, dipping reflections see δ too, so it may differ from one formation to the next."""
UNCLEAR = 0.25
"""Where the facets disagree on the dip, the elongation falls to this power of itself."""
UNSTEERED = 0.02
"""This share of the smoothing has no direction. It damps the checkerboard, which the steered part misses."""


class GridPrior:
    """The inverse covariance of a grid's coefficients.

    For each field it is (A + ℓ²A² + 1/L²)/σ², where A is minus a Laplacian stretched along the bedding, and
    σ, ℓ and L are its ``Texture``.

    Parameters
    ----------
    dip, clarity : from ``bedding``.
    freedom : multiplies the change of Vnmo and η that is expected along the bedding.
    variability : under 1 if the grid only refines layers. It multiplies the changes that are expected of
        Vnmo and of η, whose texture is then ``LAYERED_ETA``. It divides those of δ, since under a Vnmo so
        well known the wells can tell the δ of one formation from that of the next.
    coarseness : multiplies the finest length.
    is_folded : whether δ has the texture ``FOLDED_DELTA``.
    """

    def __init__(
        self,
        model: GriddedModel,
        dip: Array,
        clarity: Array,
        freedom: float,
        variability: float,
        coarseness: float,
        is_folded: bool = False,
    ) -> None:
        nx, nz = model.grid.shape[:2]
        dx, dz = model.across.step / model.scale.wavelength, model.down.step / model.scale.wavelength
        by_x, by_z = (
            sparse.kron(_pairs(nx, -1) / dx, _pairs(nz, 1) / 2),
            sparse.kron(_pairs(nx, 1) / 2, _pairs(nz, -1) / dz),
        )
        cosine, sine = (sparse.diags_array(part(dip).ravel()) for part in (np.cos, np.sin))
        along, normal = cosine @ by_x + sine @ by_z, cosine @ by_z - sine @ by_x
        twist = sparse.kron(_pairs(nx, -1), _pairs(nz, -1)) / np.sqrt(dx * dz)
        self.matrices, self._factors = [], []
        steering = UNCLEAR + (1 - UNCLEAR) * clarity.ravel()
        eta, delta = LAYERED_ETA if variability < 1 else ETA, FOLDED_DELTA if is_folded else DELTA
        stretches = VNMO.elongation**steering, eta.elongation**steering, np.full(len(steering), nx * dx)
        freedoms = freedom, freedom, 1.0
        shares = variability, variability, 1 / variability
        textures = [
            each._replace(change=share * each.change)
            for each, share in zip((VNMO, eta, delta), shares, strict=True)
        ]
        for (change, finest, longest, _), stretch, free in zip(textures, stretches, freedoms, strict=True):
            laplacian = along.T @ sparse.diags_array(stretch / free**2) @ along
            laplacian += normal.T @ sparse.diags_array(1 / stretch) @ normal + UNSTEERED * twist.T @ twist
            matrix = laplacian + (coarseness * finest) ** 2 * laplacian @ laplacian
            matrix = sparse.csr_array((matrix + sparse.eye_array(nx * nz) / longest**2) * dx * dz / change**2)
            self.matrices.append(matrix)
            self._factors.append(cholesky_banded(_lower_band(matrix), lower=True, check_finite=False))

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


def _pairs(size: int, sign: int) -> sparse.dia_array:
    """The sums, or the differences, of neighbours."""
    return sparse.diags_array([float(sign), 1.0], offsets=[0, 1], shape=(size - 1, size))


def _lower_band(matrix: sparse.csr_array) -> Array:
    lower = sparse.tril(matrix, format="coo")
    band = np.zeros((int((lower.row - lower.col).max()) + 1, matrix.shape[0]), order="F")
    band[lower.row - lower.col, lower.col] = lower.data
    return band
