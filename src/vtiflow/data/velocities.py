"""Effective (stacking or time-migration) velocities."""

from dataclasses import dataclass

import numpy as np

from vtiflow._runtime import Array
from vtiflow.data.axis import Axis
from vtiflow.data.survey import Survey


@dataclass(frozen=True)
class VelocityPicks:
    """Picks of stacking velocity. Each array has one entry for each pick, sorted by x and then by time.

    Parameters
    ----------
    x : in metres along the line.
    time : the zero-offset two-way time, in seconds.
    vnmo : the effective NMO velocity, in m/s.
    """

    x: Array
    time: Array
    vnmo: Array
    eta: Array
    """Effective η; NaN where it was not measured."""
    weight: Array
    """From 0 to 1: the pick's semblance, or 1 for a user's."""
    datum: Array | None = None
    """The elevation of each one's time zero in metres, if a user's table gave it."""

    def on(self, survey: Survey) -> "VelocityPicks":
        """A user's picks in the time of the cleaned line that has this ``survey``, less any in the air.

        Picks that state no datum were made on gathers at a flat one. They keep the moveout that they gave.
        """
        if not len(self.x) or not (change := survey.to_floating_datum(self.x, self.datum)).any():
            return self
        kept = self.time + change > 0
        time = (self.time + change)[kept]
        vnmo = self.vnmo[kept] * (
            np.sqrt(np.clip(self.time[kept] / time, 0.5, 2)) if self.datum is None else 1
        )
        return VelocityPicks(self.x[kept], time, vnmo, self.eta[kept], self.weight[kept])


@dataclass(frozen=True)
class TimeVelocities:
    """A smooth field of stacking or time-migration velocities, which is finite everywhere.

    Parameters
    ----------
    x : in metres along the line. It may be coarser than the CMP bins.
    time : the zero-offset two-way time, in seconds.
    vnmo : the effective NMO velocity as ``[x, time]``, in m/s.
    eta : the effective η as ``[x, time]``. It holds the bending of rays by layers as well as anisotropy.
    picks : the picks that the field was made from.
    """

    x: Axis
    time: Axis
    vnmo: Array
    eta: Array
    picks: VelocityPicks

    def at(self, x: float | Array, time: float | Array) -> tuple[Array, Array]:
        """Interpolate Vnmo and η to positions in metres and times in seconds, which broadcast together."""
        (left, right, u), (above, below, w) = _bracket(self.x, x), _bracket(self.time, time)

        def blend(field: Array) -> Array:
            upper = field[left, above] * (1 - u) + field[right, above] * u
            return np.asarray(upper * (1 - w) + (field[left, below] * (1 - u) + field[right, below] * u) * w)

        return blend(self.vnmo), blend(self.eta)


def _bracket(axis: Axis, position: float | Array) -> tuple[Array, Array, Array]:
    place = np.clip((np.asarray(position) - axis.start) / axis.step, 0, axis.size - 1)
    before = place.astype(int)
    return before, np.minimum(before + 1, axis.size - 1), place - before
