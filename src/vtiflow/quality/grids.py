"""Between the windows in which an image is judged, which lie in vertical time, and sections in depth."""

from collections.abc import Iterator

import numpy as np

from vtiflow._runtime import Array, Rows, batches, between, spooled
from vtiflow.data import Axis, Earth, Section
from vtiflow.quality.agreement import Agreement

_COLUMNS_AT_ONCE = 512


def sampled(section: Section[Rows] | Section, x: Array, depth: Array) -> Array:
    """A smooth ``section`` in the columns nearest to ``x``, at their ``depth[x, point]`` in metres."""
    z, found = section.vertical.values, []
    for part in batches(len(x), _COLUMNS_AT_ONCE):
        columns = section.values[section.x.nearest(x[part])]
        found += [np.interp(at, z, column) for at, column in zip(depth[part], columns, strict=True)]
    return np.array(found).reshape(depth.shape)


def in_depth(values: Array, found: Agreement, earth: Earth[Rows], grows: bool = False) -> Section[Rows]:
    """Values on the agreement's grid, taken to the grid of the earth that made it.

    ``values`` is ``[x, time]`` on the grid of ``found``. The result is zero in the air. Past the record it is
    zero too, unless it ``grows`` there in proportion to time, as an error does.
    """
    times = np.r_[0, found.time.values, found.time.end + found.period]

    def column(at: Array, row: Array) -> Array:
        inside = np.interp(at, times, np.r_[row[0], row, row[-1] * grows], left=0)
        return np.asarray(inside * np.maximum(at / times[-1], 1))

    def block(x: Axis) -> Array:
        rows = between(values, (x.values - found.x.start) / found.x.step)
        return np.array(list(map(column, earth.vertical_time(x.values), rows)), np.float32)

    def blocks() -> Iterator[Array]:
        return (block(earth.x[part]) for part in batches(earth.x.size, _COLUMNS_AT_ONCE))

    return Section(spooled(blocks()), earth.x, earth.z, "depth")
