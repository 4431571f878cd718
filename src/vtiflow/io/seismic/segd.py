"""Demultiplexed SEG-D, revisions 0 to 2: one record a file, or several end to end.

Bytes are counted from 1 in the standard and from 0 here.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO

import numpy as np

from vtiflow._runtime import InputError
from vtiflow.io.limits import MAX_SAMPLES
from vtiflow.io.seismic.layout.file_header import LABEL_BYTES, blank_file_header
from vtiflow.io.seismic.layout.traces import FileLayout, Run, filled_size, joined_runs, read_at
from vtiflow.io.seismic.samples import sample_bytes

_BLOCK, _TRACE_HEADER = 32, 20
_FORMATS = {"8036": "int24", "8038": "int32", "8058": "ieee", "8080": "ieee64"}
_CODES = {f"{kind}0{width}" for kind in "089" for width in (15, 22, 24, 36, 38, 42, 44, 48, 58, 80)}
_CHANNEL_TYPES = {0: 3, 2: 4, 3: 5, 4: 8, 5: 7}
"""SEG-Y's trace identification code for each type of channel; 1, seismic, goes by its sensor."""
_SENSORS = {1: 11, 2: 12, 3: 14, 4: 13, 5: 13, 6: 12, 7: 14, 8: 13, 9: 13}
_SEISMIC, _DEAD, _OTHER = 1, 2, -1
_TESTS = (2, 4, 6)
"""The types of record that test the instruments."""
_REVERSED = 5
"""The polarity code for a phase of 180°."""
_FAIRFIELD = 0x20
"""The maker's code of Fairfield, whose nodes write a variety of revision 1."""


@dataclass(frozen=True)
class _ChannelSet:
    channels: int
    kind: int
    interval_ms: float
    start_ms: float
    end_ms: float
    gain: float
    """What turns a stored sample into millivolts."""


class _Damaged(Exception):
    """A header holds what the standard does not allow."""


def segd_start(head: bytes) -> int | None:
    """Where the first record starts, after any tape label; None if the file is not SEG-D."""
    return next((at for at in (0, LABEL_BYTES) if _is_general_header(head[at : at + _BLOCK])), None)


def _is_general_header(block: bytes) -> bool:
    """A format code, a date in decimal digits, a sample interval and some channel sets."""
    return (
        len(block) == _BLOCK
        and block[2:4].hex() in _CODES
        and (block[10:11] + block[12:16]).hex().isdigit()
        and all(block[at] for at in (22, 27, 28))
    )


def segd_layout(path: str, stream: IO[bytes], size: int, start: int) -> FileLayout:
    """Where the file's traces lie, with their headers under SEG-Y's names."""
    first = read_at(stream, start, 2 * _BLOCK).ljust(2 * _BLOCK, b"\0")
    code, revision = first[2:4].hex(), first[_BLOCK + 10] * (first[11] >> 4 > 0)
    if code not in _FORMATS or revision > 2:
        fix = "revision 2" if code in _FORMATS else f"{'revision 2 in ' * (revision > 2)}format 8058"
        raise InputError(
            f"{path}: this is SEG-D revision {revision} in format {code}, and only revisions 0 to 2 in "
            f"formats {', '.join(_FORMATS)} are read. Export it from the recorder as {fix}, or as SEG-Y."
        )
    runs: list[Run] = []
    traces: list[dict[str, float]] = []
    at, filled, whole = start, filled_size(stream, size), True
    try:
        while at < filled:
            general = read_at(stream, at, _BLOCK)
            if len(general) == _BLOCK and not (_is_general_header(general) and general[2:4].hex() == code):
                raise _Damaged
            at = _read_record(stream, at, size, sample_bytes(_FORMATS[code]), runs, traces)
    except EOFError:
        whole = False
    except _Damaged:
        raise InputError(
            f"{path}: this SEG-D file is damaged after trace {len(runs)}: a header is not where the others "
            f"put it, or gives a sample count outside 1 to {MAX_SAMPLES:,}. Copy it from the recorder again."
        ) from None
    if not runs:
        raise InputError(f"{path}: this SEG-D file is cut short, and holds no whole trace. Copy it again.")
    columns = {name: np.array([trace[name] for trace in traces]) for name in traces[0]}
    left_over = 0 if whole else max(size - runs[-1].end, 1)
    return FileLayout(
        path, "SEG-D", ">", _FORMATS[code], joined_runs(runs), left_over, "", blank_file_header(), columns
    )


def _exactly(stream: IO[bytes], start: int, size: int) -> bytes:
    if len(found := read_at(stream, start, size)) < size:
        raise EOFError
    return found


def _decimal(digits: bytes, extended: bytes = b"") -> int:
    """A number in binary-coded decimal. One too large for its place is all ones, and stands elsewhere."""
    if digits.hex().isdigit():
        return int(digits.hex())
    if not extended or set(digits) != {0xFF}:
        raise _Damaged
    return int.from_bytes(extended)


