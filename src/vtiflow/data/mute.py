"""Mutes, as curves of time against offset at a few places along the line."""

from dataclasses import dataclass

import numpy as np

from vtiflow._runtime import Array


@dataclass(frozen=True)
class Mute:
    """The points of a mute, sorted by ``x`` and then by ``offset``, both in metres.

    ``time`` is in seconds from the shot, as recorded. Unless some offset is negative, the mute is the same on
    both sides of the shot.
    """

    x: Array
    offset: Array
    time: Array

    def at(self, x: Array, offset: Array, beyond: float | None = None) -> Array:
        """The mute's time for traces with these midpoints and offsets, linear between its points.

        Past a curve's end it keeps its last time, or takes the time ``beyond`` if there is one.
        """
        is_signed = self.offset.min() < 0
        places, total = np.unique(self.x), np.zeros(len(offset))
        for number, place in enumerate(places):
            if (share := np.interp(x, places, np.arange(len(places)) == number)).any():
                points = self.offset[self.x == place], self.time[self.x == place]
                curve = np.interp(
                    offset if is_signed else abs(offset), *points, beyond if is_signed else None, beyond
                )
                total += share * curve
        return total
