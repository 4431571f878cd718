"""Keep multiples out of the half-space below the last horizon.

Above the last horizon, strong primaries outvote whatever multiples time processing left. Below it, multiples
may be the only coherent events, and since they are slow they would pull the velocity down. So a model that
ends in a half-space assumes that the rock there is about as fast as the rock above it, or faster.

That one assumption is applied to the things that multiples can mislead: the starting velocity, each event
that is picked, the picks of the line as a whole, and the choice between two models.
"""

from collections.abc import Sequence

import numpy as np

from vtiflow._runtime import Array
from vtiflow.data import Well
from vtiflow.velocity_model.depth_model import DepthModel, Facets, ReflectionRays
from vtiflow.wells import calibrate_well

WELL_GUARD = 0.18
"""The periods by which a horizon may miss its boundary in a well. The well is read from this far below it."""
WELL_INTERVAL = 10
"""The well is read over this many guards, so that it gives the velocity at the top of the half-space."""
SLOWEST_SHARE = 0.95
"""A primary is at least this share as fast as the rock above. The margin allows for error in that rock."""
LATE_PERIODS = 1 / 60
"""An event has to be later than such a primary by this much, on average, since picks are not exact."""
TELLING_COSINE = np.cos(np.radians(20))
"""At reflection angles under 20°, a multiple has too little residual moveout to be told from a primary."""
GOOD_WEIGHT = 0.3
"""Only picks with more weight than this show that an event reaches such an angle."""
CONTINUOUS_SHARE = 0.6
"""A real reflector shows on at least this share of the gathers. What is left of multiples is patchy."""


def least_starting_velocity(model: DepthModel, above: Array, wells: Sequence[Well], datum: float) -> Array:
    """The least Vnmo at the top of the half-space, whatever the stacking velocities say, in m/s.

    It is the greater of ``above``, the Vnmo just over the last horizon, and the velocity of any well that
    reaches below that horizon. ``datum`` is the elevation of depth zero, in metres.
    """
    least, guard = above, WELL_GUARD * model.scale.period
    for well in wells:
        if curve := calibrate_well(well):
            top = model.vertical_times(well.x_at(curve.depth[-1:]))[-2, 0] + guard
            base = min(float(curve.two_way_time(curve.depth[-1], datum)), top + WELL_INTERVAL * guard)
            if base - top > guard:
                thickness = np.ptp(curve.depth_at(np.array([top, base]), datum))
                least = np.maximum(least, 2 * thickness / (base - top))
    return least


def possible_multiples(
    model: DepthModel, facets: Facets, rays: ReflectionRays, rmo: Array, weight: Array, period: float
) -> Array:
    """Whether each event of one gather is in the half-space and too slow there, or too short to tell.

    A velocity that is lower by a share s delays a ray at angle θ by s·t·sin θ·tan θ, where t is the two-way
    vertical time below the last horizon.

    Parameters
    ----------
    rays : the facets' reflections at zero offset, and then at each pick.
    rmo : ``[facet, pick]``, the picked time less the modelled time, in seconds.
    weight : ``[facet, pick]``, from 0 to 1.
    period : the dominant period, in seconds.
    """
    last, x, inside = len(model.names), facets.x[:1], _in_half_space(model, facets)
    if not inside.any():
        return inside
    top = model.bounds(x)[last]
    least, own = SLOWEST_SHARE * model.vnmo_in(last - 1, x, top), model.vnmo_in(last, x, (top + facets.z) / 2)
    cosine = np.nan_to_num(rays.by_depth[:, 1:] / rays.by_depth[:, :1], nan=1.0)
    allowed = (np.log(own / least) * 2 * (facets.z - top) / own)[:, None] * (1 / cosine - cosine)
    too_late = (weight * (rmo - allowed)).sum(1) > weight.sum(1) * period * LATE_PERIODS
    too_short = ~((weight > GOOD_WEIGHT) & (cosine < TELLING_COSINE)).any(1)
    return np.asarray((too_late | too_short) & inside)


def stray_multiples(model: DepthModel, facets: Facets, gather_x: Array) -> Array:
    """Whether each facet of a whole line is in the half-space, if too few gathers have any event there.

    ``gather_x`` is the position of the gather on which each facet was picked, in metres.
    """
    inside = _in_half_space(model, facets)
    return inside & (len(np.unique(gather_x[inside])) < CONTINUOUS_SHARE * len(np.unique(gather_x)))


def unfit_to_judge(model: DepthModel, facets: Facets, weight: Array) -> Array:
    """Whether each facet is in the half-space, if most of the facets' ``weight`` lies above it.

    Multiples there may pass the other tests in one iteration and fail them in the next. Their moveout would
    then make the better of two models seem the worse.
    """
    inside = _in_half_space(model, facets)
    return np.asarray(inside & (weight[inside].sum() < weight[~inside].sum()))


def _in_half_space(model: DepthModel, facets: Facets) -> Array:
    return np.asarray((facets.layer == len(model.names)) & model.ends_in_half_space)
