"""Noticing gathers that have already been corrected for moveout."""

import numpy as np

from vtiflow.core._notes import warn
from vtiflow.io._seismic import Seismic
from vtiflow.stages.prepare._geometry import Geometry

_LEAST_FOLD, _LEAST_SPREAD, _ALIKE = 12, 1000.0, 0.3


def warn_if_flat(seismic: Seismic, geometry: Geometry) -> None:
    """Warn if, in the fullest gather, the near and the middle offsets stack to the same trace."""
    fullest = np.flatnonzero(geometry.headers.cmp == np.argmax(np.bincount(geometry.headers.cmp)))
    if len(fullest) < _LEAST_FOLD or np.ptp(np.abs(geometry.headers.offset[fullest])) < _LEAST_SPREAD:
        return
    rows = geometry.rows[fullest]
    traces = np.concatenate([samples for _, samples in seismic.blocks(rows)])[np.argsort(np.argsort(rows))]
    # Signs of the time derivative: neither spikes, swell nor the decay with time then count.
    signs = np.sign(np.diff(traces.astype(float)))
    near, middle, _ = (part.sum(0) for part in np.array_split(signs, 3))
    if near @ middle > _ALIKE * np.linalg.norm(near) * np.linalg.norm(middle):
        warn(
            f"{seismic.name}: events are flat across offsets, as if NMO had been applied. vtiflow needs "
            "gathers without moveout correction: undo it first."
        )
