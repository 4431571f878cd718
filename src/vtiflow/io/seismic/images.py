"""Sections and image gathers that are read without their line, so that their own headers place them."""

import re
from typing import Any

import numpy as np

from vtiflow._runtime import Array, InputError, MadeRows, PathLike, spooled
from vtiflow.data import Axis, Domain, Gathers, Section, Survey
from vtiflow.io.geometry.coordinates import stored_points
from vtiflow.io.seismic.fields import CDP_GATHERS, TICKS
from vtiflow.io.seismic.files import Seismic, open_seismic, scalar_factor
from vtiflow.io.seismic.text_header import MAP_IN_FEET, is_ours, written_datum, written_flow
from vtiflow.io.seismic.timing import header_seconds, stored_interval
from vtiflow.io.settings import FormatSettings

_CHORD_TRACES = 8
"""A line's length is summed over chords of this many traces, so that rounded coordinates add little to it."""
_MAP_LENGTH_CODES = (0, 1)
"""The values of bytes 89-90 for coordinates that are lengths, and not angles."""


def own_survey(seismic: Seismic, unit: float = 1.0) -> Survey | None:
    """The survey that the headers of a section describe, with distance zero at its lowest CDP.

    ``unit`` is the length in metres of the coordinates' unit. The result is None if the traces have no map
    coordinates in a unit of length, since nothing then gives their spacing.
    """
    headers, text = seismic.headers, seismic.files[0].text
    stored = (stored_points(headers, name) for name in ("cdp", "source"))
    points = next((points for points in stored if (points != points[0]).any()), None)
    if points is None or not np.isin(headers["coordinate_units"], _MAP_LENGTH_CODES).all():
        return None
    points = points * scalar_factor(headers["coordinate_scalar"]) * unit
    rows = np.sort(np.unique(points, return_index=True)[1])  # the first trace of each gather
    # A grid finer than the bins repeats CDP numbers, and those keep their order along the line.
    rows = rows if headers["cdp"][rows[0]] <= headers["cdp"][rows[-1]] else rows[::-1]
    rows = rows[np.argsort(headers["cdp"][rows], kind="stable")]
    points, cdp = points[rows], headers["cdp"][rows]
    if not (np.diff(cdp) > 0).all():
        cdp = np.linspace(cdp[0], cdp[-1], len(rows)) if cdp[-1] > cdp[0] else np.arange(len(rows)) + 1.0
    length = np.abs(np.diff(np.r_[points[::_CHORD_TRACES], points[-1]])).sum()
    numbers = Axis.spanning(cdp[0], cdp[-1], float(np.median(np.diff(cdp)))).values

    def regular(values: Array) -> Array:
        return np.asarray(np.interp(numbers, cdp, values))

    shot_point = (headers["shot_point"] * scalar_factor(headers["shot_point_scalar"]))[rows]
    return Survey(
        Axis(0, float(f"{length / (len(numbers) - 1):.5g}"), len(numbers)),
        numbers,
        regular(points.real),
        regular(points.imag),
        marine="2D MARINE LINE" in text,
        max_offset=float(length),
        datum=written_datum(text) or 0.0,
        shot_point=regular(shot_point) if shot_point.any() else None,
        coordinate_system=seismic.coordinate_system,
        map_in_feet=MAP_IN_FEET in text,
        flow=written_flow(text),
    )


def read_image(path: PathLike, lazily: bool = False) -> tuple[Section | Gathers, Survey, str]:
    """Read back the section or the image gathers that vtiflow wrote to ``path``, with every sample as it is.

    Returns them in metres and seconds, with their survey and the title in their text header. With
    ``lazily``, the samples wait in a scratch file, and are ``Rows``.
    """
    seismic = open_seismic(path, FormatSettings(sample_format="ieee"))
    seismic.require_sound()
    file, headers = seismic.files[0], seismic.headers
    fold = int(headers["cdp_trace"].max())
    if not is_ours(file.text) or fold < 1 or len(seismic) % fold:
        raise InputError(f"{path} is not a section or a set of image gathers as vtiflow writes them.")
    domain: Domain = "depth" if "THE SAMPLE INTERVAL IS IN MILLIMETRES" in file.text else "time"
    ticks = TICKS[domain]
    step = stored_interval(file, headers["interval"], "Run the line again.") / ticks
    vertical = Axis(header_seconds(seismic, "delay")[0] * 1e6 / ticks, step, seismic.samples)
    # A lone gather has no spacing, and any will do for it.
    place = stored_points(headers, "cdp")[:1] * scalar_factor(headers["coordinate_scalar"][:1])
    lone = Survey(Axis(0, 1, 1), headers["cdp"][:1], place.real, place.imag, False, 0.0)
    count = len(seismic) // fold
    survey = own_survey(seismic) if count > 1 else lone
    if survey is None or survey.x.size != count:
        raise InputError(f"{path}: its traces are not evenly spaced, as those that vtiflow writes are.")
    blocks = (samples for _, samples in seismic.blocks())
    values: Any = spooled(blocks) if lazily else np.concatenate([*blocks])
    cards = re.split(r"C[ \d]\d 2D (?:MARINE|LAND) LINE", file.text)[0]
    title = " ".join(cards[start + 4 : start + 80].strip() for start in range(0, len(cards), 80))
    if file.header["sorting"] == CDP_GATHERS:
        traces = np.arange(len(seismic)).reshape(count, fold)
        stored = MadeRows(
            (count, fold, vertical.size),
            lambda rows: values[traces[rows].ravel()].reshape(-1, fold, vertical.size),
        )
        gathers: Any = stored if lazily else values.reshape(stored.shape)
        return Gathers(gathers, survey.x, headers["offset"][:fold], vertical, domain), survey, title
    return Section(values, survey.x, vertical, domain), survey, title
