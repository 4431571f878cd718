"""The surveyor's geometry, as SPS files and station tables both give it."""

from dataclasses import dataclass

import numpy as np

from vtiflow._runtime import Array

Points = dict[str, Array]
"""Sources or receivers, by column: ``x`` and ``y``, and whichever of ``point``, ``elevation``, ``depth``,
``datum``, ``water_depth`` (metres), ``uphole``, ``static`` (milliseconds), ``polarity`` and ``killed`` were
given."""


@dataclass(frozen=True)
class Stations:
    """Which source and which receiver belong to each channel of each record."""

    name: str
    """The files, for a message."""
    sources: Points
    receivers: Points
    record: Array
    channel: Array
    source: Array
    """For each record and channel, an index into ``sources``."""
    receiver: Array
    coordinate_system: str = ""
    by_shot_point: bool = False
    """Whether ``record`` holds shot points, as navigation does."""
    unit_assumed: bool = False
    """Whether nothing stated the unit of length."""


def find(wanted: Array, known: Array) -> Array:
    """Return the index in ``known`` of each of the ``wanted`` values, or -1 where it is absent."""
    if not len(known):
        return np.full(len(wanted), -1)
    order = np.argsort(known, kind="stable")
    nearest = order[np.searchsorted(known[order], wanted).clip(max=len(known) - 1)]
    return np.where(known[nearest] == wanted, nearest, -1)


def first_repeat(values: Array) -> int | None:
    """The index of the first value that equals an earlier one."""
    repeats = np.flatnonzero(find(values, values) != np.arange(len(values)))
    return int(repeats[0]) if len(repeats) else None
