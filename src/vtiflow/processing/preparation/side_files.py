"""The user's picks and wells, checked against the line."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from vtiflow._runtime import Array, InputError, doubt, warn
from vtiflow.data import HorizonPicks, Line, Survey, VelocityPicks, Well
from vtiflow.io import PickFileSettings, VelocityFileSettings, WellFileSettings
from vtiflow.io.tables import read_first_breaks, read_horizons, read_velocities
from vtiflow.io.wells import read_well
from vtiflow.processing.passes import has_offsets, line_kind


def prepare_velocities(paths: Sequence[str], line: Line, settings: VelocityFileSettings) -> VelocityPicks:
    """The velocity picks in the first of ``paths``, placed on the ``line``; empty if there is no file."""
    if not paths:
        return VelocityPicks(*np.empty((5, 0)))
    _doubt_if_renumbered(line.survey, paths[0])
    picks = read_velocities(paths[0], line.survey, settings, line.time.end)
    return picks if has_offsets(line) else replace(picks, datum=None)  # no statics move a stack


def prepare_horizons(
    paths: Sequence[str], line: Line, settings: PickFileSettings
) -> tuple[HorizonPicks, ...]:
    """The horizon picks in the first of ``paths``, placed on the ``line``; empty if there is no file."""
    if not paths:
        return ()
    _doubt_if_renumbered(line.survey, paths[0])
    horizons = read_horizons(paths[0], line.survey, line.time.end, settings.line_name)
    return horizons if has_offsets(line) else tuple(replace(each, datum=None) for each in horizons)


def prepare_first_breaks(path: str, line: Line) -> Array:
    """The first breaks in the file at ``path``: seconds for each trace of the ``line``, or NaN."""
    if line_kind(line) != "land":
        warn(f"{path} was not used: first breaks serve whole land lines only.")
    return read_first_breaks(path, line)


def prepare_wells(
    wells: Sequence[Mapping[str, Any]],
    survey: Survey,
    horizons: Sequence[HorizonPicks],
    settings: WellFileSettings,
) -> tuple[Well, ...]:
    """Read each entry of ``inputs.wells``, and place the well on the ``survey`` at its CDP.

    A top that names one of the ``horizons`` takes that horizon's spelling.
    """
    spelt = {_plain(horizon.name): horizon.name for horizon in horizons}
    prepared = []
    for given in wells:
        name, cdp = given["name"], given["cdp"]
        if not survey.cdp[0] - 0.5 <= cdp <= survey.cdp[-1] + 0.5:
            raise InputError(
                f"Well {name} is at CDP {cdp:g}, but the line runs from CDP {survey.cdp[0]} to "
                f"{survey.cdp[-1]}. Correct --well-cdp (inputs.wells.cdp)."
            )
        _doubt_if_renumbered(survey, f"well {name}")
        own = (
            settings
            if given.get("elevation_m") is None
            else settings.model_copy(update={"well_elevation_m": given["elevation_m"]})
        )
        well = read_well(
            name,
            float(survey.x_at(cdp)),
            given["checkshots"],
            given["tops"],
            given["sonic"],
            own,
            deviation=given.get("deviation"),
            survey=survey,
        )
        tops = {spelt.get(_plain(top), top): depth for top, depth in well.tops.items()}
        if tops and spelt and not tops.keys() & spelt.values():
            warn(f"{given['tops']}: no top has the name of a horizon ({', '.join(spelt.values())}).")
        prepared.append(replace(well, tops=tops))
    return tuple(prepared)


def _doubt_if_renumbered(survey: Survey, what: str) -> None:
    if survey.renumbered:
        doubt(
            f"The line's bins were numbered afresh, so {what} is misplaced if it goes by the file's own CDP "
            "numbers. If it goes by the new ones, set prepare.header_bytes.cdp=0."
        )


def _plain(name: str) -> str:
    return "_".join(name.casefold().split())
