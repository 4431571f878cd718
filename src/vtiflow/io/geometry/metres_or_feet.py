"""Metres or feet."""

import re

import numpy as np

from vtiflow._runtime import Array, InputError, doubt, remark, warn
from vtiflow.io.seismic.files import Seismic
from vtiflow.io.settings import UnitSettings

_DECLARED = {1: "metres", 2: "feet"}
_USUAL_IN_FEET = np.array([41, 55, 82, 82.5, 110, 164, 165, 220, 330, 440])
"""Group intervals that are round in chains or in metres only if they are feet."""
_USUAL_IN_METRES = np.array([3.125, 6.25, 12.5, 18.75, 37.5])
"""Group intervals that streamers have in metres, and nothing has in feet."""
_LONGEST_IN_METRES = 15_000
"""Few spreads are longer than this many metres, so somewhat larger offsets may be in feet."""


def declared_units(seismic: Seismic) -> set[str]:
    """Return the set of units, of "metres" and "feet", that the file headers of ``seismic`` declare."""
    codes = {file.header["measurement"] for file in seismic.files}
    return {unit for code, unit in _DECLARED.items() if code in codes}


def length_unit(seismic: Seismic, rows: Array, settings: UnitSettings) -> str:
    """Return the unit of the lengths in the headers of ``seismic``, which is "metres" or "feet".

    ``settings`` decide it if they name one. Otherwise the files do, with the traces numbered in ``rows``.
    """
    declared = declared_units(seismic)
    if settings.units:
        if declared - {settings.units}:
            warn(f"{seismic.name} declares another unit; lengths were read in {settings.units}, as set.")
        return settings.units
    fix = "Give --units metres or --units feet (prepare.units)."
    if len(declared) > 1:
        raise InputError(f"{seismic.name}: some files declare metres and others feet. {fix}")
    sign = sign_of_feet(seismic, rows)
    if declared == {"feet"}:
        remark("The file declares feet; lengths were converted to metres.")
        return "feet"
    if declared and sign:
        doubt(f"{seismic.name} declares metres, which were used, but {sign}. {fix}")
    elif sign:
        raise InputError(f"{seismic.name} does not declare its unit of length, and {sign}. {fix}")
    elif not declared and (sign := _sign_of_metres(seismic, rows)):
        remark(f"{seismic.name} does not declare its unit of length, but {sign}.")
    elif not declared:
        doubt(f"{seismic.name} does not declare its unit of length; metres were assumed. {fix}")
    return "metres"


def _sign_of_metres(seismic: Seismic, rows: Array) -> str:
    text = " ".join(file.text for file in seismic.files).upper()
    if re.search(r"\bMET(RE|ER)S?\b|\d ?M\b", text) and not re.search(r"(\b|\d)(FEET|FT)\b", text):
        return "its text header speaks of metres"
    steps = _channel_steps(seismic, rows)
    usual = steps[np.abs(steps - np.median(steps)) <= 1].mean() if steps.size > 4 else 0
    if np.isclose(usual, _USUAL_IN_METRES, rtol=0.01).any():
        return f"its channels are {usual:.3g} apart, which is usual in metres"
    in_degrees = np.isin(seismic.headers["coordinate_units"][rows], (2, 3, 4)).all()
    return "its coordinates are geographic" * bool(in_degrees and not np.ptp(seismic.headers["offset"][rows]))


def _channel_steps(seismic: Seismic, rows: Array) -> Array:
    offset, record = seismic.headers["offset"][rows], seismic.headers["record"][rows]
    order = np.lexsort((offset, record))
    steps = np.diff(offset[order])[np.diff(record[order]) == 0]
    return np.asarray(steps[steps > 0])


def sign_of_feet(seismic: Seismic, rows: Array) -> str:
    """What suggests that lengths are in feet, in words; empty if nothing does."""
    text = " ".join(file.text for file in seismic.files).upper()
    if re.search(r"\b(FEET|FT)\b", text) and not re.search(r"\bMET(RE|ER)S?\b", text):
        return "its text header speaks of feet"
    offset, steps = seismic.headers["offset"][rows], _channel_steps(seismic, rows)
    if steps.size > 4 and np.abs(np.median(steps) - _USUAL_IN_FEET).min() <= 0.5:
        return f"its channels are {np.median(steps):g} apart, which is usual in feet"
    if _LONGEST_IN_METRES < np.abs(offset).max() < 2 * _LONGEST_IN_METRES:
        return f"its offsets reach {np.abs(offset).max():g}, which is long for metres"
    return ""
