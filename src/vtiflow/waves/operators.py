"""The first-derivative operators, each fitted to a band of wavenumbers."""

from functools import cache

import numpy as np
from scipy.special import comb

from vtiflow._runtime import Array

REACH = 6
"""Cells either side that an operator spans. A shorter one needs a grid so much finer that it costs more."""
_FITTED = {4: 1.7, 6: 2.1}
"""For each reach, the highest wavenumber that is fitted, in radians a cell."""
CELLS_A_WAVELENGTH = 2 * np.pi / _FITTED[REACH]
"""The shortest wave that keeps its speed is about three cells long."""
_AT_NYQUIST = 2.7
"""The size of the nodal operator for a wave two cells long, which is about that of the staggered one."""


def _fit(k: Array, slopes: Array, wanted: Array) -> Array:
    """Least squares on group velocity, favouring long waves (Holberg, 1987)."""
    emphasis = 1 / (0.05 + (k / k.max()) ** 4)
    return np.asarray(np.linalg.lstsq(emphasis * slopes, (emphasis * wanted)[:, 0])[0])


@cache
def derivative(reach: int, staggered: bool) -> Array:
    """Weights for the derivative half a cell on, or on the node itself.

    A tilted axis mixes ∂/∂x with ∂/∂z, so it needs both on the nodes. A centred difference is blind to waves
    two cells long, and would let them ring. So an even high-pass is added to it. The propagator applies the
    operator and then its transpose, and in that product the two parts add as squares, with no loss of energy.
    """
    k = np.linspace(1e-3, _FITTED[reach], 200)[:, None]
    arm = np.arange(reach) + (0.5 if staggered else 1.0)
    slopes = 2 * arm * np.cos(k * arm)
    if staggered:
        half = _fit(k, slopes, np.ones_like(k))
        return np.r_[-half[::-1], half].astype(np.float32)
    rest = np.sqrt(k**2 - (_AT_NYQUIST * np.sin(k / 2) ** (2 * reach)) ** 2)
    half = _fit(k, slopes, np.gradient(rest, k[:, 0], axis=0, edge_order=2))
    taps = np.arange(2 * reach + 1)
    high_pass = _AT_NYQUIST * (-1.0) ** (taps - reach) * comb(2 * reach, taps) / 4**reach
    return np.asarray(np.r_[-half[::-1], 0, half] + high_pass, np.float32)


def largest_gain(weights: Array) -> float:
    """The most by which an operator multiplies any wave."""
    return float(np.abs(np.fft.rfft(weights, 512)).max())
