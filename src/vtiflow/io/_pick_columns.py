"""The columns that pick files have in common."""

import numpy as np

from vtiflow.core._axis import Array
from vtiflow.core._errors import InputError
from vtiflow.core._notes import remark
from vtiflow.io._columns import Column
from vtiflow.io._tables import Table

CDP = Column("cdp", ("cdp", "cmp", "cdp_no", "cmp_no", "cdp_number", "cmp_number"))
TWO_WAY_TIME = Column(
    "twt_ms", ("twt", "twtt", "two_way_time", "two_way_traveltime", "t0", "tnmo", "time", "t")
)
HORIZON = Column(
    "horizon",
    (
        "horizon",
        "horizon_name",
        "formation",
        "formation_name",
        "marker",
        "surface",
        "top_name",
        "name",
        "top",
        "layer",
    ),
    text=True,
)
LATEST = 30.0
"""No time on a seismic line is later, in seconds; no deepest pick is earlier, in milliseconds."""


def seconds(table: Table, name: str) -> Array:
    """A ``_ms`` column in seconds. Without a unit in its heading, the size of its values decides."""
    values = table[name]
    small = np.abs(values).max() <= LATEST
    if table.has_unit(name):
        if small and values.any():
            raise InputError(
                f"{table.path}: its latest time is only {np.abs(values).max():g} ms. If the values are "
                "seconds, say so in the heading; if they have thousands separators, remove those."
            )
        time = values / 1000
    else:
        time = values if small else values / 1000
        remark(f"The times in {table.path} were read as {'seconds' if small else 'milliseconds'}.")
    # Interpretation software counts time upwards, so that every value is negative.
    time = np.abs(time) if (time <= 0).all() else time
    if (late := np.abs(time) > LATEST).any():
        raise InputError(
            f"{table.where(np.argmax(late))}: the time is over {LATEST:g} s. Correct it or its unit."
        )
    return time


def two_way_seconds(table: Table) -> Array:
    time = seconds(table, TWO_WAY_TIME.name)
    if (time < 0).any():
        raise InputError(f"{table.where(np.argmin(time))}: the time is negative. Correct or remove the pick.")
    return time
