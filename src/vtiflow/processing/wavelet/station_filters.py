"""Filters that belong to a shot or a receiver station, and not to the whole line."""

from dataclasses import dataclass

import numpy as np

from vtiflow._runtime import Array, between
from vtiflow.data import Axis


@dataclass(frozen=True)
class HoleGhosts:
    """The wave that leaves each buried charge upward, and follows the primary down from the surface."""

    delay: Array
    """Seconds, for each shot: twice its uphole time. Zero for a shot at the surface, which has no ghost."""
    strength: float
    """Its amplitude as a share of the primary's. Its sign is the opposite."""

    def inverse(self, shot: Array, frequency: Array) -> Array:
        """``[trace, frequency]``: 1 / (1 − r·exp(−iωτ)) for traces of these shots; in hertz."""
        delay, which = np.unique(self.delay[shot], return_inverse=True)
        echo = (delay[:, None] > 0) * np.exp(-2j * np.pi * frequency * delay[:, None])
        return np.asarray(1 / (1 - self.strength * echo))[which]

    def usual_inverse(self, frequency: Array) -> Array:
        """The geometric mean of all the shots' inverses."""
        return np.asarray(np.exp(np.log(self.inverse(np.arange(len(self.delay)), frequency)).mean(axis=0)))


@dataclass(frozen=True)
class StationFilters:
    """The complex logarithms of a filter for each shot and one for each receiver station."""

    frequency: Axis
    shot: Array
    receiver: Array
    """``[station, frequency]``."""
    station: Array
    """Of each trace."""

    def response(self, shot: Array, rows: Array, frequency: Array) -> Array:
        """``[trace, frequency]`` for the traces ``rows``, which are of these shots; in hertz."""
        both = self.shot[shot] + self.receiver[self.station[rows]]
        return np.asarray(np.exp(between(both, frequency / self.frequency.step, axis=1)))
