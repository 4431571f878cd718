"""Record numbers that tell shots apart, where the headers repeat them."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from vtiflow._runtime import Array, InputError, doubt, remark


def distinct_records(paths: Sequence[str], file: Array, record: Array, channel: Array) -> Array:
    """Each trace's record number: its header's, unless files repeat each other's records and channels.

    Files of one record each then take the number in their names. Other files are numbered on from the one
    before, in the order of the numbers in their names, or else in the order given.
    """
    if len(paths) == 1:
        return record
    pair = np.unique(record + 1j * channel, return_inverse=True)[1]
    if len(np.unique(pair * len(paths) + file)) < 1.2 * (pair.max() + 1):
        return record
    starts = np.searchsorted(file, np.arange(len(paths)))
    low, high = np.minimum.reduceat(record, starts), np.maximum.reduceat(record, starts)
    named, sizes = _numbers_in_names(paths), high - low + 1
    keys = [[*map(int, re.findall(r"\d{1,15}", Path(path).name))] for path in paths]
    by_name = len({*map(tuple, keys)}) == len(paths)
    natural = sorted(range(len(paths)), key=keys.__getitem__) if by_name else np.arange(len(paths))
    order = np.asarray(natural) if named is None else np.argsort(named)
    first = (np.cumsum(sizes[order]) - sizes[order] + 1)[np.argsort(order)]
    how = "in the order of their names" if by_name else "in the order in which the files were given"
    if named is not None and (low == high).all():
        # Numbers with wide gaps are times of day, or positions, among which a missing file leaves its gap.
        count = (named - named.min()) / np.gcd.reduce(np.diff(named).astype(np.int64))
        if np.ptp(named) < 10 * len(paths):
            first, how = named, "as the files' names are"
        elif count.max() < 2 * len(paths):
            first = 1 + count
    remark(f"The files repeat each other's record numbers, so the records were numbered {how}.")
    return np.asarray(record + (first - low)[file])


def shots_in_order(name: str, headers: Mapping[str, Array]) -> Array:
    """Record numbers by which shots can be spaced: the headers', unless several shots share one.

    The shots are then counted in the order of the file. Each starts where the channel numbers start again,
    or, without those, where the offsets do.
    """
    record = headers["record"]
    place = headers["channel"] if np.ptp(headers["channel"]) else headers["offset"]
    # Offsets without signs come twice in a split spread.
    most = 1.2 if place is headers["channel"] else 2.2
    if len(record) < most * len(np.unique(record + 1j * place)):
        return record
    steps = np.diff(place)
    starts = (steps * np.sign(np.median(steps)) < 0) | (np.diff(record) != 0)
    shot = np.concatenate([[0], np.cumsum(starts)])
    said = f"{name}: several shots share one record number (bytes 9-12)"
    by_cdp = np.ptp(headers["cdp"]) and not np.diff(headers["cdp"])[~starts].any()
    sizes = np.bincount(shot)
    if by_cdp or len(np.unique(shot + 1j * place)) < len(shot) or np.ptp(sizes) > sizes.mean() / 2:
        raise InputError(
            f"{said}, and the order of its traces does not tell them apart, so prepare.shot_spacing_m cannot "
            "place them. If the shots are numbered in other bytes, set prepare.header_bytes.record; if CDP "
            "numbers are there, set prepare.cmp_spacing_m instead."
        )
    doubt(
        f"{said}, so {shot[-1] + 1} shots were counted in the order of the file, as if none were missed. If "
        "they are numbered in other bytes, set prepare.header_bytes.record."
    )
    return shot + 1.0


def _numbers_in_names(paths: Sequence[str]) -> Array | None:
    """Of the numbers in the names that differ for each file, the last that has few gaps, or else the last."""
    found = [re.findall(r"\d{1,15}", Path(path).name)[::-1] for path in paths]
    columns = [np.array(digits, float) for digits in zip(*found, strict=False)]
    distinct = [numbers for numbers in columns if len(np.unique(numbers)) == len(paths)]
    return min(distinct, key=lambda numbers: bool(np.ptp(numbers) >= 10 * len(paths)), default=None)
