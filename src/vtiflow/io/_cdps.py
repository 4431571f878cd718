"""CDP numbers and map coordinates anywhere along a line, past its ends too."""

import numpy as np

from vtiflow.core._axis import Array
from vtiflow.core._survey import Survey


def _extended(position: Array, known: Array, values: Array, lone_slope: float) -> Array:
    slope = (values[-1] - values[0]) / (known[-1] - known[0]) if len(known) > 1 else lone_slope
    return np.interp(position, known, values) + slope * (position - np.clip(position, known[0], known[-1]))


def cdp_of(survey: Survey, x: Array) -> Array:
    return _extended(x, survey.x.values, survey.cdp, 1 / survey.x.step)


def x_of(survey: Survey, cdp: Array) -> Array:
    return _extended(cdp, survey.cdp, survey.x.values, survey.x.step)


def map_of(survey: Survey, x: Array) -> tuple[Array, Array]:
    """Easting and northing."""
    along = survey.x.values
    return _extended(x, along, survey.easting, 1.0), _extended(x, along, survey.northing, 0.0)
