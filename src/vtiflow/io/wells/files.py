"""A well's files, brought to one datum: true vertical depth below sea level."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from vtiflow._runtime import PathLike, doubt, warn
from vtiflow.data import Survey, Well
from vtiflow.io.plausible import assumed
from vtiflow.io.settings import WellFileSettings
from vtiflow.io.tables.parts import Choice, SeveralError
from vtiflow.io.units import squash
from vtiflow.io.wells.depths import Depths, Reference
from vtiflow.io.wells.deviation import read_deviation
from vtiflow.io.wells.las import Log, read_log
from vtiflow.io.wells.path import WellPath, find_path, settled
from vtiflow.io.wells.shot_times import from_sea_level
from vtiflow.io.wells.tables import Checkshots, read_checkshots, read_tops
from vtiflow.io.wells.track import descending, track


@dataclass
class _Files:
    """What has been read of a well."""

    survey: Depths | None = None
    shots: Checkshots | None = None
    log: Log | None = None
    tops: tuple[list[str], Depths] | None = None

    def depths(self) -> dict[str, Depths]:
        """By kind of file, from the best guide to the well's deviation to the worst."""
        found = {
            "survey": self.survey,
            "shots": self.shots.depths if self.shots else None,
            "log": self.log.depths if self.log else None,
            "tops": self.tops[1] if self.tops else None,
        }
        return {kind: depths for kind, depths in found.items() if depths}

    @property
    def unit(self) -> str | None:
        return self.shots.depths.unit if self.shots else None

    @property
    def reach(self) -> float:
        """The greatest depth in any of them, in metres."""
        return max((float(np.abs(depths.best).max()) for depths in self.depths().values()), default=0.0)


def read_well(
    name: str,
    x: float,
    checkshots: PathLike | None = None,
    tops: PathLike | None = None,
    sonic: PathLike | None = None,
    settings: WellFileSettings | None = None,
    *,
    deviation: PathLike | None = None,
    survey: Survey | None = None,
) -> Well:
    """Read whichever files the well called ``name`` has, and convert each through the well's one path.

    ``checkshots``, ``tops``, ``sonic`` and ``deviation`` are their paths, and ``settings`` give what they do
    not say. ``x`` is the distance in metres of its head along the line, or NaN for a well studied without
    seismic. With the line's ``survey``, a deviated well is also placed along the line at each depth.
    """
    settings = settings or WellFileSettings()
    files = _read_files(name, checkshots, tops, sonic, deviation, settings)
    path, depths = _one_path(files, settings)
    below = {
        kind: path.below_sea_level(each, bool(np.isfinite(x)))
        for kind, each in depths.items()
        if kind != "survey"
    }
    well = Well(name, x)
    if files.shots:
        kept = descending(below["shots"])
        depth, from_rig = below["shots"][kept], depths["shots"].reference != "subsea"
        time, start = from_sea_level(
            depths["shots"].path,
            depth,
            files.shots.time[kept],
            path.elevation,
            from_rig,
            settings.checkshot_datum_m,
        )
        first = int(depth[0] == 0 and len(depth) > 1)
        well = replace(
            well, checkshot_depth=depth[first:], checkshot_time=time[first:], checkshot_start=start
        )
    if files.tops:
        drilled = zip(files.tops[0], below["tops"].tolist(), strict=True)
        well = replace(well, tops=dict(sorted(drilled, key=lambda top: top[1])))
    if files.log:
        rows = np.arange(len(below["log"]))[:: 1 if below["log"][-1] >= below["log"][0] else -1]
        rows = rows[descending(below["log"][rows])]
        if len(rows) < 0.95 * len(below["log"]):
            warn(f"{sonic}: where the hole runs level or climbs, the log has no depth of its own; left out.")
        well = replace(
            well,
            log_depth=below["log"][rows],
            sonic_slowness=files.log.slowness[rows],
            density=files.log.density[rows],
        )
    if survey:
        if files.survey:
            below["survey"] = path.vertical_at(depths["survey"].values["measured"]) - (path.elevation or 0.0)
        located = [(depths[kind], below[kind]) for kind in depths]
        path_depth, path_x = track(name, x, located, path, survey, settings.line_azimuth_deg)
        well = replace(well, path_depth=path_depth, path_x=path_x)
    return well


