"""A recipe's statics, as one for each source and one for each receiver station."""

from collections.abc import Mapping

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import lsqr

from vtiflow._runtime import Array
from vtiflow.data import Headers, Line, trace_numbers
from vtiflow.processing.passes import receiver_stations
from vtiflow.processing.recipe import Recipe
from vtiflow.processing.steps.residual_statics import ResidualShifts
from vtiflow.processing.steps.statics import Statics


def station_numbers(line: Line) -> dict[str, Array]:
    """Each trace's ``source``, which is its field record, and its ``receiver``, counted along the line."""
    if (whole := line.survey.receivers) is None:
        receiver = receiver_stations(line.headers, line.survey.x.step)[1] + 1
    else:
        receiver = np.searchsorted((whole[1:] + whole[:-1]) / 2, line.headers.receiver_x) + 1
    return {"source": trace_numbers(line.headers)[0], "receiver": receiver}


def automatic_statics(headers: Headers, recipe: Recipe, numbers: Mapping[str, Array]) -> dict[str, Array]:
    """The source's and the receiver's share of each kept trace's field and residual statics, in seconds.

    ``headers`` and the stations' ``numbers`` are those of the kept traces. Only the sum of the two shares is
    applied, so they are found by least squares, starting from those that the stations' heights explain.
    """
    field, residual = recipe.step(Statics).seconds, recipe.step(ResidualShifts).statics
    total = np.zeros(len(headers)) + (0 if residual is None else residual.trace)
    lead = np.zeros(len(headers))
    if field is not None:
        total += field[recipe.kept]
        source = headers.source_elevation - headers.source_depth
        lead = (headers.receiver_elevation - source) / recipe.speeds.surface
    shot, station = (np.unique(numbers[kind], return_inverse=True)[1] for kind in ("source", "receiver"))
    columns = np.r_[shot, shot.max() + 1 + station]
    terms = sparse.csr_array((np.ones(len(columns)), (np.tile(np.arange(len(shot)), 2), columns)))
    start = np.bincount(columns, np.r_[total + lead, total - lead] / 2) / np.bincount(columns)
    found = start + lsqr(terms, total - terms @ start, atol=1e-9, btol=1e-9)[0]
    return dict(zip(("source", "receiver"), np.split(found[columns], 2), strict=True))
