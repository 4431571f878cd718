"""Traces as Seismic Unix pipes them: a 240-byte header and floats for each, in this machine's byte order."""

from typing import Any

import numpy as np

from vtiflow._runtime import Array
from vtiflow.data import Axis, Headers
from vtiflow.io.seismic.fields import TRACE_FIELDS, TRACE_HEADER_BYTES, record_type


def su_bytes(traces: Array, time: Axis, headers: Headers, cdp: Array) -> bytes:
    """The ``traces`` as an SU stream. ``tracl`` counts them from one, and x is along the line, in cm."""
    raw = np.zeros((len(traces), TRACE_HEADER_BYTES + 4 * time.size), np.uint8)
    fields = raw.view(record_type(TRACE_FIELDS, "=", raw.shape[1]))[:, 0]
    lengths = ("source_x", "receiver_x", "source_elevation", "receiver_elevation", "source_depth")
    values: dict[str, Any] = {name: 100 * getattr(headers, name) for name in lengths} | {
        "line_sequence": np.arange(len(traces)) + 1,
        "record": headers.record,
        "channel": headers.channel,
        "source_point": headers.shot + 1,
        "cdp": cdp,
        "trace_code": 1,
        "offset": headers.offset,
        "coordinate_scalar": -100,
        "elevation_scalar": -100,
        "samples": time.size,
        "interval": 1e6 * time.step,
    }
    for name, value in values.items():
        fields[name] = np.rint(value)
    raw[:, TRACE_HEADER_BYTES:].view(np.float32)[:] = traces
    return raw.tobytes()


def su_traces(stream: bytes, count: int, time: Axis) -> Array:
    """The traces that came back for the ``count`` that ``su_bytes`` sent, in their first order.

    Raises ``ValueError``, which says what the ``stream`` holds, unless it has as many with the same sampling.
    """
    if len(stream) < TRACE_HEADER_BYTES:
        raise ValueError("no SU traces")
    first = np.frombuffer(stream, record_type(TRACE_FIELDS, "=", TRACE_HEADER_BYTES), 1)[0]
    stride = TRACE_HEADER_BYTES + 4 * int(first["samples"])
    if len(stream) % stride:
        raise ValueError(f"{len(stream)} bytes that are not whole SU traces in this machine's byte order")
    raw = np.frombuffer(stream, np.uint8).reshape(-1, stride)
    if (len(raw), first["samples"], first["interval"]) != (count, time.size, np.rint(1e6 * time.step)):
        raise ValueError(
            f"{len(raw)} traces of {first['samples']} samples at {first['interval'] / 1000:g} ms"
        )
    numbers = raw.view(record_type(TRACE_FIELDS, "=", stride))[:, 0]["line_sequence"]
    traces = raw[:, TRACE_HEADER_BYTES:].view(np.float32)
    return traces[np.argsort(numbers)] if (np.sort(numbers) == np.arange(count) + 1).all() else traces
