"""The layout of a SEG-Y file, whose header may be wrong about its byte order, sample size or lengths."""

from dataclasses import replace
from itertools import product
from typing import IO, Any

from vtiflow._runtime import InputError, remark, several, warn
from vtiflow.io.limits import MAX_SAMPLES
from vtiflow.io.seismic.fields import (
    FILE_HEADER_BYTES,
    TEXT_BYTES,
    TRACE_HEADER_BYTES,
)
from vtiflow.io.seismic.layout.file_header import as_text, binary_header
from vtiflow.io.seismic.layout.probes import agreement, best_guess, by_recurrence, count_at, counted, wildness
from vtiflow.io.seismic.layout.traces import FileLayout, Run, filled_size, left_over_bytes, read_at
from vtiflow.io.seismic.samples import FORMATS, sample_bytes
from vtiflow.io.settings import FormatSettings

_DISK_BLOCK = 512
"""In bytes. Some writers pad the file header to a whole number of such blocks."""
_BY_WIDTH = {1: "int8", 2: "int16", 3: "int24", 4: "ieee", 8: "ieee64"}
_MAX_TEXTS, _MAX_EXTRA_HEADERS = 1000, 64
"""No real file has more extended text headers, or more extra headers to a trace, than these."""


def as_segy(
    path: str, stream: IO[bytes], size: int, base: int, orders: list[str], settings: FormatSettings
) -> FileLayout:
    """``base`` is where the text header starts."""
    head = read_at(stream, base, FILE_HEADER_BYTES)
    for stated in orders or "><":
        header, order = _in_true_order(path, stream, size, base, stated)
        name = settings.sample_format or FORMATS.get(header["format"])
        if name is None:
            raise InputError(
                f"{path}: the sample format code (bytes 3225-3226) is {header['format']}, which is unknown "
                "or obsolete. Set prepare.sample_format, for example to ibm or ieee."
            )
        end = size - TEXT_BYTES * header["trailers"] * (0 < header["trailers"] < _MAX_TEXTS)
        starts = _trace_starts(stream, header, base, size)
        extras = [
            n for n in (header["extra_headers"], header["extra_headers_low"]) if 0 < n < _MAX_EXTRA_HEADERS
        ]
        guesses = [
            Run(start, 0, samples, TRACE_HEADER_BYTES * (1 + extra), sample_bytes(name))
            for start, extra in product(starts, [*extras, 0])
            for samples in (
                [settings.samples]
                if settings.samples
                else [header["long_samples"], header["samples"], count_at(stream, start, order)]
            )
        ]
        runs = best_guess(stream, end, guesses, order)
        if not runs and not settings.samples:
            runs = by_recurrence(stream, end, guesses[0])
        other = (
            None
            if settings.sample_format or settings.samples
            else _other_width(stream, end, guesses[0], header)
        )
        doubt = ""
        if other and not (runs and _holds_good(stream, runs, other, name, order)):
            runs, name = (other,), _BY_WIDTH[int(other.width)]
            doubt = (
                f"{path}: the sample format code (bytes 3225-3226) is {header['format']}, but traces of the "
                f"stated {other.samples} samples recur only if a sample takes "
                f"{several(int(other.width), 'byte')}. Set "
                f"prepare.sample_format to {name}, or to another format of that size; if it is the count "
                "that is wrong, set prepare.samples."
            )
        if runs:
            left_over, text = left_over_bytes(path, stream, end, runs[-1]), as_text(head[:TEXT_BYTES])
            layout = FileLayout(path, "SEG-Y", order, name, runs, left_over, text, header, doubt=doubt)
            _say_how(layout, count_at(stream, runs[0].start, order))
            return layout
    if size < min(starts) + TRACE_HEADER_BYTES:
        raise InputError(f"{path}: the file has headers but no traces. Copy or export it again.")
    raise InputError(
        f"{path}: no whole traces of the stated length are there (the file header says "
        f"{header['long_samples'] or header['samples']} {name} samples, the first trace "
        f"{count_at(stream, starts[0], order)}; the limit is {MAX_SAMPLES:,}). If the file is not cut "
        "short, set prepare.samples or prepare.sample_format."
    )


