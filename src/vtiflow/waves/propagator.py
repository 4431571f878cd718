"""A wavefield in a medium, with its sources and receivers."""

import numpy as np

from vtiflow._runtime import Array
from vtiflow._runtime.lanes import LANES, aligned_zeros
from vtiflow.data import Axis
from vtiflow.waves.medium import Medium, fade_in
from vtiflow.waves.operators import REACH, derivative
from vtiflow.waves.stencil import (
    ANELLIPTIC,
    AXIAL,
    BUOYANCY,
    C33,
    COUPLING,
    FIELDS,
    HALO,
    SPARE,
    Taps,
    advance,
)
from vtiflow.waves.strips import in_strips

_ABSORBER = LANES
"""Cells of perfectly matched layer at each edge."""
_BLEND = 16
"""Cells over which rock turns elliptical and upright before the absorber, in which it would be unstable."""
RIM = _ABSORBER + _BLEND
"""Cells at each edge of a medium that do not carry true waves. Sources and receivers lie inside them."""
_LEAK = 1e-6
"""The share of a wave that an ideal absorber of this strength would return."""
_SINC, _KAISER = 4, 4.14
"""The half width in cells and the window of Hicks (2002), for waves down to three cells long."""
_CACHE_BYTES = 1_000_000
"""The strips that one sweep works on should fit in a core's second-level cache."""

Points = tuple[Array, Array]
"""The x and the depth of some points, in metres."""
_NOWHERE: Points = (np.empty(0), np.empty(0))


def sinc_weights(axis: Axis, places: Array) -> tuple[Array, Array]:
    """The nodes that interpolate to each of ``places``, and their weights, as ``[place, node]``."""
    cells = np.round((np.asarray(places, float)[:, None] - axis.start) / axis.step, 6)
    nodes = np.floor(cells).astype(int) + np.arange(1 - _SINC, _SINC + 1)
    window = np.i0(_KAISER * np.sqrt(1 - ((nodes - cells) / _SINC) ** 2)) / np.i0(_KAISER)
    return nodes, np.round(np.sinc(nodes - cells) * window, 9)


