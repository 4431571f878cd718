"""What kind of seismic file this is, and where its traces lie: decided by content alone."""

from dataclasses import dataclass, replace
from itertools import product
from typing import IO, Any

import numpy as np

from vtiflow.core._errors import InputError
from vtiflow.core._notes import remark, warn
from vtiflow.core._store import PathLike
from vtiflow.io._fields import FILE_FIELDS, FILE_HEADER_BYTES, TEXT_BYTES, TRACE_HEADER_BYTES, record_type
from vtiflow.io._limits import MAX_SAMPLES, MAX_TRACES
from vtiflow.io._samples import FORMATS, decode, sample_bytes
from vtiflow.io._settings import FormatSettings
from vtiflow.io._text import file_size

_SAMPLING = 114
"""Where a trace header's sample count and interval start."""
_PROBES = 24
_MAX_TEXTS, _MAX_EXTRA_HEADERS = 1000, 64


@dataclass(frozen=True)
class Run:
    """Consecutive traces of one length."""

    start: int
    count: int
    samples: int
    header_bytes: int
    width: int

    @property
    def stride(self) -> int:
        return self.header_bytes + self.width * self.samples

    @property
    def end(self) -> int:
        return self.start + self.count * self.stride


@dataclass(frozen=True)
class Layout:
    path: str
    kind: str
    """"SEG-Y" or "SU"."""
    order: str
    sample_format: str
    runs: tuple[Run, ...]
    left_over: int
    """Bytes after the last whole trace."""
    text: str
    header: dict[str, Any]
    """The binary file header; all zero for SU."""


def find_layout(path: PathLike, settings: FormatSettings) -> Layout:
    size = file_size(path)
    with open(path, "rb") as stream:
        head = stream.read(FILE_HEADER_BYTES)
        su = _as_su(str(path), stream, size, settings)
        sure = su and _agreement(stream, su.runs[0]) == 1 and su.runs[0].count > 2
        orders = [order for order in "><" if _file_header(head, order)["format"] in (*FORMATS, 4)]
        if size >= FILE_HEADER_BYTES and not sure and (orders or (not su and _is_segy(head))):
            layout = _as_segy(str(path), stream, size, head, orders, settings)
        elif su:
            layout = su
        else:
            hint = (
                "Unpack it first" if head[:2] in (b"\x1f\x8b", b"PK") else "Check that it is the right file"
            )
            raise InputError(
                f"{path}: this is neither SEG-Y nor SU, or it holds no whole trace. {hint}. "
                "For SU without a sample count, set prepare.samples."
            )
    if sum(run.count for run in layout.runs) > MAX_TRACES:
        raise InputError(f"{path}: it is past the limit of {MAX_TRACES:,} traces. Split the line.")
    return layout


def _file_header(head: bytes, order: str) -> dict[str, Any]:
    kind = record_type(FILE_FIELDS, order, FILE_HEADER_BYTES)
    values = np.frombuffer(head.ljust(FILE_HEADER_BYTES, b"\0"), kind)[0].item()
    header = dict(zip(FILE_FIELDS, values, strict=True))
    if header["revision"] != 2:
        # Before revision 2 these bytes were free for any use.
        later = (
            "long_samples",
            "exact_interval",
            "extra_headers",
            "extra_headers_low",
            "first_trace",
            "trailers",
        )
        header |= dict.fromkeys(later, 0)
    return header


def _as_text(block: bytes) -> str:
    """A block of ASCII or EBCDIC text; empty if it is neither."""
    readings = (block.decode(code) for code in ("latin-1", "cp037"))
    text = max(readings, key=lambda text: sum(c == " " or (c.isascii() and c.isalnum()) for c in text))
    legible = sum(" " <= c <= "~" or c in "\r\n" for c in text)
    return text.replace("\0", " ") if legible > max(0.9 * (len(text) - text.count("\0")), 40) else ""


def _is_segy(head: bytes) -> bool:
    """Text, and then something that is not."""
    return bool(_as_text(head[:TEXT_BYTES])) and head[TEXT_BYTES:].count(0) > 200


