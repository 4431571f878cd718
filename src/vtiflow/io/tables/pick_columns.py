"""The columns that pick files have in common."""

import numpy as np

from vtiflow._runtime import Array, InputError, PathLike, remark, warn
from vtiflow.io.plausible import FASTEST_ROCK, HIGHEST_GROUND
from vtiflow.io.tables.columns import Column
from vtiflow.io.tables.delimited import Table

CDP = Column("cdp", ("cdp", "cmp", "cdp_no", "cmp_no", "cdp_number", "cmp_number", "cdp_nr", "cdp_num"))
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
        "marker_name",
        "surface_name",
        "pick_name",
        "formation_top",
        "well_top",
        "strat_unit",
        "name",
        "top",
        "layer",
        "zone",
    ),
    text=True,
)
EASTING = Column("x_m", ("x", "easting", "x_coordinate", "x_coord", "utm_x", "cdp_x"), required=False)
NORTHING = Column("y_m", ("y", "northing", "y_coordinate", "y_coord", "utm_y", "cdp_y"), required=False)
DATUM = Column(
    "datum_m",
    ("datum", "datum_elevation"),
    required=False,
    needs_unit=True,
    limit=HIGHEST_GROUND,
    akin=r"^datum.|^srd|datum(m|ft)$",
)
"""The elevation of time zero. It is written for a land line."""
LATEST = 30.0
"""No time on a seismic line is later, in seconds."""
_LEAST_SHARE = 0.01
"""The latest pick lies at least this far down the record."""


def seconds(table: Table, name: str, earliest: float = np.inf) -> Array:
    """A ``_ms`` column in seconds. Without a unit in its heading, the size of its values decides.

    Values over 30 are milliseconds. Smaller ones are too if, so read, they reach ``earliest`` seconds,
    which is the least that the caller could believe of the table's latest time.
    """
    values = table[name]
    latest = np.abs(values).max()
    small = latest <= LATEST and latest < 1000 * earliest
    if table.has_unit(name):
        if small and latest and table.headings[name].factor == 1:
            raise InputError(
                f"{table.path}: its latest time is only {latest:g} ms. If the values are seconds, say so in "
                "the heading; if they have thousands separators, remove those; if they are right, give them "
                "in seconds."
            )
        time = values / 1000
    else:
        time = values if small else values / 1000
        say = warn if latest <= LATEST and not small else remark
        say(f"The times in {table.path} were read as {'seconds' if small else 'milliseconds'}.")
    # Interpretation software counts time upwards, so that every value is negative.
    time = np.abs(time) if (time <= 0).all() else time
    if (late := np.abs(time) > LATEST).any():
        raise InputError(
            f"{table.where(np.argmax(late))}: the time is over {LATEST:g} s. Correct it or its unit."
        )
    return time


def require_slower_than_rock(path: PathLike, distance: Array, time: Array) -> None:
    """Refuse traveltimes, in seconds, that no wave could make over their ``distance`` in metres."""
    if np.mean(distance > 2 * FASTEST_ROCK * time) > 0.5:
        raise InputError(
            f"{path}: its times are too early for any wave to have crossed their offsets. If they are "
            "seconds and not milliseconds, head the column time_s."
        )


def datums(table: Table) -> Array | None:
    """Each row's ``DATUM`` in metres, if the table has it. An empty cell takes the others' one value."""
    if DATUM.name not in table or (empty := np.isnan(values := table[DATUM.name])).all():
        return None
    if empty.any() and np.ptp(values[~empty]):
        raise InputError(
            f"{table.where(np.argmax(empty))}: the datum is missing. Fill it in from a row nearby."
        )
    return np.asarray(np.where(empty, values[~empty][0], values))


def two_way_seconds(table: Table, record_end: float) -> Array:
    """The times of picks on a line whose traces end at ``record_end`` seconds."""
    time = seconds(table, TWO_WAY_TIME.name, _LEAST_SHARE * record_end)
    if (time < 0).any():
        raise InputError(f"{table.where(np.argmin(time))}: the time is negative. Correct or remove the pick.")
    if time.any() and time[time > 0].min() > record_end:
        raise InputError(
            f"{table.path}: every pick is after the end of the record ({1000 * record_end:.0f} ms). Check "
            "the unit of its times."
        )
    return time