def _in_true_order(
    path: str, stream: IO[bytes], size: int, base: int, order: str
) -> tuple[dict[str, Any], str]:
    """The file header and the traces' byte order, given the order in which the format code makes sense.

    Some writers swap the bytes of that code alone, and others those of the file header alone.
    """
    head, start = read_at(stream, base, FILE_HEADER_BYTES), base + FILE_HEADER_BYTES
    other = "<" if order == ">" else ">"
    header, swapped = binary_header(head, order), binary_header(head, other)

    def recurs(order: str) -> bool:
        run = Run(start, 0, count_at(stream, start, order), TRACE_HEADER_BYTES, width)
        run = replace(run, count=(size - start) // run.stride)
        return run.count > 2 and run.end >= filled_size(stream, size) and agreement(stream, run) == 1

    if header["format"] not in FORMATS:
        return header, order
    width = sample_bytes(FORMATS[header["format"]])
    in_trace = count_at(stream, start, other)
    if in_trace not in (header["samples"], swapped["samples"]) or recurs(order) or not recurs(other):
        return header, order
    warn(
        f"{path}: its format code and its traces differ in byte order. The traces were read as "
        f"{'big' if other == '>' else 'little'}-endian, as their own structure shows."
    )
    return (header if in_trace == header["samples"] else swapped | {"format": header["format"]}), other


def _other_width(stream: IO[bytes], end: int, guess: Run, header: dict[str, Any]) -> Run | None:
    """Traces of the file header's sample count that fill the file, if only another sample size does so."""
    filled, samples = filled_size(stream, end), header["long_samples"] or header["samples"]
    for width in _BY_WIDTH if 0 < samples <= MAX_SAMPLES else ():
        run = counted(replace(guess, samples=samples, width=width), filled, end)
        if run.count > 2 and run.end >= filled and agreement(stream, run) == 1:
            return None if width == guess.width else run
    return None


def _holds_good(stream: IO[bytes], runs: tuple[Run, ...], other: Run, name: str, order: str) -> bool:
    """Whether the labelled format stands against ``other``, so that it is the sample count that is wrong."""
    if len(runs) == 1 and agreement(stream, runs[0]) != 1:
        return False
    if runs[0].stride != other.stride:
        return runs[0].stride < other.stride
    if count_at(stream, other.start, order) == runs[0].samples:
        return True
    # Other bytes read as floats take every size, which integers cannot show.
    layout = FileLayout("", "SEG-Y", order, name, runs, 0, "", {})
    return name in ("ibm", "ieee") and other.width < 4 and wildness(stream, layout)[0] == 0


def _trace_starts(stream: IO[bytes], header: dict[str, Any], base: int, size: int) -> list[int]:
    """Where the first trace may be, likeliest first: extended text headers are often miscounted."""
    seen, after = 0, base + FILE_HEADER_BYTES
    while seen < _MAX_TEXTS and as_text(read_at(stream, after + seen * TEXT_BYTES, TEXT_BYTES)):
        seen += 1
    texts = [count for count in (header["extended_texts"], seen, 0) if 0 <= count <= _MAX_TEXTS]
    stated = [base + header["first_trace"]] if FILE_HEADER_BYTES <= header["first_trace"] < size else []
    gap = -after % _DISK_BLOCK
    blocked = [] if any(read_at(stream, after, gap)) else [after + gap]
    starts = dict.fromkeys(stated + [after + TEXT_BYTES * count for count in texts] + blocked)
    # Text has no zero bytes, and a trace header has many.
    return [start for start in starts if 0 in read_at(stream, start, TRACE_HEADER_BYTES)] or [size]


def _say_how(layout: FileLayout, in_trace: int) -> None:
    in_file, samples = layout.header["long_samples"] or layout.header["samples"], layout.runs[0].samples
    if len(layout.runs) > 1:
        remark(f"{layout.path}: its traces differ in length; the shorter ones are padded with zeros.")
    elif in_file != samples or in_trace not in (samples % 2**16, 0):
        warn(
            f"{layout.path}: the file header says {in_file} samples and the first trace says {in_trace}. "
            f"The file's own structure shows {samples}, which was used."
        )