def _read(stream: IO[bytes], start: int, size: int) -> bytes:
    stream.seek(start)
    return stream.read(size)


def _count_at(stream: IO[bytes], start: int, order: str) -> int:
    return int.from_bytes(_read(stream, start + _SAMPLING, 2), "big" if order == ">" else "little")


def _agreement(stream: IO[bytes], run: Run) -> float | None:
    """The share of later headers that repeat the first one's sampling; None with nothing to compare."""
    first = _read(stream, run.start + _SAMPLING, 4)
    # The count alone where there is one, since intervals that differ are a fault of another kind.
    used = 2 if any(first[:2]) else 4
    if run.count < 2 or not any(first):
        return None
    traces = np.unique(np.linspace(1, run.count - 1, _PROBES).astype(int)).tolist()
    later = (_read(stream, run.start + trace * run.stride + _SAMPLING, used) for trace in traces)
    return float(np.mean([found == first[:used] for found in later]))


def _best(stream: IO[bytes], end: int, guesses: list[Run], order: str) -> tuple[Run, ...]:
    """The guess that the file bears out: by headers that recur, and then by a size that fits."""
    runs = [replace(run, count=(end - run.start) // run.stride) for run in guesses]
    runs = [run for run in runs if run.count > 0 and 0 < run.samples <= MAX_SAMPLES]
    scored = [(run, _agreement(stream, run)) for run in runs]
    if recurring := [run for run, share in scored if share == 1]:
        return (min(recurring, key=lambda run: run.stride),)
    for run in {(run.start, run.header_bytes): run for run in runs}.values():
        if len(walked := _walk(stream, run, end, order)) > 1:
            return walked
    usual = [run for run, share in scored if share and share > 0.6]
    fitting = [run for run, _ in scored if run.end == end]
    silent = [run for run, share in scored if share is None]
    return tuple((usual or fitting or silent)[:1])


def _walk(stream: IO[bytes], first: Run, end: int, order: str) -> tuple[Run, ...]:
    """Runs from each header's own sample count, if those lead exactly to the file's end."""
    runs: list[Run] = []
    at = first.start
    while at < end and (samples := _count_at(stream, at, order)):
        if runs and runs[-1].samples == samples:
            runs[-1] = replace(runs[-1], count=runs[-1].count + 1)
        else:
            runs.append(replace(first, start=at, count=1, samples=samples))
        at = runs[-1].end
    return tuple(runs) if at == end else ()


def _as_su(path: str, stream: IO[bytes], size: int, settings: FormatSettings) -> Layout | None:
    name = settings.sample_format or "ieee"
    found = []
    for order in "<>":
        samples = settings.samples or _count_at(stream, 0, order)
        runs = _best(stream, size, [Run(0, 0, samples, TRACE_HEADER_BYTES, sample_bytes(name))], order)
        # Text has no zero bytes, and a trace header has many.
        if runs and _read(stream, 0, TRACE_HEADER_BYTES).count(0) > 40:
            layout = Layout(path, "SU", order, name, runs, size - runs[-1].end, "", _file_header(b"", order))
            if not layout.left_over or _agreement(stream, runs[0]):
                found.append(layout)
    return min(found, key=lambda layout: _wildness(stream, layout), default=None)


def _wildness(stream: IO[bytes], layout: Layout) -> tuple[float, int]:
    """How unlike seismic a file looks: with bytes swapped, samples and header values span every size."""
    run = layout.runs[0]
    middle = _read(stream, run.start + run.count // 2 * run.stride, run.stride)
    raw = np.frombuffer(middle, np.uint8, offset=run.header_bytes)[None]
    sizes = np.abs(decode(raw, layout.sample_format, layout.order))
    with np.errstate(invalid="ignore"):
        wild = np.mean(~(sizes < 1e12) | ((sizes < 1e-20) & (sizes > 0)))
    numbers = np.frombuffer(middle, layout.order + "i4", 7).astype(np.int64)
    return round(float(wild), 1), int(np.abs(numbers).sum()) + _count_at(stream, 2, layout.order)


def _as_segy(
    path: str, stream: IO[bytes], size: int, head: bytes, orders: list[str], settings: FormatSettings
) -> Layout:
    for order in orders or "><":
        header = _file_header(head, order)
        name = settings.sample_format or FORMATS.get(header["format"])
        if name is None:
            raise InputError(
                f"{path}: the sample format code (bytes 3225-3226) is {header['format']}, which is unknown "
                "or obsolete. Set prepare.sample_format, for example to ibm or ieee."
            )
        end = size - TEXT_BYTES * header["trailers"] * (0 < header["trailers"] < _MAX_TEXTS)
        starts = _trace_starts(stream, header, size)
        extras = [
            n for n in (header["extra_headers"], header["extra_headers_low"]) if 0 < n < _MAX_EXTRA_HEADERS
        ]
        guesses = [
            Run(start, 0, samples, TRACE_HEADER_BYTES * (1 + extra), sample_bytes(name))
            for start, extra in product(starts, [*extras, 0])
            for samples in (
                [settings.samples]
                if settings.samples
                else [header["long_samples"], header["samples"], _count_at(stream, start, order)]
            )
        ]
        runs = _best(stream, end, guesses, order)
        if not runs and not settings.samples:
            runs = _by_recurrence(stream, end, guesses[0])
        if runs:
            text = _as_text(head[:TEXT_BYTES])
            layout = Layout(path, "SEG-Y", order, name, runs, end - runs[-1].end, text, header)
            _say_how(layout, _count_at(stream, runs[0].start, order))
            return layout
    if size < min(starts) + TRACE_HEADER_BYTES:
        raise InputError(f"{path}: the file has headers but no traces. Copy or export it again.")
    raise InputError(
        f"{path}: no whole traces of the stated length are there (the file header says "
        f"{header['long_samples'] or header['samples']} {name} samples, the first trace "
        f"{_count_at(stream, starts[0], order)}; the limit is {MAX_SAMPLES:,}). If the file is not cut "
        "short, set prepare.samples or prepare.sample_format."
    )


def _trace_starts(stream: IO[bytes], header: dict[str, Any], size: int) -> list[int]:
    """Where the first trace may be, likeliest first: extended text headers are often miscounted."""
    seen = 0
    while seen < _MAX_TEXTS and _as_text(_read(stream, FILE_HEADER_BYTES + seen * TEXT_BYTES, TEXT_BYTES)):
        seen += 1
    texts = [count for count in (header["extended_texts"], seen, 0) if 0 <= count <= _MAX_TEXTS]
    stated = [header["first_trace"]] if FILE_HEADER_BYTES <= header["first_trace"] < size else []
    starts = dict.fromkeys(stated + [FILE_HEADER_BYTES + TEXT_BYTES * count for count in texts])
    # Text has no zero bytes, and a trace header has many.
    return [start for start in starts if 0 in _read(stream, start, TRACE_HEADER_BYTES)] or [size]


def _by_recurrence(stream: IO[bytes], end: int, guess: Run) -> tuple[Run, ...]:
    """The shortest trace length that fits the file and at which the first header's sampling recurs."""
    samples = np.arange(1, MAX_SAMPLES + 1)
    body = end - guess.start
    for count in samples[body % (guess.header_bytes + guess.width * samples) == 0].tolist():
        run = replace(guess, samples=count)
        if _agreement(stream, run := replace(run, count=body // run.stride)) == 1:
            return (run,)
    return ()


def _say_how(layout: Layout, in_trace: int) -> None:
    in_file, samples = layout.header["long_samples"] or layout.header["samples"], layout.runs[0].samples
    if len(layout.runs) > 1:
        remark(f"{layout.path}: its traces differ in length; the shorter ones are padded with zeros.")
    elif in_file != samples or in_trace not in (samples % 2**16, 0):
        warn(
            f"{layout.path}: the file header says {in_file} samples and the first trace says {in_trace}. "
            f"The file's own structure shows {samples}, which was used."
        )
