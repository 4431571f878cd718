"""Check shots and tops as their files give them: in metres, but from whatever zero the file uses."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise, product

import numpy as np

from vtiflow._runtime import Array, InputError, PathLike, doubt, several, warn
from vtiflow.io.plausible import NEAR_SURFACE, assumed, slowest_average
from vtiflow.io.settings import WellFileSettings
from vtiflow.io.tables.columns import Column
from vtiflow.io.tables.delimited import Table
from vtiflow.io.tables.parts import Choice
from vtiflow.io.tables.pick_columns import HORIZON, seconds
from vtiflow.io.units import FOOT, LENGTH, squash
from vtiflow.io.wells.depth_table import depths_of, likely_unit, metres, read_well_table, stated_unit
from vtiflow.io.wells.depths import COLUMNS, DEEPEST, Depths


def _time_headings(*names: str) -> tuple[str, ...]:
    """The ways to head a time, with vertical ones first: OWT corr, Time (ms TWT), TWT below MSL."""
    zeros = (word + zero for zero in ("msl", "srd", "datum", "sealevel") for word in ("", "from", "below"))
    forms = (
        *("{}*corr", "corrected{}", "vertical{}", "{}*vertical", "{}", "time*{}"),
        *("{}*" + zero for zero in zeros),
    )
    return tuple(form.format(name) for form, name in product(forms, names))


_ONE_WAY = _time_headings("owt", "owtt", "onewaytime", "onewaytraveltime", "oneway", "1waytime")
_TWO_WAY = _time_headings("twt", "twtt", "twowaytime", "twowaytraveltime", "twoway", "2waytime")
_TIME = Column(
    "owt_ms", (*_ONE_WAY, *_TWO_WAY, "verticaltime", "correctedtime", "traveltime", "time", "t"), gaps=True
)
_OFFSET = Column("source_offset_m", ("offset", "shot_offset", "src_offset"), required=False)
_TOP_LAYOUTS = (("well", "depth_m", "horizon"), ("well", "horizon", "depth_m"))
"""Markers of several wells, without headings."""
_LEGS = {"one_way": 1, "two_way": 2}
_SLOWEST_AVERAGE, _FASTEST = 1450.0, 7000.0
"""In m/s: the average velocity down a deep well lies between that of water and that of the fastest rock."""
_SAME_TIME = 0.02
"""The share by which two surveys of one well may differ in time."""


@dataclass(frozen=True)
class Checkshots:
    depths: Depths
    time: Array
    """One-way, in seconds."""


def read_checkshots(path: PathLike, settings: WellFileSettings, choice: Choice) -> Checkshots:
    """One well's levels from the top down, each later than the one above."""
    table = _with_depths(read_well_table(path, (_TIME, _OFFSET), choice))
    stated = stated_unit(table, settings)
    depths = depths_of(table, stated or "metres")
    if depths.reference == "unheaded" and np.abs(depths.best).max() < 30:
        raise InputError(
            f"{path}: its first column is too small for depths. Head the columns depth_m and owt_ms."
        )
    time = _growing(
        table, depths, seconds(table, _TIME.name, FOOT * np.ptp(np.r_[0, depths.best]) / _FASTEST)
    )
    depth = (signed := depths.signed(time)).best
    _refuse_a_second_survey(table, depth, time)
    rows = _in_order(table, depth, time)
    unit, legs = _unit_and_legs(table, depth[rows], time[rows], stated, settings)
    if unit != depths.unit:
        signed = depths_of(table, unit).signed(time)
    _doubt_the_times(table.rows(rows), signed.best[rows], unit)
    return Checkshots(signed.rows(rows), time[rows] / legs)


def _doubt_the_times(table: Table, depth: Array, unit: str) -> None:
    """Say if the times may be those of slanting rays, or may be the depths. ``depth`` is in metres."""
    stem, deepest = table.headings[_TIME.name].stem, abs(depth[-1]) / LENGTH[unit]
    if _OFFSET.name in table and not re.search("corr|vertical", stem):
        slant = np.median(np.hypot(depth, np.nan_to_num(metres(table, _OFFSET.name, unit))) - np.abs(depth))
        if slant:
            assumed(
                f"{table.path} gives a source offset, but its times were taken as vertical. Correct them to "
                "the vertical if they are not, and head them owt_corr_ms or twt_corr_ms.",
                slant,
                np.median(depth),
            )
    if not stem and _SLOWEST_AVERAGE * deepest < 2000 * table[_TIME.name][-1] < _FASTEST * deepest:
        doubt(f"{table.path}: its columns fit two-way time and then depth too. Head them depth_m and twt_ms.")


