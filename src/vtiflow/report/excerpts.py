"""The few traces that the report draws of lines which a run does not keep.

Nothing here draws, so a change to a picture never asks for those lines again.
"""

import numpy as np

from vtiflow._runtime import Array, SomeRows
from vtiflow.data import Diffractors, Line
from vtiflow.diffractions import offset_classes

_MOST_TRACES = 1500
"""The most traces that are drawn of a common-offset section."""


def shown_offset_section(line: Line) -> Array:
    """The rows of the nearest well-filled common-offset section of a ``line``, by midpoint."""
    classes, headers = offset_classes(line.headers), line.headers
    counts = np.bincount(classes)
    offsets = np.bincount(classes, np.abs(headers.offset)) / counts
    rows = np.flatnonzero(classes == np.where(counts > counts.max() / 2, offsets, np.inf).argmin())
    return rows[np.argsort(headers.midpoint[rows], kind="stable")][:: len(rows) // _MOST_TRACES + 1]


def shown_shot(line: Line, diffractors: Diffractors) -> Array:
    """The rows of the shot of a ``line`` that best shows its ``diffractors``."""
    headers = line.headers
    # The median pick's source lights the clearest diffractor, with receivers on both sides of it.
    lit = diffractors.picks.of(int(diffractors.quality.argmax())) if len(diffractors.x) else headers
    nearest = np.abs(headers.source_x - np.median(lit.source_x)).argmin()
    return np.flatnonzero(headers.shot == headers.shot[nearest])


def diffraction_excerpt(wavefield: Line, diffractors: Diffractors) -> SomeRows:
    """What is drawn of the separated ``wavefield`` in which the ``diffractors`` were found."""
    return SomeRows.of(wavefield.traces, shown_offset_section(wavefield), shown_shot(wavefield, diffractors))
