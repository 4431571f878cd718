"""Surface-consistent decomposition: one value a trace, explained by a sum of terms that traces share."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from vtiflow._runtime import Array
from vtiflow.data import Line
from vtiflow.processing.passes import receiver_stations


def term(index: Array, coefficient: Array | float = 1.0, size: int | None = None) -> sparse.csr_array:
    """``[trace, unknown]``: each trace holds ``coefficient`` times the unknown of its ``index``."""
    values, shape = np.broadcast_to(coefficient, index.shape), (len(index), size or int(index.max()) + 1)
    return sparse.csr_array((values.astype(float), (np.arange(len(index)), index)), shape=shape)


def interpolated_term(x: Array, nodes: Array, coefficient: Array | float = 1.0) -> sparse.csr_array:
    """A term that is linear between unknowns at ``nodes``."""
    place = np.interp(x, nodes, np.arange(len(nodes)))
    left, size = place.astype(int), len(nodes)
    values = (coefficient * np.array([1 - place + left, place - left])).T.ravel()
    columns = np.array([left, np.minimum(left + 1, size - 1)]).T.ravel()
    both = sparse.csr_array((values, columns, 2 * np.arange(len(left) + 1)), shape=(len(left), size))
    both.check_format()
    both.sum_duplicates()
    both.eliminate_zeros()
    return both


def station_terms(line: Line) -> tuple[list[sparse.csr_array], Array]:
    """Terms for shots, receiver stations, offset and geology, of which the last two are smooth; and each
    trace's station."""
    headers, x = line.headers, line.survey.x
    distance, station = np.abs(headers.offset), receiver_stations(headers, x.step)[1]
    geology = np.linspace(x.start, x.end, int((x.end - x.start) / line.survey.max_offset) + 2)
    by_offset = interpolated_term(distance, np.linspace(0, 1, 24) ** 1.5 * distance.max())
    return [
        term(headers.shot),
        term(station),
        by_offset,
        interpolated_term(headers.midpoint, geology),
    ], station


def decompose(
    values: Array,
    weight: Array,
    terms: Sequence[sparse.csr_array],
    damping: Sequence[float],
    smoothing: Sequence[float] | None = None,
    passes: int = 5,
) -> tuple[list[Array], Array]:
    """Each term's unknowns, and the misfit of each trace, by least squares with outliers weighted down.

    ``values`` has one number or one row for each trace, and so then has each unknown.
    ``damping`` pulls each term's unknowns to zero and ``smoothing`` pulls neighbours together; both are
    weights on squares, beside a trace's weight of one. Each of the ``passes`` judges the outliers anew.
    """
    design, sizes = sparse.hstack(terms, format="csr"), [part.shape[1] for part in terms]
    blocks = []
    for size, damp, smooth in zip(sizes, damping, smoothing or [0] * len(sizes), strict=True):
        identity = sparse.eye_array(size, format="csr")
        steps = identity[1:] - identity[:-1]
        blocks.append(damp * identity + smooth * (steps.T @ steps))
    penalty, trust = sparse.block_diag(blocks), weight
    for _ in range(passes):
        weighted = design.T @ sparse.diags_array(trust)
        unknowns = np.atleast_1d(spsolve((weighted @ design + penalty).tocsc(), weighted @ values))
        misfit = values - design @ unknowns
        size_of_misfit = np.linalg.norm(misfit.reshape(len(misfit), -1), axis=1)
        scale = 3 * np.median(size_of_misfit[weight > 0]) if np.any(weight > 0) else 1.0
        trust = weight / (1 + (size_of_misfit / (scale + 1e-12)) ** 2)
    return np.split(unknowns, np.cumsum(sizes)[:-1]), misfit
