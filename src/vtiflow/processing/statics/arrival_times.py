"""First-arrival times under hilly ground, and how they change with the velocities.

The tables of migration follow only rays that descend, so they hold no head wave. Here each node takes the
least time from any point on the edges of the cells around it, column by column away from the shot. Rays may
dive and return, but not turn back along the line. What is interpolated along an edge is the time divided by
the distance from the shot, after Fomel, Luo and Zhao (2009), so a uniform earth gives exact times.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from vtiflow._runtime import Array, batches, groups, in_threads, kernel
from vtiflow.data import Headers
from vtiflow.processing.surface_consistent import interpolated_term

_FAINT = 1e-3
"""A node that has less than this share in the time of any pick is left out of the derivatives."""
_SHOTS = 16
"""So many shots march in step, each in a lane of the processor's vectors."""
_X, _Z, _SLOWNESS, _FAR, _TIME, _A, _B, _POINT, _HALF, _SHARE, _WIDTH = range(0, 11 * _SHOTS, _SHOTS)
"""Where a node's values for those shots start: its place from the shot, its slowness, distance and time; the
two ends of the edge that gives that time; and of the point on that edge, its distance from the shot, half its
distance from the node, and its share of the edge."""
_inner = kernel(fastmath=False, _nrt=False, forceinline=True)


@dataclass(frozen=True)
class GroundGrid:
    """Columns of nodes that hang from the ground. All lengths are in metres."""

    x: Array
    elevation: Array
    """Of the ground at each column."""
    depth: Array
    """Of each level below the ground, from zero."""


@_inner
def _dot(first: complex, second: complex) -> float:
    return first.real * second.real + first.imag * second.imag


@_inner
def _cross(first: complex, second: complex) -> float:
    return first.real * second.imag - first.imag * second.real


@_inner
def _by_snell(to_node: complex, edge: complex, rise: float, slowness: float) -> float:
    """The share of an ``edge`` at which a ray leaves it for a node, if times ``rise`` evenly along it."""
    squared = _dot(edge, edge)
    tangent = rise / np.sqrt(max(squared * slowness * slowness - rise * rise, 1e-12 * rise * rise))
    return float(min(max((_dot(to_node, edge) - abs(_cross(edge, to_node)) * tangent) / squared, 0.0), 1.0))


@kernel(fastmath=False, _nrt=False)
def _try_edge(n: Array, a: Array, b: Array, numbers: tuple[int, int, int], shares: Array) -> None:
    """Give the node ``n`` the time through the edge from ``a`` to ``b``, for each shot where that is less.

    The straight ray is tried, then that of a plane wave, and then that of the curved wave near the latter.
    ``numbers`` are those of the three nodes, and ``shares`` has room for a value for each shot.
    """
    for k in range(len(shares)):
        start, node = complex(a[_X + k], a[_Z + k]), complex(n[_X + k], n[_Z + k])
        across = _cross(node, complex(b[_X + k], b[_Z + k]) - start)
        shares[k] = min(max(-_cross(node, start) / across, 0.0), 1.0) if across else 0.0
    for attempt in range(3):
        for k in range(len(shares)):
            start, node, u = complex(a[_X + k], a[_Z + k]), complex(n[_X + k], n[_Z + k]), shares[k]
            edge, slower = complex(b[_X + k], b[_Z + k]) - start, b[_SLOWNESS + k] - a[_SLOWNESS + k]
            mean_a, mean_b = a[_TIME + k] / a[_FAR + k], b[_TIME + k] / b[_FAR + k]
            point = start + complex(u * edge.real, u * edge.imag)
            own, mean = n[_SLOWNESS + k] + a[_SLOWNESS + k] + u * slower, mean_a + u * (mean_b - mean_a)
            far, half = np.sqrt(_dot(point, point)) + 1e-30, np.sqrt(_dot(node - point, node - point)) / 2
            curved, plane = (
                far * (mean_b - mean_a) + mean * _dot(point, edge) / far,
                b[_TIME + k] - a[_TIME + k],
            )
            shares[k] = _by_snell(node - start, edge, (curved if attempt else plane) + half * slower, own / 2)
            is_less = (far * mean + half * own < n[_TIME + k]) & (b[_B + k] != numbers[0])
            _choose(is_less, n, _TIME + k, far * mean + half * own)
            _choose(is_less, n, _A + k, float(numbers[1]))
            _choose(is_less, n, _B + k, float(numbers[2]))
            _choose(is_less, n, _POINT + k, far)
            _choose(is_less, n, _HALF + k, half)
            _choose(is_less, n, _SHARE + k, u)


