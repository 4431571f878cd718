"""Reflection picks as data that no model changes, and the equations that they give."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np
from scipy import sparse

from vtiflow._runtime import Array, in_threads
from vtiflow.velocity_model.depth_model import DepthModel, Facets, ReflectionRays
from vtiflow.velocity_model.inversion.equations import EquationBlock
from vtiflow.velocity_model.inversion.interfaces import interface_facets
from vtiflow.velocity_model.inversion.ray_rows import block_of
from vtiflow.velocity_model.layered import LayeredModel
from vtiflow.velocity_model.rays.paths import BASE, KINDS

GROUP_WIDTH = 5.5
"""Facets within this many wavelengths share a block of equations, since their rays touch the same nodes."""
TIE_ERROR = 0.0018
"""An update may change a horizon's zero-offset time by this many periods, which is far below any pick's
error.
"""
TIE_NODES = 8
"""The equations that hold those times are made for this many nodes at once, so that each block stays
narrow.
"""


@dataclass(frozen=True)
class ReflectionPicks:
    """RMO picks, de-migrated to traveltimes and slopes that do not depend on the model.

    The first four arrays have one entry for each facet. The rest are ``[facet, pick]``, by ascending offset.

    Parameters
    ----------
    x, zero_offset_time, slope : where the facet's normal ray surfaces in metres, its two-way time in seconds,
        and the dt/dx of that time in s/m.
    left, right : the positions of the source and the receiver, in metres, whichever way round they are.
    time : the two-way time between them, in seconds.
    left_slowness, right_slowness : its derivatives with respect to those positions, in s/m.
    """

    x: Array
    zero_offset_time: Array
    slope: Array
    deepest: Array
    """The lowest layer that the facet may lie in, so that a facet on a horizon never sinks through it."""
    left: Array
    right: Array
    time: Array
    left_slowness: Array
    right_slowness: Array
    weight: Array
    """From 0 to 1. It is zero where there is no pick, and the other arrays are NaN there."""

    @property
    def clarity(self) -> Array:
        """How well each facet was picked, whatever model it fits."""
        return np.asarray((self.weight**2).sum(1))

    @classmethod
    def joined(cls, parts: Sequence["ReflectionPicks"]) -> "ReflectionPicks":
        return cls(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(cls)))


class ReflectionFit(NamedTuple):
    """How well one model explains the picks."""

    facets: Facets
    rays: ReflectionRays
    residual: Array
    """The picked time less the modelled time, in seconds. It is zero where no ray was found."""
    found: Array

    def moveout(self, weight: Array) -> Array:
        """The residual moveout in seconds: what is left once each facet has moved to its best depth."""
        by_depth = np.where(self.found, self.rays.by_depth, 0)
        move = (weight * by_depth * self.residual).sum(1) / ((weight * by_depth**2).sum(1) + 1e-300)
        return np.asarray(self.residual - by_depth * move[:, None])


def fit_reflections(
    model: DepthModel, picks: ReflectionPicks, earlier: ReflectionFit | None = None
) -> ReflectionFit:
    """Map-migrate the facets of ``picks`` in ``model``, trace their reflections, and compare the times.

    An ``earlier`` fit of the same picks, in a similar model, shortens the search for the rays.
    """
    tracer = model.ray_tracer()
    facets = tracer.map_migrate(picks.x, picks.zero_offset_time, picks.slope, picks.deepest)
    rays = tracer.reflect(facets, picks.right - picks.left, earlier.rays.angle if earlier else None)
    residual = picks.time - rays.time
    residual -= (picks.left_slowness + rays.left_slowness) / 2 * (picks.left - rays.left)
    residual -= (picks.right_slowness + rays.right_slowness) / 2 * (picks.right - rays.right)
    found = np.isfinite(residual) & (picks.weight > 0)
    return ReflectionFit(facets, rays, np.where(found, residual, 0), found)


def reflection_blocks(
    model: LayeredModel, picks: ReflectionPicks, fit: ReflectionFit, weight: Array
) -> list[EquationBlock]:
    """The picks' equations, in which each facet's depth is free."""
    tracer, moveout = model.ray_tracer(), fit.moveout(weight)
    offsets = np.where(weight > 0, picks.right - picks.left, np.nan)
    width = GROUP_WIDTH * model.scale.wavelength
    group = np.where((weight > 0).sum(1) > 1, np.floor(picks.x / width), np.nan)

    def block(number: float) -> EquationBlock:
        rows = np.flatnonzero(group == number)
        used, root = weight[rows] > 0, np.sqrt(weight[rows])
        window = model.window(fit.rays.left[rows][used].min(), fit.rays.right[rows][used].max())
        _, derivatives = tracer.with_derivatives(
            fit.facets.take(rows), offsets[rows], window, fit.rays.angle[rows]
        )
        deeper = np.where(used, root * fit.rays.by_depth[rows], 0)
        deeper /= np.linalg.norm(deeper, axis=1, keepdims=True)
        free = sparse.csr_array((deeper[used], np.arange(used.sum()), np.r_[0, np.cumsum(used.sum(1))]))
        weighting = sparse.csr_array(
            (root[used], np.flatnonzero(used), np.arange(used.sum() + 1)), (used.sum(), used.size)
        )
        by_ray = derivatives.reshape(used.size, -1)
        return block_of(model, window, by_ray, weighting, (moveout[rows] * root)[used], free)

    return list(in_threads(block, np.unique(group[np.isfinite(group)])))


def tie_blocks(model: LayeredModel) -> Iterator[EquationBlock]:
    """Equations that move each interface so that its zero-offset time stays as it is."""
    tracer, layers = model.ray_tracer(), len(model.reference)
    runs = np.array_split(np.arange(model.nodes.size), max(model.nodes.size // TIE_NODES, 1))
    for nodes in runs if model.names else ():
        x = model.nodes.values[nodes]
        facets, margin = interface_facets(model, x), model.depth.max() / 2
        window = model.window(x[0] - margin, x[-1] + margin)
        rays, derivatives = tracer.with_derivatives(facets, np.zeros((len(facets.x), 1)), window)
        own = ((np.tile(nodes, layers - 1) - window.first_node) * layers + facets.layer) * KINDS + BASE
        derivatives[np.arange(len(own)), 0, own] += rays.by_depth[:, 0]
        found = derivatives[np.isfinite(rays.time)]
        weighting = sparse.eye_array(len(found), format="csr") / (TIE_ERROR * model.scale.period)
        yield block_of(model, window, found, weighting, np.zeros(len(found)))
