"""The rock on the propagator's grid."""

from dataclasses import dataclass, replace

import numpy as np

from vtiflow._runtime import Array
from vtiflow.data import Axis
from vtiflow.waves.operators import REACH, derivative, largest_gain

_COURANT = 0.95
"""The time step is this share of the longest stable one, since that is estimated cell by cell."""


def clear_of_sources(cells: Array) -> Array:
    """The share of its anellipticity that rock keeps, so many ``cells`` from a source.

    A source in anelliptic rock radiates a false shear wave, and one in elliptical rock cannot.
    """
    return fade_in((cells - 2) / 8)


def fade_in(share: Array) -> Array:
    """A smooth rise from 0 to 1 as ``share`` goes from 0 to 1."""
    return np.asarray(np.sin(np.pi / 2 * np.clip(share, 0, 1)) ** 2, np.float32)


@dataclass(frozen=True)
class Medium:
    """Acoustic, transversely isotropic rock. Arrays are ``[z, x]``, in SI units.

    Parameters
    ----------
    x, z : the nodes, in metres. The outer ``RIM`` of them is given over to absorbing the waves.
    c33 : the stiffness along the symmetry axis, ρ Vp0².
    coupling : C13/C33, which is √(1 + 2δ).
    anelliptic : C11 − C13²/C33, which is 2(ε − δ) C33. A negative value would make waves grow without limit,
        so it counts as zero: such rock keeps its Vp0 and Vnmo, and becomes elliptical.
    buoyancy : 1/ρ as ``[2, z, x]``, half a cell along from the nodes and half a cell down. With a tilt, both
        are on the nodes.
    tilt : of the axis, in radians and in the sense of ``Earth.tilt``.
    """

    x: Axis
    z: Axis
    c33: Array
    coupling: Array
    anelliptic: Array
    buoyancy: Array
    tilt: Array | None = None

    def columns(self, part: slice) -> "Medium":
        fields = (self.c33, self.coupling, self.anelliptic, self.buoyancy)
        tilt = None if self.tilt is None else self.tilt[:, part]
        c33, coupling, anelliptic, buoyancy = (field[..., part] for field in fields)
        return Medium(self.x[part], self.z, c33, coupling, anelliptic, buoyancy, tilt)

    def made_elliptical(self, kept: Array) -> "Medium":
        """The same rock with only the share ``kept`` of its anellipticity. Vp0 and ε stay, and δ rises."""
        anelliptic = np.maximum(self.anelliptic, 0)
        coupling = np.sqrt(self.coupling**2 + (1 - kept) * anelliptic / self.c33)
        return replace(self, coupling=coupling, anelliptic=kept * anelliptic)

    def squared_speeds(self) -> tuple[Array, Array]:
        """Bounds on the square of the velocity along the line and downward, in m²/s²."""
        c11 = self.coupling**2 * self.c33 + np.maximum(self.anelliptic, 0)
        along, down = self.buoyancy[0] * c11, self.buoyancy[1] * self.c33
        return (along, down) if self.tilt is None else (np.maximum(along, down),) * 2

    def longest_step(self, reach: int = REACH) -> float:
        """The longest time step that is safely stable, in seconds."""
        along, down = self.squared_speeds()
        stiffest = np.sqrt((along / self.x.step**2 + down / self.z.step**2).max())
        return float(2 * _COURANT / (stiffest * largest_gain(derivative(reach, self.tilt is None))))
