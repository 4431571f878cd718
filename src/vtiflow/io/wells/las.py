"""Sonic and density logs from LAS."""

import re
from dataclasses import dataclass

import numpy as np

from vtiflow._runtime import Array, InputError, PathLike, doubt, remark, warn
from vtiflow.io.plausible import FASTEST_CRUST, FASTEST_ROCK, NEAR_SURFACE, SLOWEST_ROCK, SLOWEST_SOIL
from vtiflow.io.settings import WellFileSettings
from vtiflow.io.tables.parts import Choice
from vtiflow.io.units import FOOT, LENGTH, UNITS, squash
from vtiflow.io.wells.depths import DEEPEST, Depths, Reference, reference_of
from vtiflow.io.wells.las_file import Item, LasFile, read_las
from vtiflow.io.wells.las_heights import stated_heights
from vtiflow.io.wells.las_rows import number

_SONICS = (
    "DT", "DTC", "DTCO", "DTP", "DT4P", "DTCOMP", "AC", "DTLN", "DTLF", "DTL", "DT24", "SONIC", "SON",
    "VP", "VEL",
)  # fmt: skip
_DENSITIES = ("RHOB", "RHOZ", "DEN", "DENS", "ZDEN", "RHO", "DENSITY")
_INDEXES = ("DEPT", "DEPTH", "MD", "TDEP")
_SUBSEA = re.compile(r"tvdss|sstvd|subsea|below(mean)?sealevel|belowmsl|tvdmsl")
_LENGTHS = UNITS["length"] | {
    "in": 0.0254,
    "inch": 0.0254,
    "inches": 0.0254,
    "dm": 0.1,
    "cm": 0.01,
    "mm": 0.001,
}


@dataclass(frozen=True)
class Log:
    """In SI units, in order down the hole, with NaN in gaps."""

    depths: Depths
    slowness: Array
    density: Array
    heights: dict[str, float]
    """Of the well's reference points above sea level, as ``stated_heights`` gives them."""


def read_log(path: PathLike, settings: WellFileSettings, choice: Choice) -> Log:
    """The sonic and the density of the well that ``choice`` names, if the file holds several."""
    las = _section_with_sonic(path, settings, choice)
    names = (settings.sonic_curve,) if settings.sonic_curve else _SONICS
    if not (sonics := _first_with_values(las, names)):
        listed = ", ".join(curve.mnemonic for curve in las.curves[:30])
        raise InputError(
            f"{path} has no sonic curve with values (it has {listed}). If one of those is the P-wave sonic, "
            "name it in prepare.sonic_curve."
        )
    index = las.curves[0]
    if not _length(index):
        index = next((curve for curve in las.curves if curve.mnemonic in _INDEXES), index)
    unit = _depth_unit(las, index, settings)
    depth = las.values(index) * unit
    reference = _reference(index)
    if reference != "subsea" and not (depth > 0).any():
        depth = np.abs(depth)
    rows = _down_the_hole(las, depth)
    _warn_if_cut_short(path, las, depth[rows] / unit)
    values = {reference: depth[rows]}
    for curve in las.curves:
        if (other := reference_of(curve.mnemonic)) in ("vertical", "tvd", "subsea") and _length(curve):
            values.setdefault(
                "subsea" if other == "subsea" else "vertical", las.values(curve)[rows] * _length(curve)
            )
    shallow = bool(np.abs(depth[rows]).max() < NEAR_SURFACE)
    slowness = _spliced([_slowness(path, *sonic, settings, shallow) for sonic in sonics])
    remark(
        f"The sonic is curve {sonics[0][0].mnemonic} of {path}; its median is "
        f"{1 / np.nanmedian(slowness):.0f} m/s."
        + (
            f" {len(sonics)} curves have that name, and each fills the gaps of those before."
            if sonics[1:]
            else ""
        )
    )
    # A height without a unit is in feet where depths are in feet or inches, and otherwise in metres.
    heights = stated_heights(
        las, 1.0 if np.isclose(np.log10(unit) % 1, [0, 1]).any() else FOOT, np.abs(depth[rows]).max()
    )
    depths = Depths(str(path), values, las.word("WELL"), point="log").signed(None)
    return Log(depths, slowness[rows], _density(las)[rows], heights)


