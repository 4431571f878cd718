"""The inverse problem, and the weights of its picks."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter

from vtiflow._runtime import Array
from vtiflow.data import Diffractors, Scale, Well
from vtiflow.velocity_model.inversion.prior import Prior
from vtiflow.velocity_model.inversion.reflections import ReflectionFit, ReflectionPicks

BEST_PICK = 0.01
"""No pick is trusted to better than this share of the period at which it was picked."""
INDEPENDENT_PICKS = 4
"""Neighbouring offsets share their errors, so the picks of one facet amount to this many measurements."""
CORRELATION_LENGTH = 1.35
"""In wavelengths at the period of picking. Gathers closer than this share their traces, and count as one."""
SCATTER_WINDOW = (2.0, 1.5)
"""A facet's error is the scatter within this many wavelengths of it, along the line and in depth."""
STRAY = 2.0
"""A pick has half its weight when it and its facet miss by this many times that scatter."""
LATE = 2.0
"""A facet that is late at far offsets counts its squared miss this many times. Multiples are late, and so
are the branches of a reflection that first-arrival migration does not follow.
"""


@dataclass(frozen=True)
class Problem:
    """All the data and assumptions that constrain the model.

    Parameters
    ----------
    spacing : the metres between the gathers that were picked.
    freedom : multiplies the change that is expected along the beds. A lower value gives a smoother model.
    diffractors : their picks are fitted beside the reflections, if they are given.
    wells : their times are fitted too. ``datum`` is the elevation of the model's depth zero, in metres.
    roughness : multiplies that again, for the splines alone.
    coarseness : the period at which the picks were made, over that of ``scale``.
    loudness : each facet's amplitude over the usual one. Loud facets mark where the rock may change sharply.
    iterations : of conjugate gradients. What they have not fitted by then is left to the next step.
    """

    picks: ReflectionPicks
    spacing: float
    scale: Scale
    prior: Prior
    freedom: float = 1.0
    diffractors: Diffractors | None = None
    wells: tuple[Well, ...] = ()
    datum: float = 0.0
    coarseness: float = 1.0
    loudness: Array | float = 1.0
    roughness: float = 1.0
    iterations: int = 30


class WeightedPicks(NamedTuple):
    """The picks as they fit one model, with the weights that the solver gives them."""

    fit: ReflectionFit
    weight: Array
    """``[facet, pick]``: one over the pick's variance, in 1/s², reduced for outliers."""
    error: Array
    """For each facet, the standard error of a good pick, in seconds."""


def weigh_picks(problem: Problem, fit: ReflectionFit) -> WeightedPicks:
    """Weight the picks by the scatter around each in ``fit``, and reduce the weight of stray ones.

    A deep pick under a poor overburden scatters widely, so it counts for little until the rock above it has
    been fitted. The model is thereby built from the top down.
    """
    quality, scale = problem.picks.weight * fit.found, problem.scale
    total, weight, least = quality.sum(1), quality, BEST_PICK * problem.coarseness * scale.period
    offset = np.nan_to_num(problem.picks.right - problem.picks.left)
    places = np.nan_to_num([fit.facets.x - fit.facets.x.min(initial=0), fit.facets.z])
    cells = np.maximum(places / (np.array(SCATTER_WINDOW)[:, None] * scale.wavelength / 4), 0).astype(int)
    for _ in range(2):
        moveout = fit.moveout(weight)
        facet = (quality * moveout**2).sum(1) / (total + 1e-30)
        sums = np.zeros((2, *(cells.max(1, initial=0) + 1)))
        np.add.at(sums[0], tuple(cells), total * np.log1p(facet / least**2) / 2)
        np.add.at(sums[1], tuple(cells), total)
        logs, count = (gaussian_filter(part, 4)[tuple(cells)] for part in sums)
        error = least * np.exp(logs / (count + 1e-30))
        lateness = np.where((weight * moveout * offset).sum(1) > 0, LATE, 1)
        size = (moveout**2 + facet[:, None]) / 2 * (lateness / error**2)[:, None]
        weight = quality / (1 + size / STRAY**2)
    independent = min(problem.spacing / (CORRELATION_LENGTH * problem.coarseness * scale.wavelength), 1)
    counted = INDEPENDENT_PICKS / quality.shape[1] * independent
    return WeightedPicks(fit, weight * counted / error[:, None] ** 2, error)
