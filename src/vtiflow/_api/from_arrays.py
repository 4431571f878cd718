"""Lines and sections that are made from a caller's own arrays."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from vtiflow._api.arguments import finite, number, samples
from vtiflow._api.lines import SeismicLine
from vtiflow._api.sections import SeismicSection
from vtiflow._runtime import Array, InputError
from vtiflow.data import Axis, Headers, Line, Section, Survey
from vtiflow.io import MAX_BINS

_NEEDED = ("source_x_m", "receiver_x_m")
_OR_ZERO = ("source_elevation_m", "receiver_elevation_m", "source_depth_m", "uphole_time_s")
_LONGEST_INTERVAL = 0.1
"""In seconds. A longer sample interval was given in milliseconds."""


def make_line(
    traces: ArrayLike,
    headers: Any,
    interval_s: float,
    *,
    cmp_spacing_m: float | None = None,
    marine: bool | None = None,
) -> SeismicLine:
    """Make a line from your own traces. They are copied, and sorted by CDP and then by absolute offset.

    Args:
        traces: The samples as ``[trace, time]``. The first is at the time of the shot.
        headers: A ``pandas.DataFrame``, or a dict of arrays, with a row for each trace and the columns of
            ``SeismicLine.headers``. Only ``source_x_m`` and ``receiver_x_m`` are needed. Shots, midpoints and
            offsets are worked out from those two.
        interval_s: The sample interval in seconds.
        cmp_spacing_m: The size of new bins, numbered from 1. By default the bins are those of the ``cdp``
            column, or without one they are half the receiver spacing.
        marine: Whether the line was shot at sea. By default it was if the sources are at sea level and the
            receivers are all to one side of them.

    Returns:
        A ``SeismicLine``.
    """
    values, time_step = samples("traces", traces), _interval(interval_s)
    column = _columns(headers, len(values))
    source, receiver = (column[name] for name in _NEEDED)
    offset, heights = receiver - source, [column.get(name, 0 * source) for name in _OR_ZERO]
    if "offset_m" in column and np.abs(np.abs(column["offset_m"]) - np.abs(offset)).max() > 1:
        raise InputError("headers: offset_m is not receiver_x_m less source_x_m. Correct them, or drop it.")
    shot = np.unique(source, return_inverse=True)[1]
    if "cdp" in column and np.ptp(column["cdp"]) and cmp_spacing_m is None:
        x, cdp, cmp = _numbered_bins((source + receiver) / 2, np.rint(column["cdp"]).astype(int))
    else:
        x = _new_bins(source, receiver, cmp_spacing_m)
        cdp, cmp = np.arange(x.size) + 1, x.nearest((source + receiver) / 2)
    record, channel = (
        column.get(*each).astype(int) for each in (("record", shot + 1), ("channel", 0 * shot))
    )
    if marine is None:
        marine = not (heights[0].any() or heights[3].any() or offset.min() < 0 < offset.max())
    survey = Survey(x, cdp, x.values, np.zeros(x.size), bool(marine), float(np.abs(offset).max()))
    order = np.lexsort((np.abs(offset), cmp))
    made = Headers(
        cmp, shot, source, receiver, heights[0], heights[1], heights[2], heights[3], record, channel
    )
    return SeismicLine(
        Line(values[order], Axis(0.0, time_step, values.shape[1]), made[order], survey), "Shot records"
    )


def make_section(
    values: ArrayLike,
    spacing_m: float,
    *,
    interval_s: float | None = None,
    depth_step_m: float | None = None,
    first_cdp: int = 1,
    title: str = "Section",
) -> SeismicSection:
    """Make a section from your own array, to plot or to write as SEG-Y.

    Args:
        values: The samples as ``[x, vertical]``. The first is at the datum.
        spacing_m: The distance between columns, in metres.
        interval_s: The sample interval in seconds, for a time section.
        depth_step_m: The sample interval in metres, for a depth section.
        first_cdp: The CDP number of the first column.
        title: For the plot and the text header.

    Returns:
        A ``SeismicSection``.
    """
    array = samples("values", values)
    if (interval_s is None) == (depth_step_m is None):
        raise InputError("Give either interval_s, for a time section, or depth_step_m, for a depth section.")
    step = (
        number("depth_step_m", depth_step_m, positive=True) if interval_s is None else _interval(interval_s)
    )
    x = Axis(0.0, number("spacing_m", spacing_m, positive=True), len(array))
    cdp = round(number("first_cdp", first_cdp)) + np.arange(x.size)
    section = Section(array, x, Axis(0.0, step, array.shape[1]), "depth" if interval_s is None else "time")
    return SeismicSection(section, Survey(x, cdp, x.values, np.zeros(x.size), False, 0.0), str(title))


def _interval(given: Any) -> float:
    if (seconds := number("interval_s", given, positive=True)) > _LONGEST_INTERVAL:
        raise InputError(f"interval_s is {seconds:g}. Give it in seconds, as 0.004 for 4 ms.")
    return seconds


def _columns(headers: Any, count: int) -> dict[str, Array]:
    if not hasattr(headers, "keys") or not all(name in headers for name in _NEEDED):
        raise InputError(f"headers must be a DataFrame or a dict with the columns {' and '.join(_NEEDED)}.")
    used = [name for name in (*_NEEDED, *_OR_ZERO, "offset_m", "cdp", "record", "channel") if name in headers]
    columns = {name: finite(f"headers[{name!r}]", headers[name]) for name in used}
    for name, values in columns.items():
        if values.ndim and values.shape != (count,):
            raise InputError(
                f"headers[{name!r}] has {len(values)} rows, but there are {count} traces. Give the traces as "
                "[trace, time], with a row of headers for each."
            )
    return {name: values + np.zeros(count) for name, values in columns.items()}


def _numbered_bins(midpoint: Array, cdp: Array) -> tuple[Axis, Array, Array]:
    """The bins that the ``cdp`` numbers stand for, the number of each, and each trace's bin."""
    stride = np.gcd.reduce(cdp - cdp.min())
    cmp = (cdp - cdp.min()) // stride
    step, start = np.polyfit(cmp, midpoint, 1).round(6)
    if not step > 0 or np.abs(start + step * cmp - midpoint).max() > step or cmp.max() >= MAX_BINS:
        raise InputError("headers: the cdp numbers do not rise evenly with the midpoints. Drop that column.")
    size = int(cmp.max()) + 1
    return Axis(float(start), float(step), size), cdp.min() + stride * np.arange(size), cmp


def _new_bins(source: Array, receiver: Array, spacing: float | None) -> Axis:
    midpoint, order = (source + receiver) / 2, np.lexsort((receiver, source))
    gaps = np.diff(receiver[order])[np.diff(source[order]) == 0] / 2
    gaps = gaps[gaps > 0] if (gaps > 0).any() else np.diff(np.unique(midpoint.round(3)))
    usual = float(np.median(gaps)) if len(gaps) else 1.0
    step = usual if spacing is None else number("cmp_spacing_m", spacing, positive=True)
    if (size := round(np.ptp(midpoint) / step) + 1) > MAX_BINS:
        raise InputError(f"Bins of {step:g} m would number {size:,}. Give a larger cmp_spacing_m.")
    return Axis(float(midpoint.min()), step, size)