def _read_record(
    stream: IO[bytes], at: int, size: int, width: float, runs: list[Run], traces: list[dict[str, float]]
) -> int:
    """Add one record's traces to ``runs`` and ``traces``, and return where the next record starts."""
    first = _exactly(stream, at, _BLOCK)
    more = _exactly(stream, at + _BLOCK, _BLOCK * (first[11] >> 4))
    second, third = (more[start : start + _BLOCK].ljust(_BLOCK, b"\0") for start in (0, _BLOCK))
    at += _BLOCK + len(more)
    sets: list[_ChannelSet] = []
    for _ in range(_decimal(first[27:28])):
        blocks = _exactly(stream, at, _BLOCK * _decimal(first[28:29], second[3:5]))
        sets += _channel_sets(blocks, first[22] / 16)
        at += len(blocks) + _BLOCK * _decimal(first[29:30])
    fairfield = first[16] == _FAIRFIELD and second[10] == 1
    at += _BLOCK * (_decimal(first[30:31], second[5:7]) + _decimal(first[31:32], second[7 : 9 + fairfield]))
    shared = {"record": _decimal(first[:2], second[:3]), "source_point": int.from_bytes(third[8:13]) / 2**16}
    start, last = len(traces), 0
    for group in sets:
        before, shift = last, None
        for _ in range(group.channels):
            header = _exactly(stream, at, _TRACE_HEADER)
            if _decimal(header[:2], header[17:20]) != shared["record"]:
                raise _Damaged
            extension = _exactly(stream, at + _TRACE_HEADER, _BLOCK * header[9])
            length = _TRACE_HEADER + len(extension)
            samples = int.from_bytes(extension[7:10]) or _implied_samples(
                stream, at, size, length, width, group
            )
            if not 0 < samples <= MAX_SAMPLES:
                raise _Damaged
            if (run := Run(at, 1, samples, length, width)).end > size:
                raise EOFError
            if group.kind == _SEISMIC:
                number = _trace_number(header, extension)
                # Some recorders number the traces of each channel set from 1, and others number on.
                shift = before * (number <= before) if shift is None else shift
                last = number + shift if number else last + 1
            runs.append(run)
            extension = extension.ljust(5 * _BLOCK, b"\0")
            own = _trace_header(first, header, extension, group, last)
            traces.append(shared | own | _node_header(extension, fairfield))
            at = run.end
    _as_receiver_gather(traces[start:], fairfield)
    return at + _BLOCK * int.from_bytes(second[12:14])


def _trace_number(header: bytes, extension: bytes) -> int:
    """Within its channel set; 0 if it is not given."""
    return int(header[4:6].hex()) if header[4:6].hex().isdigit() else int.from_bytes(extension[21:24])


def _node_header(extension: bytes, fairfield: bool) -> dict[str, float]:
    """The shot point and the positions that Fairfield keeps in its second and fifth header extensions."""
    places = {"shot": 36, "source_x": 49, "source_y": 53, "receiver_x": 145, "receiver_y": 149}
    found = {
        name: int.from_bytes(extension[at : at + 4], signed=True) * fairfield for name, at in places.items()
    }
    return {"from_node": 0.0, "coordinate_scalar": -10.0 * fairfield, **found}


def _as_receiver_gather(traces: list[dict[str, float]], fairfield: bool) -> None:
    """If the record is one receiver's, name each trace by its shot and its receiver point."""
    seismic = [trace for trace in traces if trace["channel"]]
    points, sensors = ({trace[name] for trace in seismic} for name in ("receiver_point", "trace_code"))
    # A shot record names its source, and has one trace for each sensor at a point.
    if (
        len(points) == 1
        and 0 not in points
        and (fairfield or (len(seismic) > max(len(sensors), 4) and not seismic[0]["source_point"]))
    ):
        for trace in seismic:
            trace |= {"record": trace["shot"] or trace["trace"], "source_point": trace["shot"]}
            trace |= {"channel": trace["receiver_point"], "from_node": 1}


def _channel_sets(blocks: bytes, base_interval_ms: float) -> Iterator[_ChannelSet]:
    for at in range(0, len(blocks), _BLOCK):
        block = blocks[at : at + _BLOCK]
        # A sign and a magnitude, with ten binary places: two in the eighth byte and the rest in the seventh.
        power = ((block[7] & 0x7F) * 256 + block[6]) / 1024 * (-1 if block[7] & 0x80 else 1)
        start, end = (2.0 * int.from_bytes(block[byte : byte + 2]) for byte in (2, 4))
        interval = base_interval_ms / 2 ** (block[11] >> 4)
        yield _ChannelSet(_decimal(block[8:10]), block[10] >> 4, interval, start, end, 2.0**power)


def _implied_samples(
    stream: IO[bytes], at: int, size: int, length: int, width: float, group: _ChannelSet
) -> int:
    """The count that a channel set's times give. Some recorders keep the sample at the end time as well."""
    count = round((group.end_ms - group.start_ms) / group.interval_ms)
    if count < 0:
        raise _Damaged
    end = Run(at, 1, count + 1, length, width).end
    following = read_at(stream, end, _BLOCK)
    longer = end == size or following[:3] == read_at(stream, at, 3) or _is_general_header(following)
    return count + longer


def _trace_header(
    general: bytes, header: bytes, extension: bytes, group: _ChannelSet, channel: int
) -> dict[str, float]:
    code = _CHANNEL_TYPES.get(group.kind, _OTHER)
    if group.kind == _SEISMIC and general[25] >> 4 not in _TESTS:
        # Edit codes 1 and 2 mark a trace that was left out before acquisition, or zeroed.
        code = _DEAD if header[11] in (1, 2) else _SENSORS.get(extension[20], _SEISMIC)
    # A point with a fraction stands in the extended field. The skew is in 256ths of the base interval.
    point = extension[15:20] if extension[3:6] == b"\xff" * 3 else extension[3:6] + bytes(2)
    return {
        "receiver_point": int.from_bytes(point, signed=True) / 2**16,
        "trace": _trace_number(header, extension),
        "channel": channel * (group.kind == _SEISMIC),
        "trace_code": code,
        "interval": 1000 * group.interval_ms,
        "delay": group.start_ms + header[10] / 256 * general[22] / 16,
        "gain": -group.gain if general[23] >> 4 == _REVERSED else group.gain,
    }
