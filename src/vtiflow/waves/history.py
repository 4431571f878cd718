"""A wavefield that can be gone through backward in time, without all of it being held."""

from collections.abc import Iterator

import numpy as np

from vtiflow._runtime import Array
from vtiflow._runtime.lanes import aligned_zeros
from vtiflow.waves.propagator import Propagator

SNAPSHOT_BYTES = 200e6
"""The most that a shot holds of its source's wavefield, unless its checkpoints would then take more."""


class History:
    """Runs ``waves`` to the end of their ``signals``, and keeps a snapshot of ``view`` after ``every`` steps.

    Only one stretch of time is held, in about ``budget`` bytes. Earlier stretches are modelled again, from
    checkpoints of the whole state (Symes, 2007). So no step is taken more than twice.

    Parameters
    ----------
    signals, live : as for ``Propagator.advance``. Their length is a multiple of ``every``.
    view : ``waves.stress`` or ``waves.stresses``.
    """

    def __init__(
        self,
        waves: Propagator,
        signals: Array,
        live: Array,
        every: int,
        view: Array,
        budget: float = SNAPSHOT_BYTES,
    ) -> None:
        self._waves, self._signals, self._live, self._every, self._view = waves, signals, live, every, view
        count = len(signals) // every
        held = int(max(budget / view.nbytes, np.sqrt(count * waves.state.nbytes / view.nbytes)))
        self._snapshots = aligned_zeros(min(held, count), *view.shape)
        self._stretches = [range(max(stop - held, 0), stop) for stop in range(count, 0, -held)]
        self._checkpoints, records = [], []
        for stretch in self._stretches[:0:-1]:
            self._checkpoints.append(waves.state.copy())
            records.append(self._advance(stretch.start, stretch.stop))
        self.records = np.concatenate(records + self._hold(self._stretches[0]))
        """What the receivers recorded, as ``[step, receiver]``."""

    def _advance(self, first: int, stop: int) -> Array:
        steps = slice(first * self._every, stop * self._every)
        return self._waves.advance(self._signals[steps], self._live[steps])

    def _hold(self, stretch: range) -> list[Array]:
        records = []
        for snapshot, number in zip(self._snapshots, stretch, strict=False):
            records.append(self._advance(number, number + 1))
            snapshot[:] = self._view
        return records

    def backward(self) -> Iterator[Array]:
        """The snapshots from the last to the first, once only. Each lasts until the next."""
        for number, stretch in enumerate(self._stretches):
            if number:
                self._waves.state[:] = self._checkpoints.pop()
                self._hold(stretch)
            yield from self._snapshots[: len(stretch)][::-1]
