"""A deviation survey: where the hole is at each measured depth."""

from dataclasses import replace

import numpy as np

from vtiflow._runtime import Array, InputError, PathLike, doubt, several, warn
from vtiflow.io.settings import WellFileSettings
from vtiflow.io.tables.columns import Column
from vtiflow.io.tables.delimited import Table
from vtiflow.io.tables.parts import Choice
from vtiflow.io.wells.depth_table import depths_of, likely_unit, metres, read_well_table
from vtiflow.io.wells.depths import DEEPEST, Depths, Reference

_INCLINATION = Column(
    "inclination_deg",
    ("inclination", "incl", "inc", "deviation", "devi", "dev", "drift", "angle"),
    required=False,
    akin="^inc",
)
_AZIMUTH = Column(
    "azimuth_deg",
    ("azim_gn", "azimuth_grid", "grid_azimuth", "azimuth", "azim", "azi", "az", "azm", "hazi", "azim_tn",
     "azimuth_true", "true_azimuth", "direction", "bearing"),
    required=False,
    akin="azi|azm",
)  # fmt: skip
_EAST = Column("dx_m", ("dx", "east", "ew", "x_offset", "east_offset", "east_west"), required=False)
_NORTH = Column("dy_m", ("dy", "north", "ns", "y_offset", "north_offset", "north_south"), required=False)
_LAYOUTS = (("md_m", _INCLINATION.name, _AZIMUTH.name), ("x_m", "y_m", "tvdss_m", "md_m"))
"""A driller's listing, and OpendTect's well track."""
_PIECES = 2000
"""The arcs between stations are followed in this many steps in all."""
_MOST_DISAGREEMENT = 0.01
"""The share of the hole's length by which the listed depths may differ from those that the angles give."""


def read_deviation(
    path: PathLike, settings: WellFileSettings, choice: Choice, usual_unit: str | None
) -> Depths:
    """Measured depths with their vertical ones and, if the file gives a direction, their places on the map.

    ``usual_unit`` is that of the well's check shots.
    """
    table = read_well_table(path, (_INCLINATION, _AZIMUTH, _EAST, _NORTH), choice, _LAYOUTS)
    unit = likely_unit(table, settings, usual_unit)
    depths = depths_of(table, unit)
    values = dict(depths.values)
    if "measured" not in values and "plain" in values:
        values["measured"] = values.pop("plain")
    if (
        "tvd" in values
        and "vertical" not in values
        and not np.nanmin(values["tvd"]) < 0 < np.nanmax(values["tvd"])
    ):
        values["vertical"] = values.pop("tvd")
    values.pop("plain", None)
    angled = _INCLINATION.name in table and not np.isnan(table[_INCLINATION.name]).all()
    if "measured" not in values or not (angled or len(values) > 1):
        raise InputError(
            f"{path}: a deviation survey needs measured depths, with inclinations or vertical depths. Head "
            "the columns md_m, inclination_deg and azimuth_deg, or md_m and tvd_m."
        )
    depths = replace(depths, values=values).signed(None)
    if depths.places is None and _EAST.name in table and _NORTH.name in table:
        places = metres(table, _EAST.name, unit) + 1j * metres(table, _NORTH.name, unit)
        depths = replace(depths, places=places, places_in_metres=table.has_unit(_EAST.name))
    rows = _stations(table, depths, angled)
    return _along_arcs(table.rows(rows), depths.rows(rows)) if angled else depths.rows(rows)


def _stations(table: Table, depths: Depths, angled: bool) -> Array:
    """The rows that are whole, in order down the hole."""
    along = depths.values["measured"]
    whole = np.isfinite(along + (table[_INCLINATION.name] if angled else 0))
    if not whole.any():
        raise InputError(f"{table.path}: no row has both a measured depth and an inclination. Fill them in.")
    if not whole.all():
        warn(
            f"{table.where(np.argmin(whole))}: "
            f"{several((~whole).sum(), 'station', 'lacks|lack')} a value; left out."
        )
    rows = np.flatnonzero(whole)
    rows = rows[::-1] if along[rows[0]] > along[rows[-1]] and (np.diff(along[rows]) <= 0).all() else rows
    if (back := np.diff(along[rows]) < 0).any():
        raise InputError(
            f"{table.where(rows[np.argmax(back) + 1])}: the measured depth goes back here. Correct it; if "
            "the file holds several wells or sidetracks, name them in a column headed well."
        )
    if not 0 < along[rows[-1]] < DEEPEST or along[rows[0]] < 0:
        raise InputError(
            f"{table.path}: its measured depths run from {along[rows[0]]:g} to {along[rows[-1]]:g} m. Check "
            "the column and its unit."
        )
    return np.asarray(rows[np.r_[True, np.diff(along[rows]) > 0]])


