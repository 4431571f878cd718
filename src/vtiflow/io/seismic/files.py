"""Seismic files of any format, read in blocks."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from vtiflow._runtime import Array, InputError, PathLike, warn
from vtiflow.io.limits import BLOCK_SAMPLES, MAX_TRACES
from vtiflow.io.seismic.fields import LAST_SU_BYTE, TRACE_FIELDS, TRACE_HEADER_BYTES, Fields, record_type
from vtiflow.io.seismic.float_headers import COORDINATES, with_floats_decoded
from vtiflow.io.seismic.layout.detection import find_layout
from vtiflow.io.seismic.layout.traces import FileLayout, Run, read_at
from vtiflow.io.seismic.record_numbers import distinct_records
from vtiflow.io.seismic.samples import decode, word_kind
from vtiflow.io.seismic.seg2 import is_seg2, seg2_layout
from vtiflow.io.seismic.segd import segd_layout, segd_start
from vtiflow.io.seismic.text_header import MAP_IN_FEET, stated_system
from vtiflow.io.settings import FormatSettings
from vtiflow.io.tables.text import file_size
from vtiflow.io.units import FOOT

RawHeaders = dict[str, Array]
"""Each trace header field as stored, one float a trace."""
BEYOND_SEGY = {"gain": 1.0, "polarity": 1.0, "receiver_point": 0.0, "from_node": 0.0}
"""The fields that only recorders and stations give, and their values otherwise."""


@dataclass(frozen=True)
class Seismic:
    """The files of one line. Traces are numbered through all of them."""

    files: tuple[FileLayout, ...]
    headers: RawHeaders
    """With ``file``, the index of each trace's file; ``gain`` and ``polarity``, which multiply it;
    ``receiver_point``, its station if the recorder names it; ``from_node``, 1 in a receiver gather; and
    ``loudest``, the index of its largest sample."""
    peak: Array
    """Each trace's largest finite absolute sample."""
    not_finite: Array
    """How many of each trace's samples are NaN or infinite."""
    doubts: tuple[str, ...]
    """Faults that leave the files fit to describe, but not to process."""
    coordinate_system: str = ""

    @property
    def name(self) -> str:
        more = len(self.files) - 1
        return self.files[0].path + (f" and {more} more" if more else "")

    @property
    def samples(self) -> int:
        return max(run.samples for file in self.files for run in file.runs)

    def __len__(self) -> int:
        return len(self.peak)

    def blocks(self, wanted: Array | None = None) -> Iterator[tuple[Array, Array]]:
        """Trace numbers and their samples as stored, in the files' order. What is not finite becomes zero."""
        chosen = np.ones(len(self), bool) if wanted is None else np.isin(np.arange(len(self)), wanted)
        first, longest = 0, self.samples
        for file in self.files:
            count = sum(run.count for run in file.runs)
            if not chosen[first : first + count].any():
                first += count
                continue
            for run, raw in _raw_blocks(file):
                rows = np.flatnonzero(chosen[first : first + len(raw)])
                if len(rows):
                    samples = decode(raw[rows, run.header_bytes :], file.sample_format, file.order)
                    if self.not_finite[first + rows].any():
                        samples[~np.isfinite(samples)] = 0
                    if run.samples < longest:
                        samples = np.pad(samples, ((0, 0), (0, longest - run.samples)))
                    yield first + rows, samples
                first += len(raw)

    def require_sound(self) -> None:
        if self.doubts:
            raise InputError(self.doubts[0])


def open_seismic(paths: PathLike | Sequence[PathLike], settings: FormatSettings) -> Seismic:
    """Read every header of the files at ``paths``, and measure every trace, without keeping the samples.

    ``settings`` overrule what the files say of their format.
    """
    paths = [paths] if isinstance(paths, str | os.PathLike) else paths
    if not paths:
        raise InputError("No seismic file was given. Name one in inputs.seismic.")
    if len({os.path.realpath(path) for path in paths}) < len(paths):
        raise InputError(f"{paths[0]}: a seismic file is listed twice. List each once in inputs.seismic.")
    doubts: list[str] = []
    files = tuple(_checked(_layout(os.fspath(path), settings), settings, doubts) for path in paths)
    parts = [_read_headers(file, index, settings) for index, file in enumerate(files)]
    headers = {name: np.concatenate([part.pop(name) for part in parts]) for name in list(parts[0])}
    peak, not_finite = headers.pop("peak"), headers.pop("not_finite")
    names = [file.path for file in files]
    headers["record"] = distinct_records(names, headers["file"], headers["record"], headers["channel"])
    try:
        headers = with_floats_decoded(names[0], headers, settings.coordinate_format)
    except InputError as error:
        doubts.append(str(error))
    return Seismic(files, headers, peak, not_finite, tuple(doubts), stated_system(files[0].text))


