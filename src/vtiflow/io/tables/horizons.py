"""A user's horizons, picked in migrated time."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from vtiflow._runtime import Array, InputError, PathLike, doubt, remark, several, warn
from vtiflow.data import HorizonPicks, Survey
from vtiflow.io.geometry.on_map import onto_line
from vtiflow.io.plausible import assumed, is_near_surface
from vtiflow.io.tables.columns import Column
from vtiflow.io.tables.delimited import Table, read_table
from vtiflow.io.tables.form import WORD
from vtiflow.io.tables.parts import LINE, Choice
from vtiflow.io.tables.pick_columns import (
    CDP,
    DATUM,
    EASTING,
    HORIZON,
    LATEST,
    NORTHING,
    TWO_WAY_TIME,
    datums,
    two_way_seconds,
)
from vtiflow.io.units import FOOT

_MAX_HORIZONS = 200
"""More names than this mean that the wrong column was taken for the horizon's."""
_TOUCHING = 1e-6
"""In seconds. Two times that differ by less are the same but for rounding."""
_ASIDE_BINS = 4
"""A pick further than this to the side of the line is not on it."""
_TRACE_HEADINGS = ("trace", "trace_nr", "trace_no", "trc", "trc_nr", "crossline", "xline")
_COLUMNS = (
    replace(HORIZON, required=False),
    CDP,
    replace(TWO_WAY_TIME, aliases=(*TWO_WAY_TIME.aliases, "z"), gaps=True),
    LINE,
    Column("trace", _TRACE_HEADINGS, required=False, instead_of=CDP.name),
    replace(EASTING, instead_of=CDP.name),
    NORTHING,
    DATUM,
)
_LAYOUTS = (
    ("x_m", "y_m", "twt_ms"),
    *(
        (*names, "x_m", "y_m", *[""] * count, "twt_ms")
        for names in (("line",), ("horizon", "line"))
        for count in range(3)
    ),
    *(("line", *[""] * count, "x_m", "y_m", "twt_ms") for count in (1, 2)),
    (WORD, WORD, "line", WORD, WORD, "", "x_m", "y_m", "twt_ms"),
)
"""Points; 2D picks, with any shot point and trace number after the coordinates or before them; and rows
such as ``INLINE : 1 XLINE : 200 x y time``."""


def read_horizons(
    path: PathLike, survey: Survey, latest: float = np.inf, line_name: str | None = None
) -> tuple[HorizonPicks, ...]:
    """Read time horizons from ``path`` and place them on ``survey``, top down and with none crossing.

    Picks after ``latest`` seconds are left out. ``line_name`` chooses one line from a file of several.
    """
    table = read_table(path, _COLUMNS, layouts=_LAYOUTS).part(LINE, Choice("line_name", line_name))
    _doubt_if_depth(table, survey)
    time, cdp, datum = two_way_seconds(table, latest), _cdps(table, survey), datums(table)
    if datum is not None and not survey.marine:  # sections on a flat datum above the ground are longer
        latest *= 2
    on_line = (cdp >= survey.cdp[0] - 0.5) & (cdp <= survey.cdp[-1] + 0.5)
    for inside, where in (
        (on_line, f"off the line (CDP {survey.cdp[0]} to {survey.cdp[-1]})"),
        (time <= latest, f"after the end of the record ({1000 * latest:.0f} ms)"),
    ):
        if not inside.any():
            raise InputError(
                f"{path}: every pick is {where}. Check its CDP numbers and the unit of its times."
            )
        if not inside.all():
            warn(
                f"{table.where(np.argmin(inside))}: "
                f"{several((~inside).sum(), 'pick', 'is|are')} {where}; left out."
            )
    names = table["horizon"] if "horizon" in table else _named_after_the_file(table, cdp[on_line])
    spelt: dict[str, str] = {}
    groups: dict[str, list[int]] = {}
    for row in np.flatnonzero(on_line & (time <= latest)).tolist():
        groups.setdefault(spelt.setdefault(names[row].casefold().rstrip("."), str(names[row])), []).append(
            row
        )
    if not 0 < len(groups) <= _MAX_HORIZONS:
        raise InputError(
            f"{path} has {len(groups)} horizons on the line; it may have 1 to {_MAX_HORIZONS}. Check it."
        )
    for name, rows in groups.items():
        if len(rows) == 1 and max(map(len, groups.values())) > 2:
            doubt(f"{table.where(rows[0])}: {name} has this one pick. Check the spelling of its name.")
    x = survey.x_at(cdp)
    read = {name: _one_pick_a_place(table, np.array(rows), x, time, name) for name, rows in groups.items()}
    horizons: list[HorizonPicks] = []
    given = [
        HorizonPicks(name, x[rows], times, None if datum is None else datum[rows])
        for name, (rows, times) in read.items()
    ]
    for picks in _top_down(given):
        for upper in horizons:
            picks = _below(upper, picks, table, read[picks.name][0])
        horizons.append(picks)
    remark(f"{len(horizons)} horizon(s) were read from {path}.")
    return tuple(horizons)


def _doubt_if_depth(table: Table, survey: Survey) -> None:
    """An export's Z is time or depth. Only its unit, its title, or values as small as seconds tell which."""
    stem, values = table.headings[TWO_WAY_TIME.name].stem, np.abs(table[TWO_WAY_TIME.name])
    if table.has_unit(TWO_WAY_TIME.name) or not (stem == "z" or (not stem and "x_m" in table)):
        return
    titled = re.search(r"(?i)\b(twt|ms|two.way)\b|domain\W+time", table.title)
    if not titled and (values.max() > LATEST or is_near_surface(survey)):
        doubt(
            f"{table.path}: its column Z was taken as two-way time. If it is, head it twt_ms; if it is "
            "depth, export the horizon in time."
        )