def _along_arcs(table: Table, depths: Depths) -> Depths:
    """The survey at close steps, by minimum curvature. The depths and places that it lists still hold."""
    along, inclination = depths.values["measured"], table[_INCLINATION.name]
    if (bad := (inclination < 0) | (inclination > 150)).any():
        raise InputError(
            f"{table.where(np.argmax(bad))}: an inclination of {inclination[bad][0]:g}° is not an angle from "
            "the vertical. Check the columns' order and headings."
        )
    directed = _AZIMUTH.name in table and not np.isnan(table[_AZIMUTH.name]).all()
    azimuth = _filled(along, table[_AZIMUTH.name]) if directed else np.zeros(len(along))
    if (bad := np.abs(azimuth) > 360).any():
        raise InputError(
            f"{table.where(np.argmax(bad))}: an azimuth of {azimuth[bad][0]:g}° is past 360°. Check the "
            "columns' order and headings."
        )
    steps = np.union1d(along, np.linspace(0, along[-1], _PIECES + 1))
    down, across = minimum_curvature(along, np.radians(inclination), np.radians(azimuth), steps)

    def held(computed: Array, listed: Array) -> Array:
        known = np.isfinite(listed)
        return np.asarray(
            computed + np.interp(steps, along[known], (listed - np.interp(along, steps, computed))[known])
        )

    values: dict[Reference, Array] = {
        key: held(down, v) for key, v in depths.values.items() if key != "measured"
    }
    for column in values.values():
        if (apart := np.ptp(column - down)) > _MOST_DISAGREEMENT * along[-1]:
            doubt(
                f"{table.path}: its vertical depths and its inclinations disagree by {apart:.0f} m. The "
                "depths were used; check that the angles are in degrees from the vertical."
            )
            break
    depths = replace(depths, values=(values or {"vertical": down}) | {"measured": steps})
    if depths.places is not None and np.isfinite(depths.places).any():
        return replace(depths, places=held(across * depths.places_in_metres * directed, depths.places))
    return replace(depths, places=across if directed else None, places_in_metres=True)


def _filled(along: Array, azimuth: Array) -> Array:
    """Azimuths with each gap given the next one down: a vertical hole has none of its own."""
    known = np.flatnonzero(np.isfinite(azimuth))
    return np.asarray(azimuth[known[np.minimum(np.searchsorted(along[known], along), len(known) - 1)]])


def minimum_curvature(along: Array, inclination: Array, azimuth: Array, steps: Array) -> tuple[Array, Array]:
    """Vertical depth, and the shift east + i·north, at the measured depths ``steps``, which start at zero.

    Between the stations at ``along`` metres the hole is a circular arc, so its direction turns evenly from
    one station's to the next. Angles are in radians. Above the first station it turns from the vertical.
    """
    if along[0] > 0:
        along, inclination, azimuth = np.r_[0, along], np.r_[0, inclination], np.r_[0, azimuth]
    way = np.column_stack(
        [np.sin(inclination) * np.sin(azimuth), np.sin(inclination) * np.cos(azimuth), np.cos(inclination)]
    )
    middle = (steps[1:] + steps[:-1]) / 2
    arc = np.clip(np.searchsorted(along, middle) - 1, 0, len(along) - 2)
    share = ((middle - along[arc]) / np.diff(along)[arc])[:, None]
    dogleg = np.arccos(np.clip((way[arc] * way[arc + 1]).sum(axis=1), -1, 1)).clip(1e-6, np.pi - 1e-6)[
        :, None
    ]
    heading = (np.sin((1 - share) * dogleg) * way[arc] + np.sin(share * dogleg) * way[arc + 1]) / np.sin(
        dogleg
    )
    east, north, down = np.vstack([np.zeros(3), np.cumsum(heading * np.diff(steps)[:, None], axis=0)]).T
    return down, east + 1j * north
