"""Noticing records whose traces do not belong to their headers' offsets."""

import numpy as np

from vtiflow._runtime import fail
from vtiflow.data import Band, Line
from vtiflow.processing.passes import MIN_SPREAD, sample_rows
from vtiflow.processing.statics.onsets import BROAD, first_motions, mended

_BACKWARDS = -0.7
"""A rank correlation of first-arrival time with offset that no earth gives."""


def check_channel_order(line: Line, band: Band) -> None:
    """Fail the run's verdict if the first arrivals come earlier as the headers' offsets grow."""
    rows = sample_rows(line)
    times = first_motions(mended(line), band, rows, BROAD._replace(fastest=np.inf)).rise
    known = np.isfinite(times)
    if known.sum() < max(len(rows) / 2, MIN_SPREAD) or np.ptp(times[known]) < 2 / band.peak:
        return
    ranks = [values[known].argsort().argsort() for values in (np.abs(line.headers.offset[rows]), times)]
    if np.min(np.corrcoef(ranks)) < _BACKWARDS:
        fail(
            "The first arrivals come earlier as the offset grows, so each record's channels are in reverse "
            "order against their headers, or the shots are placed at the wrong end of the spread. Correct "
            "the headers, or give the geometry with --stations."
        )
