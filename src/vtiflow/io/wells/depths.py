"""The depths in one of a well's files, and what each column of them is measured from."""

import re
from dataclasses import dataclass, replace
from itertools import product
from typing import Literal

import numpy as np

from vtiflow._runtime import Array, doubt, warn
from vtiflow.io.tables.columns import Column, match_headings

Reference = Literal["subsea", "vertical", "tvd", "z", "elevation", "measured", "plain", "unheaded"]
"""What a column of depths is, from the most direct to the least.

"subsea" is vertical from sea level (TVDSS), "vertical" is vertical from the well's zero, and "measured" is
along the hole (MD). The others do not say enough: TVD and Z may start at either zero, Z and an elevation may
count upwards, and "plain" is a heading such as depth_m.
"""
DEEPEST = 15_000.0
"""No well is longer, in metres."""
_RANK: tuple[Reference, ...] = (
    "subsea",
    "vertical",
    "tvd",
    "z",
    "elevation",
    "measured",
    "plain",
    "unheaded",
)
_POINTS = {"kb": "kb rkb", "df": "df rt", "gl": "gl ground ground_level"}
_RIG = tuple(
    below + word for words in _POINTS.values() for word in words.split() for below in ("", "b", "below")
)
_SEA = ("ss", "msl", "bmsl", "sd", "srd", "subsea", "below_sea_level", "below_msl", "bsl")
_ALONG = ("md", "measured_depth", "along_hole_depth", "depth_along_hole", "ahd")
_DOWN = ("tvd", "true_vertical_depth", "vertical_depth")


def _headings(kinds: tuple[str, ...], zeros: tuple[str, ...]) -> tuple[str, ...]:
    """The ways to head a kind of depth below a zero: TVDKB, Top TVD (m KB), Depth (m TVDKB), TVD top."""
    forms = (
        "{0}*{1}",
        "*{0}{1}",
        "top{0}*{1}",
        "top*{0}{1}",
        "depth*{0}{1}",
        "topdepth*{0}{1}",
        "{0}{1}*top",
    )
    return tuple(form.format(kind, zero) for form, kind, zero in product(forms, kinds, zeros))


def _standing_in(name: str, *aliases: str) -> Column:
    return Column(name, aliases, required=False, instead_of="depth_m")


COLUMNS: dict[Reference, Column] = {
    "subsea": _standing_in(
        "tvdss_m", *_headings((*_DOWN, "depth", "z", ""), _SEA), *_headings(("sstvd",), ("",))
    ),
    "vertical": _standing_in("tvdkb_m", *_headings(_DOWN, _RIG)),
    "tvd": _standing_in("tvd_m", *_headings(_DOWN, ("",))),
    "z": _standing_in("z_m", "z", "top_z"),
    "elevation": _standing_in("elevation_m", *_headings(("elevation", "elev"), ("", "asl", "amsl", "msl"))),
    "measured": _standing_in(
        "md_m",
        *_headings(_ALONG, ("", *_RIG)),
        *_headings(("depth",), _RIG),
        *(f"top*{zero}" for zero in _RIG),
    ),
    "plain": Column("depth_m", ("depth", "top_depth", "depth_top", "top", "depth_from", "from")),
}


def reference_of(heading: str) -> Reference | None:
    """What a heading says its depths are; None if it is not that of a depth."""
    found = match_headings([heading], list(COLUMNS.values()))
    return next((reference for reference, column in COLUMNS.items() if column.name in found), None)


def point_of(stem: str) -> str:
    """The reference point (kb, df or gl) that a squashed heading ends with, or nothing."""
    ends = {point: words.replace("_", "").replace(" ", "|") for point, words in _POINTS.items()}
    return next((point for point, words in ends.items() if re.search(f"({words})(top)?$", stem)), "")


