"""SEG-Y out: big-endian IEEE, in metres. It is revision 1, which every program opens."""

import textwrap
from collections.abc import Callable, Sequence

import numpy as np
from scipy.ndimage import shift

from vtiflow._runtime import Array, InputError, PathLike, Rows, atomic, batches, warn
from vtiflow.data import Axis, Domain, Gathers, Line, Section, Survey, datum_static, trace_numbers
from vtiflow.io.limits import BLOCK_SAMPLES
from vtiflow.io.seismic.fields import (
    AS_RECORDED,
    CDP_GATHERS,
    FILE_FIELDS,
    FILE_HEADER_BYTES,
    STACKED,
    TICKS,
    TRACE_FIELDS,
    TRACE_HEADER_BYTES,
    record_type,
)
from vtiflow.io.seismic.text_header import MAP_IN_FEET, NO_SYSTEM, ON_DATUM
from vtiflow.io.units import FOOT

_IEEE = 5
"""The code of bytes 3225-3226 for 4-byte IEEE floats."""
_LONGEST_INTERVAL = 2**15 - 1
"""The sample interval is a signed number of two bytes."""
_FINE_BINS = 2.0
"""Under this bin size, in metres, centimetres are too coarse for coordinates."""


def write_section(path: PathLike, section: Section[Rows], survey: Survey, title: str) -> None:
    """Write ``section`` to ``path`` with one trace for each column, a block at a time.

    ``survey`` gives the CDP numbers and map coordinates, and ``title`` opens the text header. A depth
    section's sample interval is in millimetres.
    """
    headers = _places(survey, section.x.values) | {"cdp_trace": 1}
    axis, traces = _on_flat_datum(
        section.values.__getitem__, section.vertical, section.domain, survey, section.x.values
    )
    _write(
        path, _text(title, axis, section.domain, survey), axis, section.domain, headers, traces, STACKED, 1
    )


def write_gathers(path: PathLike, gathers: Gathers[Rows], survey: Survey, title: str) -> None:
    """Write ``gathers`` to ``path`` one after another, each with its offsets ascending.

    ``survey`` gives the CDP numbers and map coordinates, and ``title`` opens the text header.
    """
    count, fold, _ = gathers.values.shape
    place, trace = np.divmod(np.arange(count * fold), fold)
    offset = np.asarray(gathers.offsets)[trace]
    headers = _places(survey, gathers.x.values[place], offset) | {"cdp_trace": trace + 1}

    def traces(rows: slice) -> Array:
        first, last = place[rows][[0, -1]]
        return gathers.values[first : last + 1][place[rows] - first, trace[rows]]

    axis, moved = _on_flat_datum(traces, gathers.vertical, gathers.domain, survey, gathers.x.values[place])
    _write(
        path,
        _text(title, axis, gathers.domain, survey),
        axis,
        gathers.domain,
        headers,
        moved,
        CDP_GATHERS,
        fold,
    )


def write_line(path: PathLike, line: Line, title: str) -> None:
    """Write ``line`` to ``path`` as shot records in order along it, with ``title`` in the text header.

    Offset is receiver minus source. A line that has been cleaned is on its datum, and so are its sources and
    receivers in the headers.
    """
    order = np.lexsort((line.headers.offset, line.headers.shot))
    given = line.headers[order]
    record, channel = (each[order] for each in trace_numbers(line.headers))
    headers = _places(line.survey, given.midpoint, given.offset)
    headers |= {
        "cdp": line.survey.cdp[given.cmp],
        "record": record,
        "source_point": given.shot + 1
        if line.survey.shot_point is None
        else line.survey.shot_point_at(given.source_x),
        "channel": channel,
        "cdp_trace": order - np.searchsorted(line.headers.cmp, given.cmp) + 1,
    }
    if (water := line.survey.water_depth) is not None:
        for name, place in (("water_depth", given.source_x), ("receiver_water_depth", given.receiver_x)):
            headers[name] = 100 * np.nan_to_num(np.interp(place, line.survey.x.values, water))
    on_datum = line.survey.band is not None
    if not on_datum:
        headers |= {
            "source_elevation": 100 * given.source_elevation,
            "receiver_elevation": 100 * given.receiver_elevation,
            "source_depth": 100 * given.source_depth,
            "uphole_time": 1000 * given.uphole_time,
        }
    x = line.survey.x.values[given.cmp]
    axis, traces = _on_flat_datum(lambda rows: line.traces[order[rows]], line.time, "time", line.survey, x)
    text = _text(title, axis, "time", line.survey, [ON_DATUM] * on_datum)
    _write(path, text, axis, "time", headers, traces, AS_RECORDED, np.bincount(given.shot).max())


