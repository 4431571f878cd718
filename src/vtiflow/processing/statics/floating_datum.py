"""The floating datum of a land line, and the smooth part of its weathering.

Statics assume vertical rays, which is wrong by a period or more across a hill. So they only bring each source
and receiver to a smooth surface close by, and take out the weathering's short wavelengths. The rest is
given to the depth model.
"""

import numpy as np
from scipy.ndimage import gaussian_filter1d

from vtiflow._runtime import Array
from vtiflow.data import Axis, Ground, Headers, Line
from vtiflow.processing.recipe import Recipe
from vtiflow.processing.statics.datum import mean_surface

SMOOTHING = 0.5
"""The surface is smoothed over this many wavelengths. The traveltime tables can follow nothing shorter."""
LEVEL = 0.25
"""Ground with less relief than this many wavelengths is level, and a flat datum serves at any angle."""


def has_relief(line: Line, wavelength: float) -> bool:
    """Whether the ground is too hilly for a flat datum, for a dominant ``wavelength`` in metres."""
    return bool(np.ptp(_elevation(line.headers, line.survey.x, wavelength)) > LEVEL * wavelength)


def highest_ground(headers: Headers, wavelength: float) -> float:
    """A round elevation in metres, at or just above that of every source and receiver."""
    step = 10.0 ** np.floor(np.log10(wavelength / 4))
    highest = max(headers.source_elevation.max(), headers.receiver_elevation.max())
    return round(float(step * np.ceil(highest / step - 1e-6)), 6)


def ground_of(line: Line, recipe: Recipe) -> Ground | None:
    """The surface and the weathering of a raw ``line``, if its ``recipe`` uses a floating datum.

    Where the flat datum lies under the ground, the surface is that datum.
    """
    if not recipe.floating:
        return None
    x, rock = line.survey.x, recipe.speeds.surface
    wavelength = rock / recipe.band.peak
    surface = recipe.datum - _elevation(line.headers, x, wavelength)
    thickness, excess = np.zeros(x.size), 0.0
    if (found := recipe.weathering) is not None and found.velocity < rock:
        excess = 1 / found.velocity - 1 / rock
        thickness = np.maximum(smooth_along(found.x, found.delay, x, SMOOTHING * wavelength), 0) / excess
    usual = recipe.datum if recipe.datum_is_given else mean_surface(line.headers, x.step)
    whole = Ground(x, surface, thickness, thickness * excess, rock, usual)
    if surface.min() >= 0:
        return whole
    left = np.maximum(thickness + np.minimum(surface, 0), 0)
    return Ground(x, np.maximum(surface, 0), left, left * excess, rock, usual, whole)


def _elevation(headers: Headers, x: Axis, wavelength: float) -> Array:
    places = np.r_[headers.source_x, headers.receiver_x]
    heights = np.r_[headers.source_elevation, headers.receiver_elevation]
    return smooth_along(places, heights, x, SMOOTHING * wavelength)


def smooth_along(places: Array, values: Array, x: Axis, length: float) -> Array:
    """The median of the ``values`` in each bin of ``x``, gaps filled, smoothed over ``length`` metres."""
    bins = x.nearest(places)
    order = np.lexsort((values, bins))
    used, first, count = np.unique(bins[order], return_index=True, return_counts=True)
    regular = np.interp(np.arange(x.size), used, values[order][first + count // 2])
    return np.asarray(gaussian_filter1d(regular, length / x.step, mode="nearest"))
