"""The sample interval, and the time of each trace's first sample."""

import numpy as np

from vtiflow._runtime import Array, InputError, remark, warn
from vtiflow.io.seismic.files import Seismic, scalar_factor
from vtiflow.io.seismic.layout.traces import FileLayout
from vtiflow.io.settings import FormatSettings

_SHORTEST_US = 20
"""Engineering seismographs go down to 20 µs. A smaller number is milliseconds, or a radar's."""
_FIX = "Set prepare.sample_interval_ms."


def stored_interval(file: FileLayout, in_traces: Array, fix: str) -> float:
    """The interval on which a file's headers agree, in their unit: microseconds or millimetres."""
    exact = file.header["exact_interval"]
    if 0 < exact < 1e7:
        return float(exact)
    values, counts = np.unique(in_traces, return_counts=True)
    in_file = file.header["interval"]
    # A stray value on a few traces, and garbage that differs on each, are outvoted.
    common = values[(counts > 0.02 * len(in_traces)) & ((counts > 1) | (len(values) <= 2))]
    stated = {float(value) for value in (in_file, *common) if value}
    # Past 32767 a round number is an unsigned interval, and any other is a negative one.
    usable = {value for value in stated if 0 < value < 2**15 or (value % 10 == 0 and 0 < value < 1e6)}
    if not usable:
        raise InputError(f"{file.path}: the headers give no sample interval (it is zero or negative). {fix}")
    if len(usable) > 1:
        of_traces = ", ".join(f"{value:g}" for value in common[:4])
        raise InputError(
            f"{file.path}: the headers disagree on the sample interval: the file header says {in_file} and "
            f"the traces say {of_traces}. {fix}"
        )
    interval = usable.pop()
    if len(stated) > 1 or (values != interval).any() or (file.kind == "SEG-Y" and in_file != interval):
        warn(
            f"{file.path}: the sample interval is missing or invalid in some headers; "
            f"the others say {interval:g}, which was used."
        )
    return interval


def sample_interval(seismic: Seismic, rows: Array, settings: FormatSettings) -> float:
    """Return the sample interval in seconds of the traces of ``seismic`` numbered in ``rows``.

    It comes from ``settings`` or else from the headers, and is never guessed.
    """
    if settings.sample_interval_ms:
        return settings.sample_interval_ms / 1000
    of_file, stored = seismic.headers["file"][rows], seismic.headers["interval"][rows]
    found = {
        stored_interval(file, stored[of_file == index], _FIX): file.path
        for index, file in enumerate(seismic.files)
        if index in of_file
    }
    if len(found) > 1:
        listed = ", ".join(f"{path} has {interval / 1000:g} ms" for interval, path in found.items())
        raise InputError(f"The files differ in sample interval: {listed}. Resample them to one interval.")
    interval, path = found.popitem()
    if interval < _SHORTEST_US:
        raise InputError(f"{path}: a sample interval of {interval:g} µs is too short for seismic. {_FIX}")
    return interval / 1e6


def header_seconds(seismic: Seismic, name: str) -> Array:
    """Return the header field ``name`` of each trace of ``seismic``, in seconds.

    Such a time is stored in milliseconds, under the scalar in bytes 215-216.
    """
    scalar = seismic.headers["time_scalar"]
    # Older files keep anything there; a scalar is a power of ten.
    valid = np.isin(np.abs(scalar), (10, 100, 1000, 10000))
    return seismic.headers[name] * scalar_factor(scalar * valid) / 1000


def delays(seismic: Seismic, rows: Array, settings: FormatSettings) -> Array:
    """Return the time in seconds of the first sample of each trace of ``seismic`` numbered in ``rows``.

    A delay in ``settings`` overrules the headers.
    """
    if settings.delay_ms is not None:
        return np.full(len(rows), settings.delay_ms / 1000)
    found = header_seconds(seismic, "delay")[rows]
    if np.abs(found).max() > 30:
        raise InputError(
            f"{seismic.name}: a recording delay of {np.abs(found).max():g} s is past the limit of 30 s. "
            "Set prepare.delay_ms."
        )
    if found.any():
        span = f"{1000 * found.min():g}" + (f" to {1000 * found.max():g}" if np.ptp(found) else "")
        remark(f"The first sample is at {span} ms; traces are shifted so that time starts at the shot.")
    return found