@_inner
def _choose(is_new: bool, values: Array, at: int, new: float) -> None:
    """Without a branch, which would keep the loop from being vectorised."""
    old = values[at]
    values[at] = new if is_new else old


@kernel(fastmath=False, _nrt=False)
def _start(nearest: int, place: Array, slowness: Array, time: Array, nodes: Array, weights: Array) -> None:
    """The times up and down the shot's own column, from its ``nearest`` node, as for ``_march``."""
    done = 0
    for end, step in ((len(place), 1), (-1, -1)):
        for n in range(nearest - (step < 0), end, step):
            # The first node on each side of the shot is reached straight from it.
            is_first = n == nearest or place[n].imag * place[n - step].imag < 0
            a = n if is_first else n - step
            half = abs(place[n].imag - (0.0 if is_first else place[a].imag)) / 2
            time[n] = (0.0 if is_first else time[a]) + half * (slowness[n] + slowness[a])
            nodes[done, 0], nodes[done, 1], nodes[done, 2] = n, a, a
            weights[done, 0], weights[done, 2], done = 1.0 - is_first, half, done + 1


@kernel(fastmath=False, _nrt=False)
def _sweep(new: Array, old: Array, first: int, step: int, shares: Array) -> None:
    """Time a column from the one before it. Its nodes are numbered from ``first``, which is ``step`` on."""
    before = first - step
    for n in range(1, len(new)):
        _try_edge(new[n - 1], old[n - 1], old[n], (first + n - 1, before + n - 1, before + n), shares)
    for n in range(1, len(new)):
        _try_edge(new[n], old[n], old[n - 1], (first + n, before + n, before + n - 1), shares)
        _try_edge(new[n], old[n - 1], new[n - 1], (first + n, before + n - 1, first + n - 1), shares)
    for n in range(len(new) - 2, -1, -1):
        _try_edge(new[n], old[n + 1], new[n + 1], (first + n, before + n + 1, first + n + 1), shares)


@kernel(fastmath=False, _nrt=False)
def _list(
    new: Array, old: Array, k: int, numbers: tuple[int, int, int], time: Array, nodes: Array, weights: Array
) -> None:
    """Copy out shot ``k`` of a column that has been swept: the rays that go down, and then those that go up.

    ``numbers`` holds that of the top node at the shot, and the ``first`` and ``step`` of the sweep.
    """
    (top, first, step), levels, done = numbers, len(new), 0
    for turn in range(2 * levels):
        n = min(turn, 2 * levels - 1 - turn)
        node = new[n]
        a, b, u = int(node[_A + k]), int(node[_B + k]), node[_SHARE + k]
        is_in_column = 0 <= b - first < levels
        if (is_in_column and b > first + n) == (turn >= levels):
            far_b = new[b - first, _FAR + k] if is_in_column else old[b - first + step, _FAR + k]
            nodes[done, 0], nodes[done, 1], nodes[done, 2] = top + first + n, top + a, top + b
            weights[done, 0] = (1 - u) * node[_POINT + k] / old[a - first + step, _FAR + k]
            weights[done, 1], weights[done, 2] = u * node[_POINT + k] / far_b, node[_HALF + k]
            weights[done, 3], time[top + first + n], done = u, node[_TIME + k], done + 1


