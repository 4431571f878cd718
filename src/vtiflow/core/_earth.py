"""The earth model, gridded and by layer."""

from dataclasses import dataclass

from vtiflow.core._axis import Array, Axis


@dataclass(frozen=True)
class Earth:
    """Vertical P velocity and Thomsen's parameters as ``[x, z]``; z starts at the datum.

    Beyond either end of x the edge column continues.
    """

    x: Axis
    z: Axis
    vp0: Array
    epsilon: Array
    delta: Array


@dataclass(frozen=True)
class LayerAnisotropy:
    """Interval η and δ with standard errors: one entry a layer, as in ``Horizons.layer_names``.

    Every value is finite. A source of "assumed" marks a default that the data did not support.
    """

    names: tuple[str, ...]
    eta: Array
    eta_error: Array
    eta_source: tuple[str, ...]
    delta: Array
    delta_error: Array
    delta_source: tuple[str, ...]
