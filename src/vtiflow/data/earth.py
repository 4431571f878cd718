"""The earth model, gridded and by layer."""

from dataclasses import dataclass
from functools import cached_property
from typing import Generic, NamedTuple

import numpy as np

from vtiflow._runtime import Array, V_co, row_blocks
from vtiflow.data.axis import Axis
from vtiflow.data.section import Section


class Extremes(NamedTuple):
    """The statistics of an earth's Vp0 from which migration takes its sampling. Velocities are in m/s."""

    slowest: float
    slowest_at_surface: float
    mean: float
    latest: float
    """The greatest two-way vertical time to the base of the earth, in seconds."""


@dataclass(frozen=True)
class Earth(Generic[V_co]):
    """A gridded, transversely isotropic earth, in the parameters of Thomsen (1986).

    It is TTI if it has a ``tilt``, VTI if not, and isotropic where ε = δ = 0.

    Beyond either end of ``x``, the edge column continues.

    Parameters
    ----------
    x : the columns, in metres along the line.
    z : the depths, in metres. They start at the datum.
    vp0 : the P velocity along the symmetry axis as ``[x, z]``, in m/s.
    epsilon, delta : Thomsen's ε and δ as ``[x, z]``.
    tilt : the angle of the axis from the vertical as ``[x, z]``, in radians. It is positive where the beds
        that are normal to it deepen toward +x, so the axis points along (−sin tilt, cos tilt) in (x, z).
    """

    x: Axis
    z: Axis
    vp0: V_co
    epsilon: V_co
    delta: V_co
    tilt: V_co | None = None

    @cached_property
    def extremes(self) -> Extremes:
        blocks = (self.vp0[rows] for rows in row_blocks(self.vp0))
        least, top, mean, slowness = np.hstack(
            [[v.min(1), v[:, 0], v.mean(1), (1 / v).sum(1)] for v in blocks]
        )
        return Extremes(*map(float, (least.min(), top.min(), mean.mean(), 2 * self.z.step * slowness.max())))

    def sections(self) -> dict[str, Section[V_co]]:
        """The three fields, by name."""
        fields = {"vp0": self.vp0, "epsilon": self.epsilon, "delta": self.delta}
        return {name: Section(values, self.x, self.z, "depth") for name, values in fields.items()}


def epsilon_of(eta: Array | float, delta: Array | float) -> Array:
    """Thomsen's ε, from δ and the anellipticity η of Alkhalifah and Tsvankin (1995): ε = δ + η(1 + 2δ)."""
    return np.asarray(delta + eta * (1 + 2 * delta))


@dataclass(frozen=True)
class LayerAnisotropy:
    """The interval η and δ of each layer in ``Horizons.layer_names``, with their standard errors.

    Every value is finite. A source names the data behind a value, such as "reflections" or "check shots". It
    is "assumed" where the value is a default that the data did not support.
    """

    names: tuple[str, ...]
    eta: Array
    eta_error: Array
    eta_source: tuple[str, ...]
    delta: Array
    delta_error: Array
    delta_source: tuple[str, ...]
