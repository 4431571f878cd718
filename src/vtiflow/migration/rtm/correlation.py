"""The imaging condition, and the checkpoints that bring two wavefields to the same time."""

from collections.abc import Iterator

import numpy as np

from vtiflow._runtime import Array, kernel
from vtiflow.waves import LANES, Propagator, aligned_zeros, flush_denormals, halfway, read, write

SNAPSHOT_BYTES = 200e6
"""The most that a shot holds of its source's wavefield, unless its checkpoints would then take more."""
_HALFWAY = tuple(np.array([-5, 49, -245, 1225, 1225, -245, 49, -5], np.float32) / 2048)
"""Lagrange's interpolator. It is exact for long waves, whose least error the Laplacian would turn to
stripes."""


def backward_in_time(
    waves: Propagator, signals: Array, live: Array, every: int, budget: float = SNAPSHOT_BYTES
) -> Iterator[Array]:
    """The stress after each ``every`` steps, from the last to the first. Each lasts until the next.

    Only one stretch of time is held, in about ``budget`` bytes. Earlier stretches are modelled again, from
    checkpoints of the whole state (Symes, 2007). So no step is taken more than twice.
    """
    count, stress = len(signals) // every, waves.stress
    held = int(max(budget / stress.nbytes, np.sqrt(count * waves.state.nbytes / stress.nbytes)))
    snapshots = aligned_zeros(min(held, count), *stress.shape)
    stretches = [range(max(stop - held, 0), stop) for stop in range(count, 0, -held)]

    def advance(first: int, stop: int) -> None:
        waves.advance(signals[first * every : stop * every], live[first * every : stop * every])

    checkpoints = []
    for stretch in stretches[:0:-1]:
        checkpoints.append(waves.state.copy())
        advance(stretch.start, stretch.stop)
    for stretch in stretches:
        for snapshot, number in zip(snapshots, stretch, strict=False):
            advance(number, number + 1)
            snapshot[:] = stress
        yield from snapshots[: len(stretch)][::-1]
        if checkpoints:
            waves.state[:] = checkpoints.pop()


@kernel(_nrt=False)
def correlate(source: Array, receivers: Array, live: Array, sums: Array) -> None:
    """Add one time's products to ``sums``, in the ``live`` cells. All are in strips.

    The three sums are the image on the nodes, the image half a cell down, and the source's energy. A product
    of two waves has twice their wavenumber, so on the nodes alone it would alias.
    """
    flushed = flush_denormals(True)
    reach = len(_HALFWAY) // 2
    for strip in range(live[0], live[1] + 1):
        down, up = source[strip], receivers[strip]
        on_node, between, energy = sums[0, strip], sums[1, strip], sums[2, strip]
        for at in range(reach * LANES, (live[2] - reach) * LANES, LANES):
            wave = read(down, at)
            write(on_node, at, read(on_node, at) + wave * read(up, at))
            write(energy, at, read(energy, at) + wave * wave)
            product = halfway(down, at, None, _HALFWAY, None, 0) * halfway(up, at, None, _HALFWAY, None, 0)
            write(between, at, read(between, at) + product)
    flush_denormals(flushed)
