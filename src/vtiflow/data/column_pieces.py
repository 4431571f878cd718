"""Divide an image into stretches of columns, so that jobs can share it, and join the stretches on disk."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TypeVar

import numpy as np

from vtiflow._runtime import RoundedRows, Rows, Spool
from vtiflow.data.axis import Axis
from vtiflow.data.section import Gathers, Section

PIECE_BYTES = 100e6
"""A job migrates no more gathers at a time than fit in this, so its memory does not grow with the line."""

Products = dict[str, Section[Rows] | Gathers[Rows]]
"""Images and gathers of the same stretch of line, by name."""

P = TypeVar("P", bound=Section[Rows] | Gathers[Rows])


def pieces(x: Axis, column_samples: int, chunk: int = 0, chunks: int = 1, multiple: int = 1) -> list[slice]:
    """The columns that one job is to image, as runs that each fit in memory. The list may be empty.

    Parameters
    ----------
    x : the columns of the whole image.
    column_samples : the number of float32 samples that the gather of one column holds.
    chunk, chunks : this job's number, counted from zero, and the number of jobs that share the image.
    multiple : every run starts at a multiple of this many columns.
    """
    units = -(-x.size // multiple)
    first, last = units * chunk // chunks, units * (chunk + 1) // chunks
    count = min(int(np.ceil(4 * column_samples * multiple * (last - first) / PIECE_BYTES)), last - first)
    starts = [multiple * (first + (last - first) * n // count) for n in range(count)]
    return [slice(a, b) for a, b in zip(starts, [*starts[1:], multiple * last], strict=False)]


def assemble(parts: Iterable[Mapping[str, P]]) -> dict[str, P]:
    """Join the images and gathers of consecutive stretches of line, matching them by name.

    Each part is written to a scratch file as it arrives, so only one is in memory at a time.
    """
    whole: dict[str, P] = {}
    for part in parts:
        whole |= {name: _extended(whole.get(name), product) for name, product in part.items()}
        del part  # before the next one is made
    return whole


def joined(parts: Iterable[P]) -> P:
    """Join consecutive stretches of a single image, or of a single set of gathers, in a scratch file."""
    return assemble({"": part} for part in parts)[""]


def for_pictures(product: P) -> P:
    """An image or a set of gathers in half the room, for a work file that is only drawn."""
    return replace(product, values=RoundedRows.of(product.values))


def _extended(whole: P | None, part: P) -> P:
    if whole is None:
        return replace(part, values=Spool(part.values))
    assert isinstance(whole.values, Spool)
    whole.values.append(part.values)
    return replace(whole, x=replace(whole.x, size=whole.values.shape[0]))
