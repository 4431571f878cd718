"""A well's one model of depth: MD, TVD and TVDSS, from all that its files and the settings say."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from vtiflow._runtime import Array, InputError, doubt, remark, warn
from vtiflow.io.plausible import assumed
from vtiflow.io.settings import WellFileSettings
from vtiflow.io.wells.depths import Depths, Reference
from vtiflow.io.wells.las_heights import SAME_HEIGHT

_SETTING = "prepare.well_elevation_m"
_ROUNDING = 0.5
"""In metres: two columns of depth that differ by less are the same."""
_ONE_RIG = 15.0
"""In metres: the reference points of one rig lie within this of each other."""
_BUILD = 0.1
"""The share of its length by which a hole's depth may be out, where it is continued without a survey."""
_BOUND = "an upper bound, from the first level of"


@dataclass(frozen=True)
class WellPath:
    """TVD against MD, both in metres from the well's zero. TVDSS is TVD less ``elevation``."""

    measured: Array
    vertical: Array
    surveyed_in: str
    """The file that gives the deviation; empty for a well that is taken as vertical."""
    elevation: float | None
    """Of the well's zero above sea level; None if nothing gives it."""
    source: str
    """Of the elevation."""
    heights: dict[str, float]
    """Of other reference points, from which a file may say that it is measured."""

    @property
    def deviated(self) -> bool:
        """Whether the hole is over a percent longer than it is deep."""
        return bool(self.measured[-1] > 1.01 * self.vertical[-1])

    def vertical_at(self, measured: Array) -> Array:
        """TVD. Below the last station the hole keeps the inclination of its last twentieth."""
        end, span = self.measured[-1], self.measured[-1] / 20
        slope = np.clip(
            (self.vertical[-1] - np.interp(end - span, self.measured, self.vertical)) / span, -1, 1
        )
        beyond = slope * np.maximum(measured - end, 0) + np.minimum(measured, 0)
        return np.asarray(np.interp(measured, self.measured, self.vertical) + beyond)

    def below_sea_level(self, depths: Depths, on_line: bool) -> Array:
        """A file's TVDSS. Without an elevation, a table stops a well that is ``on_line``."""
        if depths.reference == "subsea":
            return depths.best
        if self.elevation is None:
            if on_line and depths.point != "log":
                raise InputError(
                    f"{depths.path} holds depths below the rig, and no file gives the height of their zero "
                    f"above sea level. Set {_SETTING}."
                )
            doubt(
                f"{depths.path}: no file gives the height of the well's zero depth, so it was taken as sea "
                f"level. {_SETTING} sets it."
            )
        elevation = self.elevation or 0.0
        zero = self.heights.get(depths.point, elevation)
        measured = depths.reference == "measured"
        if self.elevation is not None:
            source = self.source if zero == elevation else "the LAS header"
            corrected = f", along the hole that {self.surveyed_in} describes" * (measured and self.deviated)
            remark(
                f"Depths in {depths.path} were taken as {'measured' if measured else 'vertical'} from "
                f"{zero:.1f} m above sea level ({source}){corrected}."
            )
        if not measured:
            if self.source.startswith(_BOUND):
                doubt(
                    f"{depths.path}: the height of its zero is known only to be {zero:.1f} m or less. "
                    f"Set {_SETTING}."
                )
            return depths.best - zero
        along = depths.best + elevation - zero
        if self.deviated and along.max() > 1.02 * self.measured[-1]:
            assumed(
                f"{depths.path} goes {along.max() - self.measured[-1]:.0f} m past the deviation that "
                f"{self.surveyed_in} gives. The hole was continued straight; --deviation takes more.",
                _BUILD * (along.max() - self.measured[-1]),
                along.max(),
            )
        return self.vertical_at(along) - elevation


def settled(depths: Depths, elevation: float | None, settings: WellFileSettings) -> Depths:
    """With each column that stands beside another named as measured, vertical or subsea.

    ``elevation`` is that of the well's zero, if a setting or a header states it.
    """
    values = dict(depths.values)
    plain = values.pop("plain") if "plain" in values and len(values) > 1 else None
    if plain is not None and "measured" not in values:
        other = replace(depths, values=values).best
        if _could_be_a_hole(plain, other) and np.nanmax(plain - other) > _ROUNDING:
            values["measured"] = plain
    for key in [key for key in values if key in ("tvd", "z") and len(values) > 1]:
        column = values.pop(key)
        if "subsea" not in values:
            values.setdefault(
                _beside_measured(depths.path, key, column, values.get("measured"), elevation, settings),
                column,
            )
        elif key == "tvd" and np.nanmax(np.abs(column - values["subsea"])) > _ROUNDING:
            values.setdefault("vertical", column)
    whole = any(np.isfinite(column).all() for column in values.values())
    return replace(depths, values=values if whole else {depths.reference: depths.best})


