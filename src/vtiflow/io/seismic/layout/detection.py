"""SEG-Y and SU are told apart, and measured, by content alone."""

from dataclasses import replace
from typing import IO

from vtiflow._runtime import InputError
from vtiflow.io.seismic.fields import (
    FILE_HEADER_BYTES,
    TRACE_HEADER_BYTES,
)
from vtiflow.io.seismic.layout.file_header import (
    binary_header,
    blank_file_header,
    has_label,
    is_segy,
    label_bytes,
)
from vtiflow.io.seismic.layout.probes import agreement, best_guess, count_at, wildness
from vtiflow.io.seismic.layout.segy import as_segy
from vtiflow.io.seismic.layout.traces import FileLayout, Run, left_over_bytes, read_at
from vtiflow.io.seismic.samples import FORMATS, sample_bytes
from vtiflow.io.settings import FormatSettings


def find_layout(path: str, stream: IO[bytes], size: int, settings: FormatSettings) -> FileLayout:
    """The layout of a SEG-Y or SU file of ``size`` bytes."""
    su = _as_su(path, stream, size, settings)
    if su and agreement(stream, su.runs[0]) == 1 and su.runs[0].count > 2:
        return su
    heads = {base: read_at(stream, base, FILE_HEADER_BYTES) for base in (0, label_bytes(stream))}
    for base, head in heads.items():
        orders = [order for order in "><" if binary_header(head, order)["format"] in (*FORMATS, 4)]
        if len(head) == FILE_HEADER_BYTES and orders and (not base or (not su and has_label(head, orders))):
            return as_segy(path, stream, size, base, orders, settings)
    if su:
        return su
    if size >= FILE_HEADER_BYTES and is_segy(heads[0]):
        return as_segy(path, stream, size, 0, [], settings)
    hint = "Unpack it first" if heads[0][:2] in (b"\x1f\x8b", b"PK") else "Check that it is the right file"
    raise InputError(
        f"{path}: this is neither SEG-Y nor SU, SEG-2 or SEG-D, or it holds no whole trace. {hint}. "
        "For SU without a sample count, set prepare.samples."
    )


def _as_su(path: str, stream: IO[bytes], size: int, settings: FormatSettings) -> FileLayout | None:
    name = settings.sample_format or "ieee"
    found = []
    for order in "<>":
        samples = settings.samples or count_at(stream, 0, order)
        runs = best_guess(stream, size, [Run(0, 0, samples, TRACE_HEADER_BYTES, sample_bytes(name))], order)
        # Text has no zero bytes, and a trace header has many.
        if runs and read_at(stream, 0, TRACE_HEADER_BYTES).count(0) > 40:
            layout = FileLayout(path, "SU", order, name, runs, size - runs[-1].end, "", blank_file_header())
            if not layout.left_over or agreement(stream, runs[0]):
                found.append(layout)
    best = min(found, key=lambda layout: wildness(stream, layout), default=None)
    return best and replace(best, left_over=left_over_bytes(path, stream, size, best.runs[-1]))