@dataclass(frozen=True)
class Depths:
    """One file's depths, in metres. Where it has several columns of them, those describe the same rows."""

    path: str
    values: dict[Reference, Array]
    well: str = ""
    """The well's name, if the file gives one."""
    point: str = ""
    """The reference point that the file says its measured and vertical depths start at."""
    elevation: float | None = None
    """The height above sea level of that zero, if the file states it."""
    unit: str = "metres"
    """Of the file itself."""
    places: Array | None = None
    """Each row's place on the map, as east + i·north, in metres if ``places_in_metres``."""
    places_in_metres: bool = False

    @property
    def reference(self) -> Reference:
        """Of the most direct among the columns with the fewest gaps."""
        return min(self.values, key=self._merit)

    def _merit(self, key: Reference) -> tuple[int, int]:
        return int(np.isnan(self.values[key]).sum()), _RANK.index(key)

    @property
    def best(self) -> Array:
        return self.values[self.reference]

    def rows(self, kept: Array) -> "Depths":
        places = None if self.places is None else self.places[kept]
        return replace(self, values={key: values[kept] for key, values in self.values.items()}, places=places)

    def signed(self, guide: Array | None) -> "Depths":
        """With every column growing downwards, as far as the file itself shows which way that is.

        ``guide`` is anything else that grows downwards, such as time. Z, or an elevation, that is shown to
        count upwards becomes a depth below sea level.
        """
        from_rig = {k: _mostly_positive(v) for k, v in self.values.items() if k in ("measured", "vertical")}
        guide = next(iter(from_rig.values()), guide)
        signed: dict[Reference, Array] = {}
        for key in sorted(self.values, key=self._merit):
            values, way = self.values[key], _trend(self.values[key], guide)
            if key in from_rig or key in ("plain", "unheaded") or (key == "tvd" and not way):
                mixed = key not in from_rig and way and np.nanmin(values) < 0
                signed[key] = way * values if mixed else _mostly_positive(values)
            elif way and (key == "elevation" or (key in ("z", "tvd") and way < 0)):
                signed.setdefault("subsea", way * values)
            else:
                if way < 0 < np.nanmin(values):
                    warn(
                        f"{self.path}: its subsea depths fall down the hole, so they were read as "
                        f"heights above the sea."
                    )
                signed.setdefault(key, (way or 1) * values)
        return replace(self, values=signed)

    def upright(self, elevation: float | None) -> "Depths":
        """For a list of tops with nothing to show which way its one column counts.

        No top is above the well's zero, whose ``elevation`` may be known, and a list runs from the top down.
        """
        key, values = self.reference, self.best
        if key not in ("subsea", "z", "elevation") or (
            len(values) > 1 and self.values.keys() & {"measured", "vertical"}
        ):
            return self
        usual = -1 if key == "elevation" or values[np.argmax(np.abs(values))] < 0 else 1
        steps = np.sign(np.diff(values))
        listed = int(np.sign(steps.sum())) if np.abs(steps.sum()) == np.abs(steps).sum() else 0
        possible = [way for way in (1, -1) if elevation is None or (way * values).min() >= -elevation - 1]
        way = possible[0] if len(possible) == 1 else usual
        mixed, may_be_high = values.min() < 0 < values.max(), elevation is not None and len(possible) == 2
        if len(possible) != 1 and (mixed or may_be_high or (listed == -usual and values.max() < 0)):
            way = listed if listed and (mixed or may_be_high) else usual
            if way != usual or way != listed:
                doubt(
                    f"{self.path} does not show whether its depths count down or up from sea level. They "
                    f"were taken to count {'down' if way > 0 else 'up'}; a column of MD would settle it."
                )
        others = {other: column for other, column in self.values.items() if other != key}
        return replace(self, values=others | {"z" if key == "z" and way > 0 else "subsea": way * values})


def _mostly_positive(values: Array) -> Array:
    return -values if -np.nanmin(values) > np.nanmax(values) else values


def _trend(values: Array, guide: Array | None) -> int:
    """1 if the values mostly grow with the guide, -1 if they fall, and 0 if nothing shows."""
    if guide is None or (known := np.isfinite(values + guide)).sum() < 2:
        return 0
    ordered = values[known][np.argsort(guide[known], kind="stable")]
    half = len(ordered) // 2
    return int(np.sign(np.median(ordered[-half:]) - np.median(ordered[:half])))