def _read_files(
    name: str,
    checkshots: PathLike | None,
    tops: PathLike | None,
    sonic: PathLike | None,
    deviation: PathLike | None,
    settings: WellFileSettings,
) -> _Files:
    """Read each file. One that holds several wells waits, in case another says which well this is."""
    files = _Files()
    readers: list[tuple[str, PathLike | None, Callable[[PathLike, Choice], object]]] = [
        ("shots", checkshots, lambda path, choice: read_checkshots(path, settings, choice)),
        ("log", sonic, lambda path, choice: read_log(path, settings, choice)),
        ("survey", deviation, lambda path, choice: read_deviation(path, settings, choice, files.unit)),
        ("tops", tops, lambda path, choice: read_tops(path, settings, choice, files.unit, files.reach)),
    ]
    for waiting in ((SeveralError,), ()):
        for kind, path, read in readers:
            if path and getattr(files, kind) is None:
                names = (name, *(depths.well for depths in files.depths().values() if depths.well))
                with suppress(*waiting):
                    setattr(files, kind, read(path, Choice("well_name", settings.well_name, names)))
    named = {squash(depths.well): depths for depths in files.depths().values() if squash(depths.well)}
    if any(one not in other and other not in one for one in named for other in named):
        listed = ", ".join(f"{depths.well} in {depths.path}" for depths in named.values())
        doubt(f"The well's files name different wells: {listed}. Check that they are of one well.")
    return files


def _one_path(files: _Files, settings: WellFileSettings) -> tuple[WellPath, dict[str, Depths]]:
    """The well's path, and each file's depths with every column known as measured, vertical or subsea."""
    heights = files.log.heights if files.log else {}
    headed = (
        settings.well_elevation_m,
        *(each.elevation or None for each in files.depths().values()),
        heights.get("well"),
    )
    stated = next((height for height in headed if height is not None), None)
    depths = files.depths()
    if "tops" in depths:
        others = [each for kind, each in depths.items() if kind != "tops"]
        depths["tops"] = depths["tops"].upright(_highest(others) if stated is None else stated)
    depths = {kind: settled(each, stated, settings) for kind, each in depths.items()}
    start = 0.0
    if files.shots and files.shots.time[0] == 0 and depths["shots"].reference != "subsea":
        start = max(float(depths["shots"].best[0]), 0.0)
    path = find_path(
        list(depths.values()), heights, start and start + (settings.checkshot_datum_m or 0), settings
    )
    # Depths that do not say what they are below are in the form that vtiflow documents, unless
    # a setting, or the check shots' own zero of time, shows them to be measured from the rig.
    from_rig = settings.well_elevation_m is not None or start > 0
    said = settings.well_depths or ("measured" if from_rig else None)
    if "log" in depths and settings.well_depths == "subsea":
        depths["log"] = replace(depths["log"], values={"subsea": depths["log"].best})
    return path, {kind: _named(each, said, path) for kind, each in depths.items()}


def _highest(files: list[Depths]) -> float | None:
    """The highest that these files allow the well's zero to be: infinite if they just show high ground."""
    subsea = [each.values for each in files if "subsea" in each.values]
    apart = [
        values[key] - values["subsea"]
        for values in subsea
        for key in values.keys() & {"measured", "vertical"}
    ]
    if bounds := [float(np.nanmin(each)) for each in apart if np.isfinite(each).any()]:
        return min(bounds)
    return np.inf if any(np.nanmin(values["subsea"]) < 0 for values in subsea) else None


def _named(depths: Depths, said: str | None, path: WellPath) -> Depths:
    """A lone column that does not say what it is below is what the settings ``said``, or what is usual."""
    key = depths.reference
    if key in ("subsea", "vertical", "measured"):
        return depths
    below_rig: Reference = "vertical" if key in ("tvd", "z") else "measured"
    from_rig = said == "measured" if said else path.elevation is not None and key in ("unheaded", "tvd")
    if not said and (path.elevation or key == "tvd"):
        assumed(
            f"{depths.path} does not say what its depths are below; they were taken as below "
            f"{'the rig' if from_rig else 'sea level'}. prepare.well_depths sets this.",
            np.inf if path.elevation is None else path.elevation,
            np.abs(depths.best).max(),
        )
    return replace(depths, values={below_rig if from_rig else "subsea": depths.best})