def _section_with_sonic(path: PathLike, settings: WellFileSettings, choice: Choice) -> LasFile:
    """The first of the wanted well's data sections that lists a sonic."""
    sections = read_las(path)
    if len(names := [*dict.fromkeys(las.word("WELL") for las in sections)]) > 1:
        wanted = choice.among(path, "well", names)
        sections = [las for las in sections if las.word("WELL") == wanted]
    sonics = {re.sub(r":\d+$", "", settings.sonic_curve.upper())} if settings.sonic_curve else set(_SONICS)
    sections = [las for las in sections if sonics & {curve.mnemonic for curve in las.curves}] or sections[:1]
    if len(sections) > 1:
        warn(
            f"{path} has {len(sections)} data sections with a sonic. Only the first was read; "
            "splice them to use all."
        )
    return sections[0]


def _length(item: Item) -> float:
    """The size in metres of an item's unit, which may be a fraction such as 0.1IN; 0 if it is no length."""
    for text in (item.unit, f"{item.unit} {item.value}"):
        found = re.fullmatch(r"[\s(\[]*(\d*\.?\d+)?\s*([A-Za-z]+)[.)\]]*(\s.*)?", text)
        if found and found[2].lower() in _LENGTHS:
            # In DEPT.1IN the one dot serves both to end the mnemonic and as the decimal point.
            count = 0.1 if found[1] == "1" and found[2].lower() == "in" else float(found[1] or 1)
            return count * _LENGTHS[found[2].lower()]
    return 0.0


def _depth_unit(las: LasFile, index: Item, settings: WellFileSettings) -> float:
    own, limits = _length(index), [item for item in las.named("STRT", "STOP", "STEP") if _length(item)]
    chosen = LENGTH.get(settings.well_units or "")
    if not (unit := own or (_length(limits[0]) if limits else chosen)) or squash(index.unit) in UNITS["time"]:
        raise InputError(
            f"{las.path}: its first curve, {index.mnemonic}, is not a depth in metres or feet. Export the "
            "log against depth; if only the unit is missing, set prepare.well_units."
        )
    for item in limits[:1]:
        start = number(item.value)
        if not np.isclose(_length(item), unit) and start and np.isclose(start, las.values(index)[0]):
            if not chosen:
                raise InputError(
                    f"{las.path}: the first depth is in {item.unit} by {item.mnemonic}, but in "
                    f"{index.unit} by curve {index.mnemonic}. Set prepare.well_units to the right one."
                )
            return chosen
    return unit


def _reference(index: Item) -> Reference:
    """What the log's depths are: measured, unless the curve's name or description says otherwise."""
    named, described = reference_of(index.mnemonic), squash(re.sub(r"\{.*?\}", "", index.description))
    if named == "subsea" or _SUBSEA.search(described):
        return "subsea"
    vertical = named in ("vertical", "tvd") or (named != "measured" and re.match("tvd|truevert", described))
    return "vertical" if vertical else "measured"


def _down_the_hole(las: LasFile, depth: Array) -> Array:
    """The rows that have a depth, one for each depth, in ascending order."""
    known = np.flatnonzero(np.isfinite(depth))
    if not len(known):
        raise InputError(f"{las.path}: the LAS file holds no data with a depth. Export it again.")
    steps = np.diff(depth[known])
    backwards = steps < 0 if (steps > 0).sum() >= (steps < 0).sum() else steps > 0
    if (steps == 0).sum() > 0.75 * len(steps):
        backwards = steps == 0
    if backwards.sum() > 0.02 * len(steps):
        raise InputError(
            f"{las.path}, line {las.records[known[np.argmax(backwards) + 1]][0]}: its depths go up and "
            "down or stand still, so a row may lack a value. Give every row one value for each curve."
        )
    if np.ptp(depth[known]) > DEEPEST:
        raise InputError(
            f"{las.path}: its depths span more than {DEEPEST / 1000:g} km. Check the first curve "
            "and its unit."
        )
    return np.asarray(known[np.unique(depth[known], return_index=True)[1]])


