"""Quadratic B-splines, on which a grid's fields and the tilt of the axis are held."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.ndimage import map_coordinates

from vtiflow._runtime import Array
from vtiflow.data import Axis


@dataclass(frozen=True)
class Spline:
    """A smooth field. Beyond its nodes it is constant.

    Parameters
    ----------
    across, down : the places of the nodes, in metres along the line and below the datum.
    coefficients : as ``[across, down]``.
    """

    across: Axis
    down: Axis
    coefficients: Array

    def on(self, x: Array, z: Array) -> Array:
        """The field as ``[x, z]``."""
        return np.asarray(spline_basis(self.across, x) @ self.coefficients @ spline_basis(self.down, z).T)

    def at(self, x: Array, z: Array) -> Array:
        """The field at points that broadcast together."""
        axes = zip((self.across, self.down), np.broadcast_arrays(x, z), strict=True)
        places = [np.clip(np.nan_to_num(at - axis.start) / axis.step, 0, axis.size - 1) for axis, at in axes]
        return np.asarray(
            map_coordinates(self.coefficients, places, order=2, mode="nearest", prefilter=False)
        )


def spline_basis(nodes: Axis, places: Array) -> sparse.csr_array:
    """The quadratic B-splines on ``nodes``, as ``[place, node]``. Beyond either end a spline is constant."""
    place = np.clip((places - nodes.start) / nodes.step, 0, nodes.size - 1)
    nearest = np.floor(place + 0.5).astype(int)
    u = place - nearest
    weights = np.column_stack([(u - 0.5) ** 2 / 2, 0.75 - u**2, (u + 0.5) ** 2 / 2])
    columns = np.clip(nearest[:, None] + np.arange(-1, 2), 0, nodes.size - 1)
    starts = 3 * np.arange(len(place) + 1)
    return sparse.csr_array((weights.ravel(), columns.ravel(), starts), shape=(len(place), nodes.size))
