"""Tests of a guessed layout against the bytes of the file."""

from dataclasses import replace
from typing import IO

import numpy as np

from vtiflow.io.limits import MAX_SAMPLES
from vtiflow.io.seismic.layout.traces import FileLayout, Run, filled_size, read_at
from vtiflow.io.seismic.samples import decode

_SAMPLING = 114
"""Where a trace header's sample count and interval start."""
_PROBES = 24
"""How many trace headers are read to test a layout: too many to agree by chance, and quick to read."""


def count_at(stream: IO[bytes], start: int, order: str) -> int:
    return int.from_bytes(read_at(stream, start + _SAMPLING, 2), "big" if order == ">" else "little")


def agreement(stream: IO[bytes], run: Run) -> float | None:
    """The share of later headers that repeat the first one's sampling; None with nothing to compare."""
    first = read_at(stream, run.start + _SAMPLING, 4)
    # The count alone where there is one, since intervals that differ are a fault of another kind.
    used = 2 if any(first[:2]) else 4
    if run.count < 2 or not any(first):
        return None
    traces = np.unique(np.linspace(1, run.count - 1, _PROBES).astype(int)).tolist()
    later = (read_at(stream, run.start + trace * run.stride + _SAMPLING, used) for trace in traces)
    return float(np.mean([found == first[:used] for found in later]))


def best_guess(stream: IO[bytes], end: int, guesses: list[Run], order: str) -> tuple[Run, ...]:
    """The guess that the file bears out: by headers that recur, and then by a size that fits."""
    filled = filled_size(stream, end)
    runs = [counted(run, filled, end) for run in guesses]
    runs = [run for run in runs if run.count > 0 and 0 < run.samples <= MAX_SAMPLES]
    scored = [(run, agreement(stream, run)) for run in runs]
    if recurring := [run for run, share in scored if share == 1]:
        return (min(recurring, key=lambda run: run.stride),)
    for run in {(run.start, run.header_bytes): run for run in runs}.values():
        if len(walked := _walk(stream, run, filled, end, order)) > 1:
            return walked
    usual = [run for run, share in scored if share and share > 0.6]
    fitting = [run for run, _ in scored if (end - run.start) % run.stride == 0]
    silent = [run for run, share in scored if share is None]
    return tuple((usual or fitting or silent)[:1])


def counted(run: Run, filled: int, end: int) -> Run:
    """The run with all the whole traces that start before the padding."""
    return replace(
        run, count=min((end - run.start) // run.stride, max(-((run.start - filled) // run.stride), 1))
    )


def _walk(stream: IO[bytes], first: Run, filled: int, end: int, order: str) -> tuple[Run, ...]:
    """Runs from each header's own sample count, if those lead exactly to the file's end."""
    runs: list[Run] = []
    at = first.start
    while at < filled and (samples := count_at(stream, at, order)):
        if runs and runs[-1].samples == samples:
            runs[-1] = replace(runs[-1], count=runs[-1].count + 1)
        else:
            runs.append(replace(first, start=at, count=1, samples=samples))
        at = runs[-1].end
    return tuple(runs) if filled <= at <= end else ()


def by_recurrence(stream: IO[bytes], end: int, guess: Run) -> tuple[Run, ...]:
    """The shortest trace length that fits the file and at which the first header's sampling recurs."""
    samples = np.arange(1, MAX_SAMPLES + 1)
    body = end - guess.start
    for count in samples[body % (guess.header_bytes + int(guess.width) * samples) == 0].tolist():
        run = replace(guess, samples=count)
        if agreement(stream, run := replace(run, count=body // run.stride)) == 1:
            return (run,)
    return ()


def wildness(stream: IO[bytes], layout: FileLayout) -> tuple[float, int]:
    """How unlike seismic a file looks: with bytes swapped, samples and header values span every size."""
    run = layout.runs[0]
    middle = read_at(stream, run.start + run.count // 2 * run.stride, run.stride)
    raw = np.frombuffer(middle, np.uint8, offset=run.header_bytes)[None]
    sizes = np.abs(decode(raw, layout.sample_format, layout.order))
    with np.errstate(invalid="ignore"):
        wild = np.mean(~(sizes < 1e12) | ((sizes < 1e-20) & (sizes > 0)))
    numbers = np.frombuffer(middle, layout.order + "i4", 7).astype(np.int64)
    return round(float(wild), 1), int(np.abs(numbers).sum()) + count_at(stream, 2, layout.order)
