"""An image's columns, shared among jobs and joined again."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from vtiflow.core._axis import Axis
from vtiflow.core._section import Gathers, Section

GATHER_BYTES = 100e6
"""A job migrates no more gathers at a time than fit in this."""

Products = dict[str, Section | Gathers]
"""Images and gathers of the same stretch of line, by name."""


def pieces(x: Axis, column_samples: int, chunk: int, chunks: int, multiple: int = 1) -> list[slice]:
    """The columns of one of ``chunks`` jobs, in runs that fit in memory. There may be none.

    Every run starts at a multiple of ``multiple``.
    """
    units = -(-x.size // multiple)
    first, last = units * chunk // chunks, units * (chunk + 1) // chunks
    count = min(int(np.ceil(4 * column_samples * multiple * (last - first) / GATHER_BYTES)), last - first)
    starts = [multiple * (first + (last - first) * n // count) for n in range(count)]
    return [slice(a, b) for a, b in zip(starts, [*starts[1:], multiple * last], strict=False)]


def thinned(gathers: Gathers, step: int) -> Gathers:
    return replace(gathers, values=gathers.values[::step].copy(), x=gathers.x[::step])


def assemble(chunks: Iterable[Iterable[Products]]) -> Products:
    """The whole line's products, from every chunk's in order. It empties the parts, to save memory."""
    parts = [part for chunk in chunks for part in chunk]
    whole: Products = {}
    for name in list(parts[0]):
        first = parts[0][name]
        values = np.concatenate([part.pop(name).values for part in parts])
        whole[name] = replace(first, values=values, x=replace(first.x, size=len(values)))
    return whole