def _cdps(table: Table, survey: Survey) -> Array:
    """Each pick's CDP: as numbered, else by its coordinates (NaN off the line), else by its trace number."""
    if CDP.name in table and not np.isnan(table[CDP.name]).all():
        if (empty := np.isnan(table[CDP.name])).any():
            raise InputError(f"{table.where(np.argmax(empty))}: cdp is missing. Give it, or remove the row.")
        return table[CDP.name]
    traces = table.values.get("trace")
    if "x_m" in table and "y_m" in table:
        points = table["x_m"] + 1j * table["y_m"]
        known = np.isfinite(points)
        for unit in (1.0,) if table.has_unit("x_m") else (1.0, FOOT):
            x, aside = onto_line(survey, unit * np.where(known, points, 0))
            near = known & (aside <= _ASIDE_BINS * survey.x.step)
            if near.mean() > 0.5 and (near & (x >= survey.x.start) & (x <= survey.x.end)).any():
                cdp = np.where(near, survey.cdp_at(x), np.nan)
                if traces is not None and np.median(np.abs(cdp - traces)[near]) <= 1:
                    return traces
                remark(f"The picks in {table.path} were placed on the line by their map coordinates.")
                return cdp
    if traces is None:
        raise InputError(
            f"{table.path} has no column of CDP numbers, nor an X and a Y that follow the line. Add a column "
            "headed cdp, or export this line's picks alone, in the coordinate system of the seismic."
        )
    said = f"{table.path} has no coordinates on the line, so its trace numbers were taken as CDP numbers."
    if np.nanmax(traces) <= survey.x.size and (survey.cdp != 1 + np.arange(survey.x.size)).any():
        doubt(f"{said} They may be counted from 1 instead: give CDP numbers, in a column headed cdp.")
    else:
        remark(said)
    return traces


def _named_after_the_file(table: Table, cdp: Array) -> Array:
    """A table without names is one horizon, if it passes along the line only once."""
    steps = np.diff(cdp)
    if (steps > 0).any() and (steps < 0).any():
        raise InputError(
            f"{table.path} names no horizons, and its CDPs go back and forth. "
            "Give each horizon its own name, in a column headed horizon."
        )
    warn(f"{table.path} has no column headed horizon; it was read as a single horizon.")
    return np.full(len(table), Path(table.path).stem)


def _one_pick_a_place(table: Table, rows: Array, x: Array, time: Array, name: str) -> tuple[Array, Array]:
    """A row for each place, in order along the line, and the mean time picked there."""
    _, first, place = np.unique(x[rows], return_index=True, return_inverse=True)
    mean = np.bincount(place, time[rows]) / np.bincount(place)
    if (differs := np.abs(time[rows] - time[rows[first]][place]) > _TOUCHING).any():
        said = f"{table.where(rows[np.argmax(differs)])}: {name} has another time at this CDP already."
        if differs.mean() > 0.25:
            raise InputError(f"{said} Give each horizon its own name, in a column headed horizon.")
        assumed(f"{said} Their mean was used.", np.abs(time[rows] - mean[place]).max(), mean.mean())
    return rows[first], mean


def _gap(upper: HorizonPicks, lower: HorizonPicks) -> Array:
    """How far each of ``lower``'s picks is below ``upper``; NaN where ``upper`` was not picked."""
    return np.asarray(lower.time - np.interp(lower.x, upper.x, upper.time, np.nan, np.nan))


def _top_down(horizons: list[HorizonPicks]) -> list[HorizonPicks]:
    """Horizons are compared where both are picked, since a short deep one may lie above a long one's mean."""

    def is_above(one: HorizonPicks, other: HorizonPicks) -> bool:
        gaps = np.concatenate([_gap(one, other), -_gap(other, one)])
        return bool(np.nansum(np.sign(gaps) * (np.abs(gaps) > _TOUCHING)) > 0)

    waiting = sorted(horizons, key=lambda picks: float(np.median(picks.time)))
    covered_by = {low.name: {top.name for top in waiting if is_above(top, low)} for low in waiting}
    ordered: list[HorizonPicks] = []
    while waiting:
        placed = {picks.name for picks in ordered}
        ordered.append(
            waiting.pop(int(np.argmin([len(covered_by[picks.name] - placed) for picks in waiting])))
        )
    return ordered


def _below(upper: HorizonPicks, lower: HorizonPicks, table: Table, rows: Array) -> HorizonPicks:
    gap = _gap(upper, lower)
    crossing = gap < -_TOUCHING
    if crossing.any():
        assumed(
            f"{table.where(rows[np.argmax(crossing)])}: {lower.name} crosses above {upper.name}, at "
            f"{several(crossing.sum(), 'pick')} and by up to {-1000 * np.nanmin(gap):.0f} ms. "
            "It was moved down onto "
            "it.",
            np.nanmin(gap),
            lower.time.mean(),
        )
        return replace(lower, time=lower.time - np.where(crossing, gap, 0))
    if (between := _gap(lower, upper) > _TOUCHING).any():
        nearest = np.argmin(np.abs(lower.x - upper.x[np.argmax(between)]))
        assumed(
            f"{table.where(rows[nearest])}: {upper.name} crosses below {lower.name} near this pick; check "
            "both.",
            np.nanmax(_gap(lower, upper)),
            lower.time.mean(),
        )
    return lower