def _warn_if_cut_short(path: PathLike, las: LasFile, depth: Array) -> None:
    start, stop = (number(las.word(name)) for name in ("STRT", "STOP"))
    if (
        start
        and stop
        and np.isclose(abs(start), np.abs(depth)).any()
        and np.ptp(depth) < 0.9 * abs(stop - start)
    ):
        warn(
            f"{path}: its data cover {depth[0]:g} to {depth[-1]:g}, but its header says {start:g} to "
            f"{stop:g}. The file may be cut short."
        )


def _first_with_values(las: LasFile, names: tuple[str, ...]) -> list[tuple[Item, Array]]:
    """The curves of the first of these names that has any values. ``DT:2`` is the second curve named DT."""
    for name, _, place in (name.upper().partition(":") for name in names):
        named = [curve for curve in las.curves[1:] if curve.mnemonic == name]
        named = named[int(place) - 1 : int(place)] if place.isdecimal() else named
        read = [(curve, las.values(curve)) for curve in named]
        if found := [
            (curve, np.where(values > 0, values, np.nan)) for curve, values in read if (values > 0).any()
        ]:
            return found
    return []


def _spliced(runs: list[Array]) -> Array:
    """At each depth, the first of the runs that has a value there."""
    return np.asarray(np.take_along_axis(np.array(runs), np.isfinite(runs).argmax(axis=0)[None], axis=0)[0])


def _slowness(path: PathLike, curve: Item, values: Array, settings: WellFileSettings, shallow: bool) -> Array:
    """In seconds a metre. A ``shallow`` log may be as slow as soil."""
    unit = squash(settings.sonic_units or curve.unit or "".join(curve.value.split()[:1]))
    typical = float(np.nanmedian(values))
    if unit in UNITS["slowness"]:
        slowness = values * UNITS["slowness"][unit]
    elif unit in UNITS["velocity"]:
        slowness = 1 / (values * UNITS["velocity"][unit])
    else:
        sizes = {"µs/m": 1e-6, "µs/ft": 1e-6 / FOOT}
        slowest = SLOWEST_SOIL if shallow else 1500
        fitting = [name for name, size in sizes.items() if slowest < 1 / (typical * size) < FASTEST_ROCK]
        if len(fitting) != 1:
            raise InputError(
                f"{path}: curve {curve.mnemonic} has no known unit ({curve.unit!r}), and values around "
                f"{typical:g} do not settle it. Set prepare.sonic_units to us/ft or us/m."
            )
        warn(
            f"{path}: curve {curve.mnemonic} has no known unit; only {fitting[0]} fits its values, and was "
            "used."
        )
        slowness = values * sizes[fitting[0]]
    speed = 1 / float(np.nanmedian(slowness))
    if not (SLOWEST_SOIL if shallow else SLOWEST_ROCK) < speed < FASTEST_ROCK:
        said = (
            f"{path}: read in its stated unit, curve {curve.mnemonic} gives about {speed:.0f} m/s, which is "
            "unlike rock. If the unit is wrong, set prepare.sonic_units."
        )
        if not FASTEST_ROCK <= speed < FASTEST_CRUST:
            raise InputError(said)
        doubt(said)
    return slowness


def _density(las: LasFile) -> Array:
    """In kilograms a cubic metre; NaN throughout if the file has none."""
    if found := _first_with_values(las, _DENSITIES):
        # The two units in use are a thousand apart, so the values tell them better than a label does.
        density = _spliced([values * (1000 if np.nanmedian(values) < 10 else 1) for _, values in found])
        if 900 < np.nanmedian(density) < 5000:
            return density
        warn(f"{las.path}: curve {found[0][0].mnemonic} is unlike any rock's density, and was left out.")
    return np.full(len(las.records), np.nan)
