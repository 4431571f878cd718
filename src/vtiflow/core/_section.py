"""Images: stacked sections and image gathers."""

from dataclasses import dataclass
from typing import Literal

from vtiflow.core._axis import Array, Axis

Domain = Literal["time", "depth"]


@dataclass(frozen=True)
class Section:
    """``values[x, vertical]``; the vertical axis is two-way time or depth below the datum."""

    values: Array
    x: Axis
    vertical: Axis
    domain: Domain


@dataclass(frozen=True)
class Gathers:
    """``values[x, offset, vertical]``, zero where nothing was imaged."""

    values: Array
    x: Axis
    offsets: Array
    """The mean absolute offset of each bin's traces, ascending."""
    vertical: Axis
    domain: Domain