def _beside_measured(
    path: str,
    key: str,
    column: Array,
    along: Array | None,
    elevation: float | None,
    settings: WellFileSettings,
) -> Reference:
    """Whether a column headed just TVD or Z starts at the rig or at sea level."""
    if along is None or not np.isfinite(along + column).any():
        return "vertical" if key == "tvd" else "subsea"
    excess, straight = _first_excess(along, column)
    if settings.well_depths:
        return "subsea" if settings.well_depths == "subsea" else "vertical"
    if abs(excess) < _ROUNDING:
        return "vertical"
    if np.nanmin(column) < 0:
        return "subsea"
    if elevation is not None and excess < elevation - SAME_HEIGHT:
        return "vertical"
    subsea = key == "z" or (straight if elevation is None else excess < elevation + SAME_HEIGHT)
    assumed(
        f"{path}: its {key.upper()} starts {excess:.1f} m short of its MD, and was taken as below "
        f"{'sea level' if subsea else 'the rig'}. Head it TVDSS or TVDKB to say which.",
        excess if elevation is None else elevation,
        np.nanmax(along),
    )
    return "subsea" if subsea else "vertical"


def _pairs(along: Array, down: Array) -> tuple[Array, Array]:
    """The rows that have both depths, in order down the hole."""
    known = np.isfinite(along + down)
    measured, rows = np.unique(along[known], return_index=True)
    return measured, down[known][rows]


def _could_be_a_hole(along: Array, down: Array) -> bool:
    """Whether no stretch is deeper than it is long, and the whole goes down."""
    along, down = _pairs(along, down)
    return (
        len(along) > 0
        and down[-1] >= down[0]
        and bool((np.abs(np.diff(down)) <= 1.01 * np.diff(along) + 2 * _ROUNDING).all())
    )


def _first_excess(along: Array, down: Array) -> tuple[float, bool]:
    """MD less the other depth at the first level, and whether the hole appears vertical down to there."""
    along, down = _pairs(along, down)
    excess = along - down
    second = min(int(np.searchsorted(along, 1.2 * along[0], side="right")), len(along) - 1)
    even = second > 0 and excess[second] - excess[0] < 0.002 * (along[second] - along[0]) + _ROUNDING / 2
    return float(excess[0]), bool(
        even or along[0] <= max(excess[0], 0) + _ROUNDING < 10 * _ONE_RIG or along[0] == 0
    )


def _surveys(files: Sequence[Depths]) -> Iterator[tuple[Depths, Reference]]:
    """The files that list MD beside a vertical depth, each with the kind of that depth."""
    for depths in (depths for depths in files if "measured" in depths.values):
        kinds: list[Reference] = [key for key in ("vertical", "subsea") if key in depths.values]
        for key in kinds:
            if _could_be_a_hole(depths.values["measured"], depths.values[key]):
                yield depths, key
            else:
                doubt(
                    f"{depths.path}: its vertical depths grow faster than its measured ones, so the two were "
                    "not used to find the well's deviation. Check their headings and units."
                )


def _elevations(
    files: Sequence[Depths], surveys: Sequence[tuple[Depths, Reference]], logged: float | None
) -> Iterator[tuple[float, str]]:
    """What the files say of the height of the well's zero, from the surest to the least sure."""
    for depths in files:
        if depths.elevation:
            yield depths.elevation, depths.path
        if {"vertical", "subsea"} <= depths.values.keys():
            apart = depths.values["vertical"] - depths.values["subsea"]
            if np.isfinite(apart).any():
                yield float(np.nanmedian(apart)), f"the two vertical depths of {depths.path}"
    firsts = [
        (*_first_excess(d.values["measured"], d.values[key]), d.path) for d, key in surveys if key == "subsea"
    ]
    for excess, straight, path in firsts:
        # A hole may be vertical at its first level and yet have been deviated above it.
        if straight and (not logged or excess < logged + _ONE_RIG):
            yield excess, f"the two depths of {path}"
    if logged:
        yield logged, "the LAS header"


