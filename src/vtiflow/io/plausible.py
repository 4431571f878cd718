"""What the ground allows: the bounds by which a file's units are told, and its mistakes caught."""

import numpy as np

from vtiflow._runtime import doubt, warn
from vtiflow.data import Survey

SLOWEST_SOIL = 40.0
"""In m/s: shear waves in peat and soft mud."""
SLOWEST_ROCK = 1200.0
"""In m/s: a line or a well that reaches below the near surface is mostly faster than this."""
FASTEST_ROCK = 7500.0
"""In m/s: faster than dolomite and anhydrite, the fastest sediments."""
FASTEST_CRUST = 9000.0
"""In m/s: faster than any rock of the crust, with room for a model that overshoots."""
NEAR_SURFACE = 500.0
"""In metres: a spread or a well shorter than this may see nothing but soil."""
HIGHEST_GROUND = 9000.0
"""In metres above the sea."""
_MATTERS = 0.01
"""The share of a depth or a time under which an error is lost among the others."""


def assumed(text: str, error: float, size: float) -> None:
    """Tell of an assumption that may put a depth or a time of this ``size`` out by ``error``.

    If that matters, it is a doubt in the verdict.
    """
    (doubt if abs(error) > _MATTERS * abs(size) else warn)(text)


def is_near_surface(survey: Survey) -> bool:
    """Whether the line may be as slow as soil throughout."""
    return not survey.marine and survey.max_offset < NEAR_SURFACE


def slowest_average(depth: float) -> float:
    """The least average velocity, in m/s, down to ``depth`` metres: soil stiffens under its own weight."""
    return float(np.interp(depth, [NEAR_SURFACE / 10, NEAR_SURFACE], [SLOWEST_SOIL, 0.6 * SLOWEST_ROCK]))
