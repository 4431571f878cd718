"""The dip of the beds, from the facets that were picked. It steers the smoothing and tilts the axis."""

from dataclasses import replace
from typing import TypeVar

import numpy as np
from scipy.ndimage import gaussian_filter

from vtiflow._runtime import Array
from vtiflow.data import Axis
from vtiflow.velocity_model.depth_model import Facets
from vtiflow.velocity_model.gridded import GriddedModel
from vtiflow.velocity_model.layered import LayeredModel
from vtiflow.velocity_model.splines import Spline

WIDER, WIDER_WEIGHT = 3, 0.1
"""A window this many times as wide, with this weight, carries the dips across gaps in the picks."""
DIP_WINDOW = (1.5, 1.0)
"""The facets' dips are averaged over this many wavelengths, along the line and in depth."""
FLAT_BY_DEFAULT = 0.02
"""Where the facets have less than this share of their usual weight, the bedding is taken to be flat."""
TILT_WINDOW, _NODES_A_WINDOW = 1.2, 2
"""The axis is averaged over this many wavelengths. Rays scatter where it turns more sharply."""
TILT_WIDENINGS, TILT_WIDER_WEIGHT = 4, 0.03
"""Into a gap, such as the mute under the surface, the tilt is carried by windows that double this often."""
M = TypeVar("M", bound=LayeredModel)


def _dip_sums(across: Axis, down: Axis, facets: Facets, weight: Array) -> Array:
    """At each node, the sum of the nearest facets' weights times exp(2i·dip), and that of their weights."""
    good = np.isfinite(facets.z) & (weight > 0)
    node = across.nearest(facets.x[good]), down.nearest(facets.z[good])
    sums = np.zeros((2, across.size, down.size), complex)
    np.add.at(sums[0], node, weight[good] * np.exp(2j * np.arctan(facets.slope[good])))
    np.add.at(sums[1], node, weight[good])
    return sums


def bedding(model: GriddedModel, facets: Facets, weight: Array) -> tuple[Array, Array]:
    """The dip in radians in each cell of the grid, and from 0 to 1 how well the facets there agree on it."""
    across, down = (Axis(a.start + a.step / 2, a.step, a.size - 1) for a in (model.across, model.down))
    sums = _dip_sums(across, down, facets, weight)
    sigma = np.multiply(DIP_WINDOW, model.scale.wavelength) / (across.step, down.step)
    turn, total = gaussian_filter(sums, (0, *sigma)) + WIDER_WEIGHT * gaussian_filter(
        sums, (0, *(WIDER * sigma))
    )
    default = FLAT_BY_DEFAULT * np.quantile(total.real, 0.75) + 1e-30
    mean = (turn + default) / (total.real + default)
    return np.angle(mean) / 2, np.abs(mean) ** 4


def normal_to_bedding(model: M, facets: Facets, weight: Array) -> M:
    """The model with its symmetry axis normal to the ``facets``, each of which counts by its ``weight``."""
    step = TILT_WINDOW * model.scale.wavelength / _NODES_A_WINDOW
    across, down = (Axis.spanning(axis.start, axis.end, step) for axis in (model.x, model.z))
    turns = _dip_sums(across, down, facets, weight)[0]
    mean = sum(
        TILT_WIDER_WEIGHT**k * gaussian_filter(turns, 2**k * _NODES_A_WINDOW) for k in range(TILT_WIDENINGS)
    )
    return replace(model, tilt=Spline(across, down, np.angle(np.asarray(mean)) / 2))


def steep_dip(facets: Facets, weight: Array) -> float:
    """The dip in degrees that a tenth of the facets exceed, by ``weight``; zero if there are none."""
    if not (weight := weight * np.isfinite(facets.z)).any():
        return 0.0
    return float(
        np.degrees(np.arctan(np.quantile(np.abs(facets.slope), 0.9, weights=weight, method="inverted_cdf")))
    )