def find_path(
    files: Sequence[Depths], heights: dict[str, float], at_time_zero: float, settings: WellFileSettings
) -> WellPath:
    """The path that the ``files`` give. At each depth, the first of them that has the deviation holds.

    ``heights`` are from the LAS header. ``at_time_zero`` is the depth at which the check shots' times start,
    which offshore is the rig's height, or 0.
    """
    surveys = list(_surveys(files))
    found = [(settings.well_elevation_m, _SETTING)] if settings.well_elevation_m is not None else []
    found += _elevations(files, surveys, heights.get("well"))
    for value, source in found[1:]:
        # A log that names its own zero may well be measured from another point than the other files.
        own = source == "the LAS header" and "log" in heights and _still_hold(heights, *found[0])
        if abs(value - found[0][0]) > SAME_HEIGHT and not own:
            assumed(
                f"The well's zero depth is {found[0][0]:.1f} m above sea level by {found[0][1]}, but "
                f"{value:.1f} m by {source}. The first was used; check that the files are of one well.",
                (value - found[0][0]) * (found[0][1] != _SETTING),
                _reach(files),
            )
            break
    if not found:
        found = list(_last_resorts(files, surveys, heights, at_time_zero))
        if found and found[0][0] == 0:
            # A log alone sets no depth of the image, where check shots give theirs from sea level.
            tables = [depths for depths in files if depths.point != "log"]
            (doubt if not tables or any(map(_is_from_rig, tables)) else warn)(
                f"The well's zero depth is at sea level, by {found[0][1]}. If that is a blank left "
                f"unfilled, set {_SETTING}."
            )
    elevation, source = found[0] if found else (None, "")
    if found and not _still_hold(heights, *found[0]):
        heights = {point: height for point, height in heights.items() if point == "gl"}
    measured, vertical = np.zeros(1), np.zeros(1)
    for depths, key in surveys:
        along, down = _pairs(depths.values["measured"], depths.values[key])
        shift = elevation - heights.get(depths.point, elevation) if elevation is not None else 0.0
        along = along + shift
        down = down + (shift if key == "vertical" else min(elevation or 0.0, along[0] - down[0]))
        if (deeper := along > measured[-1]).any():
            # A later file carries on from where the path has got to.
            step = (
                vertical[-1] - np.interp(measured[-1], along, down) if along[0] <= measured[-1] > 0 else 0.0
            )
            measured, vertical = np.r_[measured, along[deeper]], np.r_[vertical, down[deeper] + step]
    if len(measured) == 1:
        return WellPath(np.array([0.0, 1.0]), np.array([0.0, 1.0]), "", elevation, source, heights)
    return WellPath(measured, vertical, surveys[0][0].path, elevation, source, heights)


def _reach(files: Sequence[Depths]) -> float:
    return max(float(np.abs(depths.best).max()) for depths in files)


def _is_from_rig(depths: Depths) -> bool:
    return depths.reference in ("measured", "vertical", "tvd")


def _still_hold(heights: dict[str, float], elevation: float, source: str) -> bool:
    """Whether the LAS header's heights are of this rig. A setting that matches none of them replaces them."""
    allowed = _ROUNDING if source == _SETTING else _ONE_RIG
    return any(abs(height - elevation) < allowed for height in heights.values())


def _last_resorts(
    files: Sequence[Depths],
    surveys: Sequence[tuple[Depths, Reference]],
    heights: dict[str, float],
    at_time_zero: float,
) -> Iterator[tuple[float, str]]:
    bounds = [
        (_first_excess(d.values["measured"], d.values[key])[0], d.path)
        for d, key in surveys
        if key == "subsea"
    ]
    if bounds:
        yield min(bounds)[0], f"{_BOUND} {min(bounds)[1]}"
    if at_time_zero:
        yield at_time_zero, "the check shots' depth at time zero"
    if "well" in heights:
        yield heights["well"], "the LAS header"
    yield from ((depths.elevation, depths.path) for depths in files if depths.elevation is not None)
    if heights.get("gl", 0) > 0:
        assumed(
            f"No file gives the height of the well's zero depth, so that of the ground, "
            f"{heights['gl']:.1f} m, was used. A rig's floor is some metres higher; {_SETTING} sets it.",
            _ONE_RIG / 2,
            _reach(files),
        )
        yield heights["gl"], "the ground level in the LAS header"