def _on_flat_datum(
    traces: Callable[[slice], Array], vertical: Axis, domain: Domain, survey: Survey, x: Array
) -> tuple[Axis, Callable[[slice], Array]]:
    """Time traces at ``x`` moved down from any floating datum, on an axis long enough to hold them all."""
    if domain != "time" or survey.ground is None:
        return vertical, traces
    lags = datum_static(survey.ground, x) / vertical.step
    longest = datum_static(survey.ground, survey.x.values).max() / vertical.step
    axis = Axis(vertical.start, vertical.step, vertical.size + int(np.ceil(longest)))

    def moved(rows: slice) -> Array:
        padded = np.pad(traces(rows), ((0, 0), (0, axis.size - vertical.size)))
        return np.array([shift(*each, order=5) for each in zip(padded, lags[rows], strict=True)])

    return axis, moved


def _places(survey: Survey, x: Array, offset: Array | float = 0.0) -> dict[str, Array | int]:
    """The headers of traces on the datum, at ``x`` metres along the line."""
    middle, source, receiver = (np.dot([1, 1j], survey.map_at(x + side * offset / 2)) for side in (0, -1, 1))
    # A chord of a crooked line is shorter than its arc, and a reader takes the offset from the chord.
    points = {"cdp": middle, "source": source, "receiver": source + abs(offset) * np.sign(receiver - source)}
    unit = FOOT if survey.map_in_feet else 1.0
    on_map = {f"{name}_x": point.real / unit for name, point in points.items()}
    on_map |= {f"{name}_y": point.imag / unit for name, point in points.items()}
    largest = max(np.abs(values).max() for values in on_map.values())
    # The offset field holds whole metres, so on a short line only the coordinates give the true offsets.
    scales = (100, 10) if survey.x.step >= _FINE_BINS else (10_000, 1000, 100, 10)
    scale = next((scale for scale in scales if largest * scale < 2**31 - 1), 1)
    cdp = survey.cdp_at(x)
    shot_point, datum = survey.shot_point_at(x), round(100 * survey.datum)
    parts = 100 if np.abs(shot_point).max() < 2e7 else 1
    return {name: scale * values for name, values in on_map.items()} | {
        **dict.fromkeys(("source_elevation", "receiver_elevation", "source_datum", "receiver_datum"), datum),
        "elevation_scalar": -100,
        "source_point": shot_point,
        "shot_point": parts * shot_point,
        "shot_point_scalar": -parts if parts > 1 else 1,
        "cdp": cdp,
        "inline": 1,
        "crossline": cdp,
        "offset": offset + 0 * x,
        "coordinate_scalar": -scale if scale > 1 else 1,
        "coordinate_units": 1,
    }


def _storable(vertical: Axis, domain: Domain) -> Axis:
    """The axis, or else the nearest finer one whose step is a whole number that SEG-Y can hold."""
    stored = vertical.step * TICKS[domain]
    parts = int(np.ceil(round(stored) / _LONGEST_INTERVAL))
    if not parts or (parts == 1 and abs(stored - round(stored)) <= 1e-4 * stored):
        return vertical
    whole = max(int(stored / parts + 1e-6), 1)
    return Axis(vertical.start, whole / TICKS[domain], int((vertical.size - 1) * stored / whole + 1e-6) + 1)


def _resampled(traces: Array, given: Axis, wanted: Axis, domain: Domain) -> Array:
    """In depth the curve never overshoots, since a model has steps. In time it keeps the band."""
    if given == wanted or given.size == 1:
        return traces
    from scipy.interpolate import PchipInterpolator, make_interp_spline  # slow to import, and seldom needed

    if domain == "depth":
        return np.asarray(PchipInterpolator(given.values, traces, axis=1)(wanted.values))
    return np.asarray(make_interp_spline(given.values, traces, min(7, given.size - 1), axis=1)(wanted.values))