@kernel(fastmath=False)
def _march(
    place: Array, slowness: Array, shots: Array, columns: Array, time: Array, nodes: Array, weights: Array
) -> None:
    """Carry the times of up to ``_SHOTS`` shots on from their own columns, which ``_start`` has filled in.

    ``place`` and ``slowness`` are ``[column, level]``. Each shot has its place in ``shots``, and its first,
    own and last column in ``columns``. Its nodes are numbered from its first column. Its row of ``nodes``
    lists each with the two that give its ``time``, after those two, and ``weights`` follows that order.
    """
    levels, shares = place.shape[1], np.empty(_SHOTS)
    old, new, done = np.ones((levels, _WIDTH)), np.ones((levels, _WIDTH)), np.full(len(shots), levels)
    for way, end in ((1, 2), (-1, 0)):
        for moved in range(place.shape[0]):
            is_over, first = True, way * moved * levels
            for k in range(len(shots)):
                if moved <= way * (columns[k, end] - columns[k, 1]):
                    is_over, column, top = False, columns[k, 1] + way * moved, columns[k, 1] - columns[k, 0]
                    for n in range(levels):
                        node, at = new[n], place[column, n] - shots[k]
                        node[_X + k], node[_Z + k], node[_FAR + k] = at.real, at.imag, np.sqrt(_dot(at, at))
                        node[_SLOWNESS + k], node[_A + k] = slowness[column, n], first - way * levels + n
                        node[_B + k] = node[_A + k] if moved else np.inf
                        node[_TIME + k] = np.inf if moved else time[k, top * levels + n]
            if is_over:
                break
            if moved:
                _sweep(new, old, first, way * levels, shares)
            for k in range(len(shots)):
                if 0 < moved <= way * (columns[k, end] - columns[k, 1]):
                    top = (columns[k, 1] - columns[k, 0]) * levels
                    _list(
                        new,
                        old,
                        k,
                        (top, first, way * levels),
                        time[k],
                        nodes[k, done[k] :],
                        weights[k, done[k] :],
                    )
                    done[k] += levels
            old, new = new, old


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
    from_receivers: sparse.csc_array
    nodes: Array
    weights: Array


class FirstArrivals:
    """The first-arrival ``times`` of some traces through one model, in seconds, and their derivatives."""

    def __init__(self, grid: GroundGrid, slowness: Array, headers: Headers) -> None:
        """``slowness`` is ``[column, level]`` in s/m. Each shot is taken to lie in its nearest column."""
        levels, slowness = len(grid.depth), np.ascontiguousarray(slowness, float)
        place = grid.x[:, None] + 1j * (grid.elevation[:, None] - grid.depth)
        self.times, self._shape = np.zeros(len(headers)), slowness.shape

        def shoot(records: list[Array]) -> list[_Shot]:
            own = [int(np.abs(grid.x - headers.source_x[rows].mean()).argmin()) for rows in records]
            x = [
                np.clip(grid.x[at] + headers.offset[rows], *grid.x[[0, -1]])
                for at, rows in zip(own, records, strict=True)
            ]
            first = np.minimum(np.searchsorted(grid.x, [each.min() for each in x], "right") - 1, own)
            last = np.maximum(np.searchsorted(grid.x, [each.max() for each in x]), own)
            # A shot exactly on a node would leave that node no distance to divide by.
            depth = headers.source_depth[[rows[0] for rows in records]]
            depth = np.minimum(depth, grid.depth[-2], dtype=float) + 1e-6 * grid.depth[1]
            shots, sizes = place[own, 0] - 1j * depth, (last + 1 - first) * levels
            time = np.zeros((len(records), sizes.max()))
            nodes, weights = np.zeros((*time.shape, 3), np.int32), np.zeros((*time.shape, 4), np.float32)
            for k, column in enumerate(own):
                nearest, top = int(np.abs(grid.depth - depth[k]).argmin()), (column - first[k]) * levels
                _start(
                    nearest, place[column] - shots[k], slowness[column], time[k, top:], nodes[k], weights[k]
                )
                nodes[k, :levels] += top
            _march(place, slowness, shots, np.c_[first, own, last], time, nodes, weights)
            found = []
            for k, (rows, size) in enumerate(zip(records, sizes, strict=True)):
                to_receivers = interpolated_term(x[k], grid.x[first[k] : last[k] + 1])
                self.times[rows], share = to_receivers @ time[k, :size:levels], np.zeros(size)
                share[::levels] = (from_receivers := to_receivers.T) @ np.ones(len(rows))
                _pass_back(nodes[k, :size], weights[k, :size], share, np.zeros(size))
                used = np.flatnonzero(share.take(nodes[k, :size, 0]) > _FAINT)
                window = slice(first[k] * levels, (last[k] + 1) * levels)
                rays = nodes[k].take(used, axis=0), weights[k].take(used, axis=0)
                found.append(_Shot(rows, window, to_receivers, from_receivers, *rays))
            return found

        records = groups(headers.shot)
        runs = (records[run] for run in batches(len(records), _SHOTS))
        self._shots = [shot for run in in_threads(shoot, runs) for shot in run]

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
            time[:: self._shape[1]] = shot.from_receivers @ values[shot.rows]
            _pass_back(shot.nodes, shot.weights, time, flat[shot.window])
        return flat.reshape(self._shape)
