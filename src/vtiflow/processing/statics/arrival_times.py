"""First-arrival times under hilly ground, and how they change with the velocities.

The tables of migration follow only rays that descend, so they hold no head wave. Here each node takes the
least time from any point on the edges of the cells around it, column by column away from the shot. Rays may
dive and return, but not turn back along the line. What is interpolated along an edge is the time divided by
the distance from the shot, after Fomel, Luo and Zhao (2009), so a uniform earth gives exact times.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from vtiflow._runtime import Array, groups, in_threads, kernel
from vtiflow.data import Headers
from vtiflow.processing.surface_consistent import interpolated_term

_FAINT = 1e-3
"""A node that has less than this share in the time of any pick is left out of the derivatives."""


@dataclass(frozen=True)
class GroundGrid:
    """Columns of nodes that hang from the ground. All lengths are in metres."""

    x: Array
    elevation: Array
    """Of the ground at each column."""
    depth: Array
    """Of each level below the ground, from zero."""


@kernel(forceinline=True)
def _dot(first: complex, second: complex) -> float:
    return first.real * second.real + first.imag * second.imag


@kernel(forceinline=True)
def _by_snell(to_node: complex, edge: complex, rise: float, slowness: float) -> float:
    """The share of an ``edge`` at which a ray leaves it for a node, if times ``rise`` evenly along it."""
    squared = _dot(edge, edge)
    tangent = rise / np.sqrt(max(squared * slowness**2 - rise**2, 1e-12 * rise**2))
    return float(
        min(max((_dot(to_node, edge) - abs(_dot(to_node, 1j * edge)) * tangent) / squared, 0.0), 1.0)
    )


@kernel(fastmath=False, _nrt=False)
def _try_edge(
    n: int, a: int, b: int, place: Array, slowness: Array, time: Array, links: Array, weights: Array
) -> None:
    """Give node ``n`` the time through the edge from ``a`` to ``b``, if that is less. The shot is at zero."""
    start, node, edge = place[a], place[n], place[b] - place[a]
    far_a, far_b = np.sqrt(_dot(start, start)), np.sqrt(_dot(place[b], place[b]))
    mean_a, mean_b, across = time[a] / far_a, time[b] / far_b, _dot(1j * node, edge)
    u = min(max(-_dot(1j * node, start) / across, 0.0), 1.0) if across else 0.0
    # The straight ray is tried, then that of a plane wave, and then that of the curved wave near the latter.
    for attempt in range(3):
        point, own = start + u * edge, slowness[n] + slowness[a] + u * (slowness[b] - slowness[a])
        far, half = np.sqrt(_dot(point, point)) + 1e-30, np.sqrt(_dot(node - point, node - point)) / 2
        mean = mean_a + u * (mean_b - mean_a)
        if far * mean + half * own < time[n]:
            time[n], links[n, 0], links[n, 1] = far * mean + half * own, a, b
            weights[n, 0], weights[n, 1] = (1 - u) * far / far_a, u * far / far_b
            weights[n, 2], weights[n, 3] = half, u
        rise = far * (mean_b - mean_a) + mean * _dot(point, edge) / far if attempt else time[b] - time[a]
        u = _by_snell(node - start, edge, rise + half * (slowness[b] - slowness[a]), own / 2)


@kernel(fastmath=False, _nrt=False)
def _march(
    nearest: int,
    levels: int,
    place: Array,
    slowness: Array,
    time: Array,
    links: Array,
    weights: Array,
    order: Array,
) -> None:
    """Fill in each node's ``time`` from a shot by the node ``nearest``, the two nodes and four weights that
    give it, and an ``order`` of the nodes in which each follows those two."""
    size, top, done = len(place), nearest - nearest % levels, 0
    for end, step in ((top + levels, 1), (top - 1, -1)):
        for n in range(nearest - (step < 0), end, step):
            # The first node on each side of the shot is reached straight from it.
            is_first = n == nearest or place[n].imag * place[n - step].imag < 0
            a = n if is_first else n - step
            half = abs(place[n].imag - (0.0 if is_first else place[a].imag)) / 2
            time[n] = (0.0 if is_first else time[a]) + half * (slowness[n] + slowness[a])
            links[n, 0], links[n, 1], weights[n, 0], weights[n, 2] = a, a, 1.0 - is_first, half
            order[done], done = n, done + 1
    for end, step in ((size, levels), (-levels, -levels)):
        for first in range(top + step, end, step):
            last = first + levels - 1
            for n in range(first + 1, last + 1):
                _try_edge(n - 1, n - 1 - step, n - step, place, slowness, time, links, weights)
            for n in range(first + 1, last + 1):
                _try_edge(n, n - step, n - 1 - step, place, slowness, time, links, weights)
                _try_edge(n, n - 1 - step, n - 1, place, slowness, time, links, weights)
            for n in range(last - 1, first - 1, -1):
                if links[n + 1, 1] != n:
                    _try_edge(n, n + 1 - step, n + 1, place, slowness, time, links, weights)
            for n in range(first, last + 1):
                if links[n, 1] != n + 1:
                    order[done], done = n, done + 1
            for n in range(last, first - 1, -1):
                if links[n, 1] == n + 1:
                    order[done], done = n, done + 1


@kernel(_nrt=False)
def _pass_on(nodes: Array, weights: Array, slowness: Array, time: Array) -> None:
    """Fill ``time`` with the change that a change of ``slowness`` makes along the same rays."""
    for k in range(len(nodes)):
        n, a, b, u = nodes[k, 0], nodes[k, 1], nodes[k, 2], weights[k, 3]
        own = weights[k, 2] * (slowness[n] + (1 - u) * slowness[a] + u * slowness[b])
        time[n] = weights[k, 0] * time[a] + weights[k, 1] * time[b] + own


@kernel(_nrt=False)
def _pass_back(nodes: Array, weights: Array, time: Array, slowness: Array) -> None:
    """The adjoint of ``_pass_on``, which adds to ``slowness``."""
    for k in range(len(nodes) - 1, -1, -1):
        n, a, b, u, value = nodes[k, 0], nodes[k, 1], nodes[k, 2], weights[k, 3], time[nodes[k, 0]]
        time[a] += weights[k, 0] * value
        time[b] += weights[k, 1] * value
        slowness[n] += weights[k, 2] * value
        slowness[a] += weights[k, 2] * value * (1 - u)
        slowness[b] += weights[k, 2] * value * u


@dataclass(frozen=True)
class _Shot:
    """The rays of one shot, among the nodes of the columns that its receivers span."""

    rows: Array
    window: slice
    to_receivers: sparse.csr_array
    nodes: Array
    weights: Array


class FirstArrivals:
    """The first-arrival ``times`` of some traces through one model, in seconds, and their derivatives."""

    def __init__(self, grid: GroundGrid, slowness: Array, headers: Headers) -> None:
        """``slowness`` is ``[column, level]`` in s/m. Each shot is taken to lie in its nearest column."""
        levels, flat = len(grid.depth), np.ascontiguousarray(slowness, float).ravel()
        place = (grid.x[:, None] + 1j * (grid.elevation[:, None] - grid.depth)).ravel()
        self.times, self._shape = np.zeros(len(headers)), slowness.shape

        def shoot(rows: Array) -> _Shot:
            column = int(np.abs(grid.x - headers.source_x[rows].mean()).argmin())
            x = np.clip(grid.x[column] + headers.offset[rows], grid.x[0], grid.x[-1])
            first = min(int(np.searchsorted(grid.x, x.min(), "right")) - 1, column)
            last = max(int(np.searchsorted(grid.x, x.max())), column)
            window = slice(first * levels, (last + 1) * levels)
            # A shot exactly on a node would leave that node no distance to divide by.
            depth = min(headers.source_depth[rows[0]], grid.depth[-2]) + 1e-6 * grid.depth[1]
            around = place[window] - (grid.x[column] + 1j * (grid.elevation[column] - depth))
            time, order = np.full(len(around), np.inf), np.empty(len(around), np.int32)
            links, weights = np.zeros((len(time), 2), np.int32), np.zeros((len(time), 4), np.float32)
            nearest = (column - first) * levels + int(np.abs(grid.depth - depth).argmin())
            _march(nearest, levels, around, flat[window], time, links, weights, order)
            to_receivers = interpolated_term(x, grid.x[first : last + 1])
            self.times[rows] = to_receivers @ time[::levels]
            nodes, share = np.c_[order, links[order]], np.zeros(len(time))
            share[::levels] = to_receivers.sum(axis=0)
            _pass_back(nodes, weights[order], share, np.zeros(len(time)))
            used = share[order] > _FAINT
            return _Shot(rows, window, to_receivers, nodes[used], weights[order[used]])

        self._shots = list(in_threads(shoot, groups(headers.shot)))

    def change(self, slowness: Array) -> Array:
        """The change of each time, to first order, for a change of ``slowness[column, level]``."""
        flat, changes = np.ascontiguousarray(slowness, float).ravel(), np.zeros(len(self.times))
        for shot in self._shots:
            time = np.zeros(len(flat[shot.window]))
            _pass_on(shot.nodes, shot.weights, flat[shot.window], time)
            changes[shot.rows] = shot.to_receivers @ time[:: self._shape[1]]
        return changes

    def along_rays(self, values: Array) -> Array:
        """The adjoint of ``change``: at each node, the sum of each trace's value times its ray's metres."""
        flat = np.zeros(self._shape).ravel()
        for shot in self._shots:
            time = np.zeros(len(flat[shot.window]))
            time[:: self._shape[1]] = values[shot.rows] @ shot.to_receivers
            _pass_back(shot.nodes, shot.weights, time, flat[shot.window])
        return flat.reshape(self._shape)
