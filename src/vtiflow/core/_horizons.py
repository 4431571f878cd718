"""Layer boundaries."""

from dataclasses import dataclass

from vtiflow.core._axis import Array, Axis
from vtiflow.core._section import Domain

TOP_LAYER = "surface"


@dataclass(frozen=True)
class HorizonPicks:
    """One horizon as a user gave it: migrated two-way times at ascending places along the line."""

    name: str
    x: Array
    time: Array


@dataclass(frozen=True)
class Horizons:
    """``values[horizon, x]``, top down: migrated two-way time, or depth.

    Every value is finite and horizons never cross; at a pinch-out two of them coincide.
    """

    names: tuple[str, ...]
    x: Axis
    values: Array
    domain: Domain
    confidence: Array
    """From 0, where the horizon is bridged or extrapolated, to 1, where it sits on a clear reflection."""

    @property
    def layer_names(self) -> tuple[str, ...]:
        """One more than the horizons: a layer is named after the horizon at its top."""
        return (TOP_LAYER, *self.names)