def _text(title: str, vertical: Axis, domain: Domain, survey: Survey, more: Sequence[str] = ()) -> bytes:
    vertical = _storable(vertical, domain)
    sampling = (
        f"DEPTH, {vertical.step:g} M A SAMPLE. THE SAMPLE INTERVAL IS IN MILLIMETRES"
        if domain == "depth"
        else f"TWO-WAY TIME, {1000 * vertical.step:g} MS A SAMPLE. THE SAMPLE INTERVAL IS IN MICROSECONDS"
    )
    lines = [
        *textwrap.wrap(title.upper(), 76)[:20],
        f"2D {'MARINE' if survey.marine else 'LAND'} LINE, WRITTEN BY VTIFLOW",
        sampling,
        f"DATUM: {survey.datum:g} M ABOVE SEA LEVEL. LENGTHS ARE IN METRES",
        "CDP: BYTES 21-24. OFFSET: 37-40. CDP X AND Y: 181-188, WITH SCALAR IN 71-72",
        "OFFSETS ARE ROUNDED TO METRES; SOURCE AND RECEIVER X AND Y (73-88) ARE EXACT",
        "SHOT POINT: 17-20, AND 197-200 WITH SCALAR IN 201-202. DATUM: 53-60",
        *textwrap.wrap(
            f"COORDINATE SYSTEM: {survey.coordinate_system.upper() or NO_SYSTEM}", 76, subsequent_indent="  "
        )[:4],
        MAP_IN_FEET if survey.map_in_feet else "MAP COORDINATES ARE IN METRES",
        *more,
    ]
    if survey.flow:
        lines += _flow_cards(survey.flow, 38 - len(lines))
    lines += [""] * (38 - len(lines)) + ["SEG Y REV1", "END TEXTUAL HEADER"]
    cards = (f"C{number:2} {line}"[:80].ljust(80) for number, line in enumerate(lines, 1))
    return "".join(cards).encode("ascii", "replace").decode().encode("cp037")


def _flow_cards(flow: Sequence[str], room: int) -> list[str]:
    """The ``flow`` in at most so many cards: a step on each if they fit, and otherwise as running text."""
    steps = [f"{number}. {step}" for number, step in enumerate(flow, 1)]
    cards = ["FLOW:", *(card for step in steps for card in textwrap.wrap(step, 76, subsequent_indent="   "))]
    if len(cards) <= room:
        return cards
    return textwrap.wrap(f"FLOW: {' '.join(steps)}", 76, max_lines=room, placeholder=" ...")


def _write(
    path: PathLike,
    text: bytes,
    vertical: Axis,
    domain: Domain,
    headers: dict[str, Array | int],
    traces: Callable[[slice], Array],
    sorting: int,
    fold: int,
) -> None:
    ticks, given, vertical = TICKS[domain], vertical, _storable(vertical, domain)
    if vertical != given:
        unit, parts = ("m", "millimetres") if domain == "depth" else ("ms", "microseconds")
        warn(
            f"{path} was resampled from {given.step * ticks / 1000:g} to {vertical.step * ticks / 1000:g} "
            f"{unit}: segyio and ObsPy take the sample interval only as a whole number of {parts}, up to "
            f"32,767, and would misread {given.step * ticks:g}."
        )
    interval = round(vertical.step * ticks)
    if not (interval and vertical.size < 2**16):
        raise InputError(
            f"{path}: SEG-Y revision 1 cannot hold {vertical.size} samples at an interval of {interval}. "
            "Choose a sampling with under 65536 samples, each a millimetre or a microsecond at least."
        )
    count = np.size(headers["cdp"])
    sequence = np.arange(count) + 1
    headers = headers | {"line_sequence": sequence, "file_sequence": sequence, "trace_code": 1}
    headers |= {"samples": vertical.size, "interval": interval, "delay": round(vertical.start * ticks / 1000)}
    facts = {"interval": interval, "samples": vertical.size, "format": _IEEE, "sorting": sorting}
    facts |= dict.fromkeys(("ensemble_traces", "fold"), min(fold, 32767))
    facts |= {"measurement": 1, "fixed_length": 1, "revision": 1}
    head = np.zeros(1, record_type(FILE_FIELDS, ">", FILE_HEADER_BYTES))
    for name, value in facts.items():
        head[name] = value
    with atomic(path) as scratch:
        try:
            with open(scratch, "wb") as stream:
                stream.write(text + head.tobytes()[len(text) :])
                for rows in batches(count, BLOCK_SAMPLES // vertical.size):
                    fields = {name: np.broadcast_to(values, count)[rows] for name, values in headers.items()}
                    stream.write(_records(fields, _resampled(traces(rows), given, vertical, domain)).data)
        except OSError as error:
            raise OSError(f"{path} was not written ({error}). Is there no space left on the disk?") from error


def _records(headers: dict[str, Array], traces: Array) -> Array:
    """The bytes of some traces under their headers. segyio would write them singly, ten times as slowly."""
    stride = TRACE_HEADER_BYTES + 4 * traces.shape[1]
    raw = np.zeros((len(traces), stride), np.uint8)
    fields = raw.view(record_type(TRACE_FIELDS, ">", stride))[:, 0]
    for name, values in headers.items():
        fields[name] = np.rint(values)
    raw[:, TRACE_HEADER_BYTES:].view(">f4")[:] = traces
    return raw
