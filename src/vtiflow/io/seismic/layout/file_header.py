"""SEG-Y's text and binary headers, and the tape labels that may come before them."""

from typing import IO, Any

import numpy as np

from vtiflow.io.seismic.fields import (
    FILE_FIELDS,
    FILE_HEADER_BYTES,
    TEXT_BYTES,
    record_type,
)
from vtiflow.io.seismic.layout.traces import read_at

LABEL_BYTES = 128
"""The length of a tape label, which a copy from tape may keep before the file's own headers."""
_ANSI_BYTES, _ANSI_LABELS = 80, ("VOL", "HDR", "UHL")
"""The length of the older tape labels, of which there may be several, and how each starts."""


def label_bytes(stream: IO[bytes]) -> int:
    """The length of the tape labels at the file's start, if it has any."""
    head, at = read_at(stream, 0, TEXT_BYTES), 0
    while any(head[at : at + 3].decode(code) in _ANSI_LABELS for code in ("latin-1", "cp037")):
        at += _ANSI_BYTES
    return at or LABEL_BYTES


def has_label(head: bytes, orders: list[str]) -> bool:
    """Whether the bytes after a label's length are a whole file header, and not one by chance."""
    return bool(binary_header(head, orders[0])["samples"]) and head[TEXT_BYTES:].count(0) > 200


def blank_file_header() -> dict[str, Any]:
    return binary_header(b"", ">")


def binary_header(head: bytes, order: str) -> dict[str, Any]:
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


def as_text(block: bytes) -> str:
    """A block of ASCII or EBCDIC text; empty if it is neither."""
    readings = (block.decode(code) for code in ("latin-1", "cp037"))
    text = max(readings, key=lambda text: sum(c == " " or (c.isascii() and c.isalnum()) for c in text))
    legible = sum(" " <= c <= "~" or c in "\r\n" for c in text)
    return text.replace("\0", " ") if legible > max(0.9 * (len(text) - text.count("\0")), 40) else ""


def is_segy(head: bytes) -> bool:
    """Text, and then something that is not."""
    return bool(as_text(head[:TEXT_BYTES])) and head[TEXT_BYTES:].count(0) > 200