def read_tops(
    path: PathLike, settings: WellFileSettings, choice: Choice, usual_unit: str | None, reach: float
) -> tuple[list[str], Depths]:
    """One well's names and depths, in the file's order. ``usual_unit`` is that of the well's check shots.

    ``reach`` is the depth in metres of the well's other files, or 0: it shows kilometres headed as metres.
    """
    table = _with_depths(read_well_table(path, (HORIZON,), choice, _TOP_LAYOUTS, gaps=True))
    depths = depths_of(table, likely_unit(table, settings, usual_unit)).signed(None)
    depth = depths.best
    furthest = (
        np.abs(depth).max() if "measured" not in depths.values else np.nanmax(depths.values["measured"])
    )
    if not min(10, reach / 100) < furthest < DEEPEST:
        raise InputError(
            f"{table.where(np.argmax(np.abs(depth)))}: the deepest top is at {furthest:g} m. Check its unit."
        )
    if not reach and furthest < 10:
        doubt(f"{path}: the deepest top is at only {furthest:g} m. If that is kilometres, head it so.")
    rows: dict[str, int] = {}
    for row, name in enumerate(table["horizon"]):
        if depth[rows.setdefault(name.casefold(), row)] != depth[row]:
            raise InputError(
                f"{table.where(row)}: {name} is listed twice, at different depths. Keep or rename one; if "
                "they are of different wells, name those in a column headed well."
            )
    kept = np.array(list(rows.values()))
    return list(table["horizon"][kept]), depths.rows(kept)


def _with_depths(table: Table) -> Table:
    """With the gaps in the kind of depth that most rows have filled in from another kind, between rows."""
    given = depths_of(table, "metres")
    name = COLUMNS.get(given.reference, COLUMNS["plain"]).name
    depth = table[name].copy()
    for other in given.values.values():
        known = np.flatnonzero(np.isfinite(depth + other))
        known, empty = known[np.argsort(other[known])], np.isnan(depth)
        if len(known):
            depth[empty] = np.interp(other[empty], other[known], depth[known], np.nan, np.nan)
    if (empty := np.isnan(depth)).any():
        raise InputError(f"{table.where(np.argmax(empty))}: {name} is missing. Give it, or remove the row.")
    return replace(table, values=table.values | {name: depth})


def _growing(table: Table, depths: Depths, time: Array) -> Array:
    """Times that grow downwards. Above their datum they are negative, unless every sign is reversed."""
    written = table[_TIME.name]
    if written.min() >= 0:
        return time
    if "measured" in depths.values and np.isfinite(along := np.abs(depths.values["measured"])).all():
        return time if time[np.argmax(along)] >= time[np.argmin(along)] else -time
    return time if written.max() <= 0 or time[-1] >= time[0] else -time


def _refuse_a_second_survey(table: Table, depth: Array, time: Array) -> None:
    """Depths that start again from the top, with other times, are those of another well."""
    runs = np.split(np.arange(len(depth)), np.flatnonzero(np.diff(depth) < 0) + 1)
    if min(map(len, runs)) < 3:
        return
    for first, second in pairwise(runs):
        earlier = np.interp(depth[second], depth[first], time[first], np.nan, np.nan)
        apart = np.abs(time[second] - earlier)[np.isfinite(earlier)]
        if len(apart) > 1 and np.median(apart) > _SAME_TIME * np.median(np.abs(time[second])):
            raise InputError(
                f"{table.where(second[0])}: the depths start again here with other times, so the file holds "
                "several wells or surveys. Keep one, or name them in a column headed well."
            )