def _layout(path: str, settings: FormatSettings) -> FileLayout:
    size = file_size(path)
    with open(path, "rb") as stream:
        head = read_at(stream, 0, TRACE_HEADER_BYTES)
        if is_seg2(head):
            layout = seg2_layout(path, stream, size)
        elif (start := segd_start(head)) is not None:
            layout = segd_layout(path, stream, size, start)
        else:
            layout = find_layout(path, stream, size, settings)
    if sum(run.count for run in layout.runs) > MAX_TRACES:
        raise InputError(f"{path}: it is past the limit of {MAX_TRACES:,} traces. Split the line.")
    return layout


def _read_headers(file: FileLayout, index: int, settings: FormatSettings) -> RawHeaders:
    """One file's headers, with each trace's ``peak`` and its count of samples that are ``not_finite``."""
    count, fields = sum(run.count for run in file.runs), {} if file.columns else _fields(file, settings)
    headers = {name: np.zeros(count) for name in (*TRACE_FIELDS, "loudest", "peak", "not_finite")}
    headers |= {name: np.full(count, value) for name, value in (BEYOND_SEGY | {"file": index}).items()}
    ignored = {name for name, place in settings.header_bytes.items() if str(place) == "0"}
    headers |= {
        name: file.columns[name].astype(float) for name in file.columns.keys() & headers.keys() - ignored
    }
    rows = slice(0, 0)
    for run, raw in _raw_blocks(file):
        rows = slice(rows.stop, rows.stop + len(raw))
        stored = raw.view(record_type(fields, file.order, run.stride))[:, 0]
        with np.errstate(invalid="ignore"):
            for name in fields:
                headers[name][rows] = np.nan_to_num(stored[name].astype(float), posinf=0, neginf=0)
        sizes = decode(raw[:, run.header_bytes :], file.sample_format, file.order)
        if not (finite := np.isfinite(np.abs(sizes, out=sizes))).all():
            sizes[~finite] = 0
            headers["not_finite"][rows] = run.samples - np.count_nonzero(finite, 1)
        headers["loudest"][rows] = loudest = sizes.argmax(1)
        headers["peak"][rows] = sizes[np.arange(len(sizes)), loudest]
    if MAP_IN_FEET in file.text:
        headers |= {name: headers[name] * FOOT for name in COORDINATES}
    return headers | {"not_finite": headers["not_finite"].astype(int)}


def scalar_factor(scalar: Array) -> Array:
    """Return what each SEG-Y ``scalar`` multiplies by: itself if positive, 1/its size if negative, else 1."""
    size = np.maximum(np.abs(scalar), 1)
    return np.where(scalar < 0, 1 / size, size)


def _raw_blocks(file: FileLayout) -> Iterator[tuple[Run, Array]]:
    with open(file.path, "rb") as stream:
        for run in file.runs:
            stream.seek(run.start)
            step = max(4 * BLOCK_SAMPLES // run.stride, 1)
            for first in range(0, run.count, step):
                count = min(step, run.count - first)
                yield run, np.fromfile(stream, np.uint8, count * run.stride).reshape(count, run.stride)


def _fields(file: FileLayout, settings: FormatSettings) -> Fields:
    last = LAST_SU_BYTE if file.kind == "SU" else TRACE_HEADER_BYTES
    fields = {name: place for name, place in TRACE_FIELDS.items() if place[0] <= last}
    for name, place in settings.header_bytes.items():
        byte, _, kind = str(place).partition(":")
        fields[name] = int(byte), kind or TRACE_FIELDS[name][1]
        if int(byte) + int(fields[name][1][1]) - 1 > TRACE_HEADER_BYTES:
            raise InputError(f"prepare.header_bytes: {name} at byte {byte} runs past byte 240. Move it.")
    return {name: place for name, place in fields.items() if place[0]}


def _checked(file: FileLayout, settings: FormatSettings, doubts: list[str]) -> FileLayout:
    """The layout with its true kind of sample. What stands in the way of processing joins ``doubts``."""
    count = sum(run.count for run in file.runs)
    doubts += [file.doubt] * bool(file.doubt)
    if file.left_over:
        cut = (
            f"{file.path} is cut short: the last whole trace is {count}, with {file.left_over} bytes after "
            "it."
        )
        if settings.allow_truncated:
            warn(f"{cut} The whole traces were used.")
        else:
            doubts.append(f"{cut} Copy it again, or set prepare.allow_truncated=true to go on with those.")
    if settings.sample_format or file.columns or file.sample_format not in ("ibm", "ieee", "int32"):
        return file
    run = max(file.runs, key=lambda run: run.count)
    stored = np.memmap(file.path, np.uint8, "r", run.start, (run.count, run.stride))
    spread = np.unique(np.linspace(0, run.count - 1, 64).astype(int))
    found = word_kind(np.array(stored[spread, run.header_bytes :]), file.order, file.sample_format)
    if found is None or found == file.sample_format:
        return file
    clash = (
        f"{file.path}: the samples are labelled {file.sample_format.upper()}, but their bits look like "
        f"{found.upper()}."
    )
    if count == 1:
        doubts.append(f"{clash} One trace does not overrule the label: set prepare.sample_format.")
        return file
    warn(f"{clash} They were read as {found.upper()}; prepare.sample_format overrules this.")
    return replace(file, sample_format=found)
