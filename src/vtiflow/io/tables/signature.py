"""A wavelet as a table: the user's far-field signature in, and the one that was removed out."""

import numpy as np

from vtiflow._runtime import Array, InputError, PathLike
from vtiflow.io.tables.columns import Column
from vtiflow.io.tables.delimited import read_table, write_table
from vtiflow.io.tables.pick_columns import LATEST

_COLUMNS = (
    Column("time_ms", ("time", "t"), limit=1000 * LATEST),
    Column("amplitude", ("amp", "pressure", "bar_m", "signature", "value")),
)
_FEWEST_SAMPLES = 8
_SHORTEST_MS = 5.0
"""A signature that ends sooner than this, with no unit given, has its times in seconds."""
_FINEST_MS = 0.005
"""No recorder samples more finely."""
_UNEVEN = 0.25
"""Of the usual step. Rounding moves a time by less, and a missing row by more."""


def read_signature(path: PathLike) -> tuple[Array, Array]:
    """Read ``time_ms, amplitude``, and return evenly spaced times in seconds with their amplitudes."""
    table = read_table(path, _COLUMNS)
    time, amplitude = table["time_ms"], table["amplitude"]
    if len(time) < _FEWEST_SAMPLES or not amplitude.any():
        raise InputError(f"{path}: a signature needs {_FEWEST_SAMPLES} samples or more, and not all zero.")
    if not table.has_unit("time_ms") and np.ptp(time) < _SHORTEST_MS:
        raise InputError(f"{path} does not give the unit of its times. Head the column time_ms or time_s.")
    if 0 < np.ptp(time) < _FINEST_MS * len(time):
        raise InputError(f"{path}: it lasts only {np.ptp(time):g} ms. If that is seconds, head it time_s.")
    step = float(np.median(np.diff(time)))
    if len(bad := np.flatnonzero((np.abs(np.diff(time) - step) > _UNEVEN * step) | (np.diff(time) <= 0))):
        raise InputError(
            f"{table.where(bad[0] + 1)}: the times must rise in even steps. Give every sample once."
        )
    return np.linspace(time[0], time[-1], len(time)) / 1000, amplitude


def write_wavelet(path: PathLike, time: Array, amplitude: Array) -> None:
    """Write a wavelet whose ``time`` is in seconds, in the form that ``read_signature`` reads."""
    write_table(
        path, {"time_ms": np.round(1000 * time, 4), "amplitude": np.round(amplitude.astype(float), 5)}
    )