class Propagator:
    """Acoustic waves in a ``medium``, a time ``step`` at a time. Every edge absorbs, bar a sea surface.

    Sources inject volume, in m²/s, and receivers record the mean stress. Both may lie between the nodes. The
    scheme is reciprocal, so its exact adjoint is itself, with time reversed and with sources and receivers
    exchanged.

    Parameters
    ----------
    step : in seconds, and no longer than ``medium.longest_step()``.
    sea_surface : whether pressure vanishes on the medium's first row. It needs a medium with no tilt.
    reach : the cells either side that a derivative spans, 4 or 6.
    """

    def __init__(self, medium: Medium, step: float, *, sea_surface: bool = False, reach: int = REACH) -> None:
        if sea_surface and medium.tilt is not None:
            raise ValueError("a sea surface cannot be modelled over a tilted axis")
        if step > 1.01 * medium.longest_step(reach):
            raise ValueError(f"a step of {step:g} s is unstable in this medium")
        self.medium, self.step, self._sea_surface = medium, step, sea_surface
        rows, width = medium.z.size, -(-medium.x.size // LANES) * LANES
        self._rock = self._scaled_rock()
        buoyancy = self._rock[BUOYANCY : BUOYANCY + 2, SPARE:-SPARE, HALO:-HALO]
        self._buoyancy = tuple(buoyancy[:, 0, 0, 0] * (buoyancy == buoyancy[:, :1, :1, :1]).all())
        self.state = aligned_zeros(FIELDS, *self._rock.shape[1:])
        """All that the waves' future depends on. A copy of it is a checkpoint."""
        along, down = medium.squared_speeds()
        self._speeds = np.sqrt(along.max(1)), np.sqrt(down.max(1))
        fastest = float(np.sqrt(along.max()))
        self._decay_x = np.pad(self._decay(width, fastest / medium.x.step), ((0, 0), (SPARE * LANES,) * 2))
        self._decay_z = np.pad(self._decay(rows, fastest / medium.z.step), ((0, 0), (HALO, HALO)))
        if sea_surface:
            self._decay_z[:, : HALO + _ABSORBER] = 1
        self._weights = tuple(derivative(reach, medium.tilt is None))
        strip_bytes = self.state[0, 0].nbytes * (FIELDS // 2 + len(self._rock))
        self._depth = max(_CACHE_BYTES // (2 * strip_bytes), 2)
        self.place(_NOWHERE)

    def _scaled_rock(self) -> Array:
        medium, step = self.medium, self.step
        row, column = np.ogrid[: medium.z.size, : medium.x.size]
        to_edge = np.minimum(np.minimum(column, column[:, ::-1]), row[::-1])
        inside = (to_edge if self._sea_surface else np.minimum(to_edge, row)) - _ABSORBER
        medium = medium.made_elliptical(fade_in(inside / _BLEND))
        planes = [
            step * medium.c33,
            medium.coupling,
            step * medium.anelliptic,
            step / medium.x.step**2 * medium.buoyancy[0],
            step / medium.z.step**2 * medium.buoyancy[1],
        ]
        if medium.tilt is not None:
            tilt = medium.tilt * fade_in((inside - REACH) / (_BLEND - REACH))
            planes += [np.cos(tilt), np.sin(tilt)]
        rock = aligned_zeros(
            len(planes), -(-medium.x.size // LANES) + 2 * SPARE, medium.z.size + 2 * HALO, LANES
        )
        for into, plane in zip(rock, planes, strict=True):
            into[SPARE:-SPARE, HALO:-HALO] = in_strips(plane)
        return rock

    def _decay(self, size: int, cells_a_second: float) -> Array:
        """The absorber's decay in one step, at the velocities and at the stresses, as ``[2, size]``."""
        nodes = np.arange(size) + np.array([[0.5 * (self.medium.tilt is None)], [0.0]])
        inside = np.maximum(np.maximum(_ABSORBER - 0.5 - nodes, nodes - (size - _ABSORBER - 0.5)), 0)
        rate = -1.5 * cells_a_second * np.log(_LEAK) / _ABSORBER * (inside / _ABSORBER) ** 2
        return np.asarray(np.exp(-rate * self.step), np.float32)

    def _taps(self, points: Points) -> Taps:
        """Spread points onto the nodes. Each weight is halved, for the mean of the two stresses."""
        x, z = self.medium.x, self.medium.z
        (columns, along), (rows, down) = sinc_weights(x, points[0]), sinc_weights(z, points[1])
        if self._sea_surface:
            rows, down = np.abs(rows), down * np.sign(rows)
        for nodes, low, size in (
            (columns, _ABSORBER, x.size),
            (rows, _ABSORBER * (not self._sea_surface), z.size),
        ):
            if ((nodes < low) | (nodes >= size - _ABSORBER)).any():
                raise ValueError("a source or a receiver lies in the absorber, or outside the medium")
        weights = down[:, :, None] * along[:, None, :] / 2
        point, i, j = np.nonzero(weights)
        strip, lane = np.divmod(columns[point, j] + SPARE * LANES, LANES)
        node = np.ravel_multi_index((strip, rows[point, i] + HALO, lane), self.state.shape[1:])
        order = np.lexsort((point, j, i, strip))  # neighbouring entries then add to different sums
        starts = np.searchsorted(strip[order], np.arange(self.state.shape[1] + 1))
        weight = weights[point, i, j].astype(np.float32)
        return starts, node[order].astype(np.uint32), point[order].astype(np.uint32), weight[order]

    def place(self, sources: Points, receivers: Points = _NOWHERE) -> None:
        """Bring the medium to rest, and set out these sources and receivers."""
        self.state[:] = 0
        self._sources, self._receivers = self._taps(sources), self._taps(receivers)
        self._counts = len(sources[0]), len(receivers[0])
        _, node, _, weight = self._sources
        rock = self._rock.reshape(len(self._rock), -1)[:, node]
        axial = rock[C33] * (1 + rock[COUPLING])
        pushes = np.array([rock[COUPLING] * axial + rock[ANELLIPTIC], axial]) * weight
        self._pushes = np.ascontiguousarray(pushes / (self.medium.x.step * self.medium.z.step), np.float32)

    def live_cells(self, steps: int, source: float, deepest: float) -> Array:
        """The part of the grid that a shot's wave has reached, and can still come back from within ``steps``.

        It is ``[step, 3]``: the first strip, the last strip and the number of rows. The shot is at the x of
        ``source``, and neither it nor any receiver lies below the depth ``deepest``. Both are in metres.
        """
        x, z, (along, down) = self.medium.x, self.medium.z, self._speeds
        delay = np.cumsum(np.where(z.values > deepest, z.step / down, 0))
        reached = np.minimum(
            np.searchsorted(delay, self.step * np.arange(steps), "right") + 2 * REACH, z.size
        )
        spread = np.cumsum(np.maximum.accumulate(along)[reached - 1]) * self.step + 2 * REACH * x.step
        first, last = (x.nearest(source + side * spread) // LANES for side in (-1, 1))
        return np.column_stack([first, last, np.minimum(reached, reached[::-1])])

    def advance(self, signals: Array, live: Array | None = None) -> Array:
        """Take a step for each row of ``signals[step, source]``, and return ``records[step, receiver]``.

        A signal acts in the middle of its step, and a record is taken at the end. Each step updates only its
        ``live`` cells, as ``live_cells`` gives them, or by default all.
        """
        if live is None:
            live = np.tile([0, len(self.stress) - 1, self.medium.z.size], (len(signals), 1))
        if signals.shape != (len(live), self._counts[0]):
            raise ValueError(f"{len(live)} steps of {self._counts[0]} sources expected: {signals.shape}")
        records = np.zeros((len(live), self._counts[1]), np.float32)
        advance(
            self.state,
            self.state.reshape(FIELDS, -1),
            self._rock,
            self._decay_x,
            self._decay_z,
            self._weights,
            np.float32(self.medium.x.step / self.medium.z.step),
            self._buoyancy,
            self._sea_surface,
            self._depth,
            live + np.array([SPARE - 1, SPARE, HALO]),  # velocities are updated a strip ahead
            self._sources,
            self._pushes,
            np.ascontiguousarray(signals, np.float32),
            self._receivers,
            records,
        )
        return records

    @property
    def stress(self) -> Array:
        """A view of the stress along the axis, as ``[strip, z, lane]``."""
        return self.state[AXIAL, SPARE:-SPARE, HALO:-HALO]

    @property
    def stresses(self) -> Array:
        """A view of the stresses across the axis and along it, as ``[2, strip, z, lane]``."""
        return self.state[: AXIAL + 1, SPARE:-SPARE, HALO:-HALO]
