"""What a LAS header says of the well's reference points, and of the one that the log is measured from."""

import re

from vtiflow._runtime import PathLike, warn
from vtiflow.io.plausible import assumed
from vtiflow.io.units import UNITS, squash
from vtiflow.io.wells.las_file import Item, LasFile
from vtiflow.io.wells.las_rows import number

_MNEMONICS = {
    "reference": ("EREF", "ELZ", "EDR"),
    "kb": ("EKB", "KB", "KBE", "KB_ELEV", "ELKB"),
    "df": ("EDF", "DF", "DFE", "ERT", "RT", "RTE"),
    "unnamed": ("ELEV",),
    "gl": ("EGL", "GL", "GLE", "GL_ELEV"),
    "permanent": ("EPD",),
    "above": ("APD",),
}
_POINTS = {
    "kb": r"r?kb.*|kelly.*",
    "df": r"df.*|rt.*|rf|(drill|derrick|rig).*floor.*|rotary.*",
    "gl": r"gl|gr|ground.*|surface",
    "sea": r"a?msl|sl|(mean)?sea.*",
    "permanent": r"pd|perm.*",
}
_TALLEST_RIG = 30.0
"""In metres above the ground."""
SAME_HEIGHT = 1.0
"""Heights that differ by less than this, in metres, are taken to be of the same point."""


def stated_heights(las: LasFile, depth_unit: float, deepest: float) -> dict[str, float]:
    """Heights above sea level in metres, of whichever of these the header gives.

    ``kb``, ``df`` and ``gl`` are the kelly bushing, the drill floor and the ground. ``log`` is the log's
    zero, where the header names or states it. ``well`` is the likeliest zero of the well's other depths.
    ``deepest`` is the log's greatest depth in metres, by which a doubtful height is judged.
    """
    path = las.path
    stated = {key: _height(path, las.named(*names), depth_unit, deepest) for key, names in _MNEMONICS.items()}
    # Blank forms are filled with zeros, so a zero counts only where the header holds nothing else.
    heights = {key: value for key, value in stated.items() if value} | {"sea": 0.0}
    for point in heights.keys() & {"kb", "df"}:
        if 0 < heights[point] < _TALLEST_RIG < heights.get("gl", 0):
            warn(f"{path}: its {point.upper()} is below the ground, so it was taken as a height above that.")
            heights[point] += heights["gl"]
    if (permanent := heights.get(_point(las, "PDAT", "PD"), stated["permanent"])) is not None:
        heights.setdefault("permanent", permanent)
        if "above" in heights:
            heights["summed"] = heights["permanent"] + heights["above"]
    named = _point(las, "LMF", "DREF", "LOGMF")
    log = _first(heights, named, "reference", *["summed"] * bool(named))
    usual = _first(heights, "kb", "df", "unnamed", "summed")
    if log is None and usual is not None:
        if named:
            assumed(
                f"{path} is measured from {named.upper()} but does not give its height; {usual:.1f} m was "
                "used. prepare.well_elevation_m sets it.",
                SAME_HEIGHT if named in ("kb", "df") else min(usual, _TALLEST_RIG),
                deepest,
            )
        elif abs(heights.get("summed", usual) - usual) > SAME_HEIGHT:
            assumed(
                f"{path} has no LMF, and gives both {usual:.1f} m and (as EPD + APD) {heights['summed']:.1f} "
                "m for its zero. The first was used; prepare.well_elevation_m sets it.",
                heights["summed"] - usual,
                deepest,
            )
    rig = None if named in ("sea", "gl") and usual is not None else log
    well = next((h for h in (heights.get(_point(las, "DMF")), rig, usual) if h is not None), None)
    if (
        well is None
        and "gl" not in heights
        and 0 in (stated[key] for key in ("reference", "kb", "df", "unnamed"))
    ):
        well = 0.0
    found = {"log": log, "well": well} | {point: heights.get(point) for point in ("kb", "df", "gl")}
    return {key: value for key, value in found.items() if value is not None}


def _first(heights: dict[str, float], *keys: str) -> float | None:
    return next((heights[key] for key in keys if key in heights), None)


def _point(las: LasFile, *mnemonics: str) -> str:
    """The reference point that one of these items names. Version 1.2 may name it after the colon."""
    old = las.word("VERS")[:1] == "1"
    for item in las.named(*mnemonics):
        for text in map(squash, (item.value, item.unit, item.description * old)):
            if point := next((key for key, form in _POINTS.items() if re.fullmatch(form, text)), ""):
                return point
    return ""


def _height(path: PathLike, items: list[Item], depth_unit: float, deepest: float) -> float | None:
    """The first of these items' values that is not zero; else zero, if one is."""
    values = [value for item in items if (value := _metres(item, depth_unit)) is not None]
    given = [value for value in values if value]
    if given and max(given) - min(given) > SAME_HEIGHT:
        assumed(
            f"{path}: {items[0].mnemonic} is given as both {min(given):.1f} and {max(given):.1f} m; "
            f"{given[0]:.1f} m was used. If that is wrong, set prepare.well_elevation_m.",
            max(given) - min(given),
            deepest,
        )
    return next(iter(given or values), None)


def _metres(item: Item, depth_unit: float) -> float | None:
    """An item's length. Its unit may follow the value, and the value may follow the colon."""
    for text in (item.value, item.description, item.unit):
        if found := re.fullmatch(r"([-+.,\d]+) *([A-Za-z']*)\.?", text):
            value = number(found[1])
            unit = "ft" if found[2] == "'" else squash(found[2] or item.unit)
            if value is not None and -900 < value < 25_000 and value not in (999.25, 9999, 9999.25):
                return value * UNITS["length"].get(unit, depth_unit)
    return None
