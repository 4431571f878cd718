"""The imaging condition."""

import numpy as np

from vtiflow._runtime import Array, kernel
from vtiflow._runtime.lanes import LANES, flush_denormals, read, write
from vtiflow.waves import halfway

_HALFWAY = tuple(np.array([-5, 49, -245, 1225, 1225, -245, 49, -5], np.float32) / 2048)
"""Lagrange's interpolator. It is exact for long waves, whose least error the Laplacian would turn to
stripes."""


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
