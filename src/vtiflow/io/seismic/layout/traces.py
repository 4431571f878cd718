"""Where a file's traces lie: runs of traces of one length, and the padding after them."""

import re
from dataclasses import dataclass, field, replace
from typing import IO, Any

from vtiflow._runtime import Array, remark, warn

_PADDING = b"\x00\x1a\x20\x40\xff"
"""What files are filled out with to a whole block: zeros, DOS's end mark, spaces in either code, or ones."""


@dataclass(frozen=True)
class Run:
    """Consecutive traces of one length."""

    start: int
    count: int
    samples: int
    header_bytes: int
    width: float
    """Bytes a sample."""

    @property
    def stride(self) -> int:
        return self.header_bytes + int(self.width * self.samples)

    @property
    def end(self) -> int:
        return self.start + self.count * self.stride


@dataclass(frozen=True)
class FileLayout:
    path: str
    kind: str
    """"SEG-Y", "SU", "SEG-2" or "SEG-D"."""
    order: str
    sample_format: str
    runs: tuple[Run, ...]
    left_over: int
    """Bytes after the last whole trace, padding apart."""
    text: str
    header: dict[str, Any]
    """SEG-Y's binary file header; zero in what another format lacks."""
    columns: dict[str, Array] = field(default_factory=dict)
    """The trace headers of a recorder's format, under SEG-Y's names."""
    doubt: str = ""
    """What the file leaves unsettled about its samples, and the setting that settles it."""


def read_at(stream: IO[bytes], start: int, size: int) -> bytes:
    stream.seek(start)
    return stream.read(size)


def joined_runs(runs: list[Run]) -> tuple[Run, ...]:
    """The same traces, with neighbours of one length in one run."""
    joined = runs[:1]
    for run in runs[1:]:
        last = joined[-1]
        if (last.end, last.samples, last.header_bytes) == (run.start, run.samples, run.header_bytes):
            joined[-1] = replace(last, count=last.count + run.count)
        else:
            joined.append(run)
    return tuple(joined)


def filled_size(stream: IO[bytes], size: int) -> int:
    """The file's size without the run of padding bytes at its end."""
    pad = read_at(stream, size - 1, 1)
    while size and pad in _PADDING:
        start = max(size - 2**16, 0)
        size = start + len(read_at(stream, start, size - start).rstrip(pad))
        if size > start:
            break
    return size


def left_over_bytes(path: str, stream: IO[bytes], end: int, last: Run) -> int:
    """The bytes between the last whole trace and ``end``; none if they are only padding or text."""
    if (filled := filled_size(stream, end)) > last.end:
        # A trace header is never text, as a line's end or a tape's closing label is.
        tail = read_at(stream, last.end, filled - last.end)
        if not any(re.fullmatch(r"[ -~\r\n]+", tail.decode(code)) for code in ("latin-1", "cp037")):
            return end - last.end
    if (padding := end - last.end) >= 2**16:
        warn(
            f"{path} ends in {padding:,} blank bytes, which is more than padding needs. If traces are "
            "missing, its copy was broken off: copy it again."
        )
    elif padding:
        remark(f"{path} ends in {padding} bytes of padding, which were skipped.")
    return 0
