"""SEG-2, the format of engineering seismographs: one file a shot, with headers that are lines of text."""

import re
import struct
from typing import IO

import numpy as np

from vtiflow._runtime import InputError
from vtiflow.io.limits import MAX_SAMPLES
from vtiflow.io.seismic.layout.file_header import blank_file_header
from vtiflow.io.seismic.layout.traces import FileLayout, Run, joined_runs, read_at
from vtiflow.io.seismic.samples import sample_bytes

_ORDERS = {b"\x55\x3a": "<", b"\x3a\x55": ">"}
_TRACE_MARK = 0x4422
_FIXED = 32
"""The bytes of numbers at the start of the file's descriptor, and of each trace's."""
_FORMATS = {1: "int16", 2: "int32", 3: "packed20", 4: "ieee", 5: "ieee64"}
_UNITS = {"MET": (1, 1.0), "CEN": (1, 0.01), "FEE": (2, 1.0), "FT": (2, 1.0), "INC": (2, 1 / 12)}
"""By the first letters of its name: SEG-Y's code for metres or feet, and the size of the unit in those."""
_TRACE_CODES = {"DEAD": 2, "TEST_DATA": -1, "UPHOLE": 5, "RADAR_DATA": -1}
"""SEG-Y's trace identification codes for the trace types that are not seismic."""
_SENSORS = {
    11: "HYDROPHONE",
    12: "VERTICAL",
    13: r"\bSH[\W_]|CROSS|TRANSVERSE",
    14: r"\bSV[\W_]|IN.?LINE|RADIAL",
}
_NUMBER = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d{1,2}(?!\d)|[eE][-+]?0\d\d)?")


def is_seg2(head: bytes) -> bool:
    """Whether a file starts with SEG-2's mark, and has room for a pointer to each of its traces."""
    if head[:2] not in _ORDERS or len(head) < _FIXED:
        return False
    room, count = struct.unpack_from(_ORDERS[head[:2]] + "HH", head, 4)
    return bool(0 < 4 * count <= room)


def seg2_layout(path: str, stream: IO[bytes], size: int) -> FileLayout:
    """Where the file's traces lie, with their headers under SEG-Y's names."""
    head = read_at(stream, 0, _FIXED)
    order = _ORDERS[head[:2]]
    room, count = struct.unpack_from(order + "HH", head, 4)
    pointers = np.frombuffer(
        read_at(stream, _FIXED, 4 * count).ljust(4 * count, b"\0"), order + "u4"
    ).tolist()
    texts = read_at(stream, _FIXED + room, int(np.clip(min(pointers) - _FIXED - room, 0, 2**16)))
    of_file = _keywords(texts, order)
    measurement, unit = _UNITS.get(of_file.get("UNITS", "").upper()[:3], (0, 1.0))
    runs, traces, names = [], [], set()
    for number, start in enumerate(pointers, 1):
        if start + _FIXED > size:
            break
        mark, length, _, samples, code = struct.unpack_from(order + "HHIIB", read_at(stream, start, _FIXED))
        if mark != _TRACE_MARK or length < _FIXED or code not in _FORMATS or not 0 < samples <= MAX_SAMPLES:
            raise InputError(
                f"{path}: this SEG-2 file is damaged at trace {number}, whose descriptor is missing, or "
                f"gives an unknown sample format or a count outside 1 to {MAX_SAMPLES:,}. Copy it from the "
                "recorder again."
            )
        run = Run(start, 1, samples, length, sample_bytes(_FORMATS[code]))
        if run.end > size:
            break
        runs.append(run)
        names.add(_FORMATS[code])
        keywords = of_file | _keywords(read_at(stream, start + _FIXED, length - _FIXED), order)
        traces.append(_trace_header(keywords, number, unit))
    if not runs:
        raise InputError(f"{path}: this SEG-2 file is cut short, and holds no whole trace. Copy it again.")
    if len(names) > 1 or ("packed20" in names and any(run.samples % 4 for run in runs)):
        raise InputError(
            f"{path}: its traces differ in sample format, or split a group of 20-bit samples. Export it "
            "again as 32-bit floats."
        )
    columns = {name: np.array([trace[name] for trace in traces]) for name in traces[0]}
    text = "".join(f"    {key} {' '.join(value.split())}"[:80].ljust(80) for key, value in of_file.items())
    left_over = max(size - runs[-1].end, 1) if len(runs) < count else 0
    header = blank_file_header() | {"measurement": measurement}
    return FileLayout(path, "SEG-2", order, names.pop(), joined_runs(runs), left_over, text, header, columns)


def _keywords(block: bytes, order: str) -> dict[str, str]:
    """A block's strings, by their first word. Each is led by its length, so terminators do not matter."""
    found, at = {}, 0
    while at + 2 < len(block) and (length := struct.unpack_from(order + "H", block, at)[0]) >= 2:
        words = block[at + 2 : at + length].partition(b"\0")[0].decode("latin-1").split(None, 1)
        if words:
            found[words[0].upper()] = "".join(words[1:]).strip()
        at += length
    return found


def _trace_header(keywords: dict[str, str], number: int, unit: float) -> dict[str, float]:
    def values(key: str) -> list[float]:
        """The numbers after a keyword, and then zeros."""
        return [float(word.replace(",", ".")) for word in _NUMBER.findall(keywords.get(key, ""))] + [0.0] * 3

    header = {
        "record": values("SHOT_SEQUENCE_NUMBER")[0],
        "channel": values("CHANNEL_NUMBER")[0] or number,
        "trace_code": _TRACE_CODES.get(keywords.get("TRACE_TYPE", "").upper(), _component(keywords)),
        "interval": round(1e6 * values("SAMPLE_INTERVAL")[0], 6),
        "delay": round(1e3 * (values("DELAY")[0] + values("SKEW")[0]), 6),
        "gain": (values("DESCALING_FACTOR")[0] or 1.0) / max(values("STACK")[0], 1),
        "cdp": values("CDP_NUMBER")[0],
        "coordinate_scalar": 1,
    }
    header["gain"] *= -1 if values("POLARITY")[0] < 0 else 1
    statics = (1e3 * seconds for seconds in values("STATIC_CORRECTIONS"))
    header |= dict(zip(("source_static", "receiver_static", "applied_static"), statics, strict=False))
    for end in ("source", "receiver"):
        place = (unit * value for value in values(f"{end.upper()}_LOCATION"))
        header |= dict(zip((f"{end}_x", f"{end}_y", f"{end}_elevation"), place, strict=False))
        header[f"{end}_datum"] = unit * values("DATUM")[0]
        header[f"{end}_elevation"] += header[f"{end}_datum"]
        header[f"{end}_point"] = values(f"{end.upper()}_STATION_NUMBER")[0]
    arm = [header[f"receiver_{axis}"] - header[f"source_{axis}"] for axis in "xy"]
    return header | {"offset": abs(complex(*arm))}


def _component(keywords: dict[str, str]) -> int:
    """SEG-Y's code for the sensor. One that is said only to be horizontal has no code of its own."""
    sensor = keywords.get("RECEIVER", "").upper()
    by_axis = {"Z": 12, "Y": 13, "X": 14}.get(keywords.get("REGISTRATION_DIRECTION", "").upper(), 1)
    return next((code for code, words in _SENSORS.items() if re.search(words, sensor)), by_axis)
