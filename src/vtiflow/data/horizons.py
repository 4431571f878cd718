"""Layer boundaries."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from vtiflow._runtime import Array, InputError
from vtiflow.data.axis import Axis
from vtiflow.data.section import Domain
from vtiflow.data.survey import Survey

TOP_LAYER = "surface"
"""The name of the first layer, which has no horizon at its top to be named after."""
T = TypeVar("T")


@dataclass(frozen=True)
class HorizonPicks:
    """One horizon as a user gave it.

    Parameters
    ----------
    x : ascending positions, in metres along the line.
    time : the migrated two-way time at each, in seconds.
    datum : the elevation of each one's time zero in metres, if the table gave it.
    """

    name: str
    x: Array
    time: Array
    datum: Array | None = None

    def on(self, survey: Survey) -> "HorizonPicks":
        """The picks in the time of the cleaned line that has this ``survey``."""
        return replace(self, time=np.maximum(self.time + survey.to_floating_datum(self.x, self.datum), 0))


@dataclass(frozen=True)
class Horizons:
    """The layer boundaries of a line, from the top down. They never cross, but at a pinch-out two coincide.

    Parameters
    ----------
    names : one for each horizon.
    x : the positions at which they are sampled, in metres along the line.
    values : ``[horizon, x]``, finite everywhere: migrated two-way time in seconds, or depth in metres.
    domain : which of those two the values are.
    """

    names: tuple[str, ...]
    x: Axis
    values: Array
    domain: Domain
    confidence: Array
    """From 0, where the horizon is bridged or extrapolated, to 1, where it sits on a clear reflection."""

    @property
    def layer_names(self) -> tuple[str, ...]:
        """A layer is named after the horizon at its top, so there is one more layer than there are
        horizons.
        """
        return (TOP_LAYER, *self.names)


def by_layer(setting: str, values: Mapping[str, T], names: Sequence[str]) -> dict[str, T]:
    """Match the keys of a setting to the line's layers, in any letter case, and refuse a key that names none.

    Parameters
    ----------
    setting : the setting's full name, for the error message.
    values : the setting as the user wrote it.
    names : the names of the layers. The result is keyed by these.
    """
    spelt = {name.casefold(): name for name in names}
    if unknown := [key for key in values if key.casefold() not in spelt]:
        raise InputError(
            f"{setting} names no layer of this line: {', '.join(unknown)}. Use {', '.join(names)}."
        )
    return {spelt[key.casefold()]: value for key, value in values.items()}