def _in_order(table: Table, depth: Array, time: Array) -> Array:
    """Rows by depth, each deeper and later than the last."""
    kept: list[int] = []
    order = np.lexsort((time, depth)).tolist()
    for at, row in enumerate(order):
        after = time[order[at + 1 : at + 3]]
        too_late = len(after) == 2 and (after < time[row]).all()
        if not too_late and (not kept or (depth[row] > depth[kept[-1]] and time[row] > time[kept[-1]])):
            kept.append(row)
    if dropped := sorted(set(order) - set(kept)):
        levels = several(len(dropped), "level", "is|are")
        said = f"{table.where(dropped[0])}: {levels} repeated, or out of order in time."
        if len(dropped) > max(0.5 * len(order), 1):
            raise InputError(f"{said} Check the columns: time must grow with depth.")
        error = np.abs(time[dropped] - np.interp(depth[dropped], depth[kept], time[kept])).max()
        assumed(f"{said} They were left out.", error, np.abs(time[kept]).max())
    return np.array(kept)


def _unit_and_legs(
    table: Table, depth: Array, time: Array, stated: str | None, settings: WellFileSettings
) -> tuple[str, int]:
    """The depths' unit and whether times are one-way or two-way: as stated, or as only rock allows.

    ``depth`` is in metres if its unit is ``stated``, and otherwise as written.
    """
    stem, title = table.headings[_TIME.name].stem, squash(table.title)
    named = [n for n, words in ((1, _ONE_WAY), (2, _TWO_WAY)) if stem in map(squash, words)]
    titled = [n for n, word in ((1, "oneway"), (2, "twoway")) if word in title]
    legs = named or ([_LEGS[settings.checkshot_times]] if settings.checkshot_times else titled or [1, 2])
    units = [stated] if stated else list(LENGTH)
    if len(depth) > 1 and (depth[0] < 0 or time[0] < 0):
        # On high ground, depth and time need not start at the same place.
        depth, time = depth - depth[0], time - time[0]
    if time[-1] <= 0:
        raise InputError(f"{table.path}: it has no time after zero. Check the time column.")
    step = max(len(depth) // 10, 1)
    speeds = np.diff(depth[::step]) / np.diff(time[::step])
    average = depth[-1] / time[-1]
    fastest = max(np.percentile(speeds, 90) if len(speeds) else 0, average)
    sizes = {unit: 1.0 if stated else LENGTH[unit] for unit in units}
    # A survey that is shallow in any unit may be in soil throughout.
    shallow = depth[-1] * max(sizes.values()) < NEAR_SURFACE
    usual = {
        unit: slowest_average(depth[-1] * sizes[unit]) if shallow else _SLOWEST_AVERAGE for unit in units
    }
    readings = list(product(units, legs))
    if len(readings) == 1:
        (unit, count), *_ = readings
        speed = average * sizes[unit] * count
        if speed < _SLOWEST_AVERAGE and len(depth) > 1 and COLUMNS["plain"].name not in table:
            # Times from a high rig are too late for depths below sea level, but their differences are not.
            speed = np.ptp(depth) / np.ptp(time) * sizes[unit] * count
        said = f"{table.path}: as headed, the average velocity to its last level is {speed:.0f} m/s."
        if not slowest_average(depth[-1] * sizes[unit]) < speed < _FASTEST:
            raise InputError(
                f"{said} Check the units in the headings, and whether times are one-way or two-way."
            )
        if speed < usual[unit] or fastest * sizes[unit] * count > _FASTEST:
            doubt(f"{said} That is unusual: check its units, and whether times are one-way or two-way.")
        return unit, count
    fitting = [
        (unit, count)
        for unit, count in readings
        if average * sizes[unit] * count > usual[unit] and fastest * sizes[unit] * count < _FASTEST
    ]
    words = [f"{unit} and {'one' if count == 1 else 'two'}-way times" for unit, count in fitting]
    if len(fitting) != 1:
        raise InputError(
            f"{table.path} does not say all its units, and its values fit "
            f"{', or '.join(words) or 'no reading'}. Head the columns depth_m or depth_ft and owt_ms or "
            "twt_ms, or set prepare.well_units and prepare.checkshot_times."
        )
    warn(
        f"{table.path} does not say all its units; only {words[0]} give the velocities of rock, and were "
        "used."
    )
    return fitting[0]
