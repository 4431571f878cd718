"""Where SEG-Y keeps its header values."""

from collections.abc import Mapping

import numpy as np

TEXT_BYTES, FILE_HEADER_BYTES, TRACE_HEADER_BYTES = 3200, 3600, 240
AS_RECORDED, CDP_GATHERS, STACKED = 1, 2, 4
"""The codes of bytes 3229-3230 for the order of the traces."""
TICKS = {"depth": 1e3, "time": 1e6}
"""The sample interval is stored in millimetres or microseconds: so many to a metre or a second."""

Fields = Mapping[str, tuple[int, str]]
"""By name: the first byte, counted from 1 as the standard does, and the numpy type."""

TRACE_FIELDS: Fields = {
    "line_sequence": (1, "i4"),
    "file_sequence": (5, "i4"),
    "record": (9, "i4"),
    "channel": (13, "i4"),
    "source_point": (17, "i4"),
    "cdp": (21, "i4"),
    "cdp_trace": (25, "i4"),
    "trace_code": (29, "i2"),
    "offset": (37, "i4"),
    "receiver_elevation": (41, "i4"),
    "source_elevation": (45, "i4"),
    "source_depth": (49, "i4"),
    "receiver_datum": (53, "i4"),
    "source_datum": (57, "i4"),
    "water_depth": (61, "i4"),
    "receiver_water_depth": (65, "i4"),
    "elevation_scalar": (69, "i2"),
    "coordinate_scalar": (71, "i2"),
    "source_x": (73, "i4"),
    "source_y": (77, "i4"),
    "receiver_x": (81, "i4"),
    "receiver_y": (85, "i4"),
    "coordinate_units": (89, "i2"),
    "uphole_time": (95, "i2"),
    "source_static": (99, "i2"),
    "receiver_static": (101, "i2"),
    "applied_static": (103, "i2"),
    "delay": (109, "i2"),
    "samples": (115, "u2"),
    "interval": (117, "u2"),
    "correlated": (125, "i2"),
    "sweep_length": (131, "u2"),
    "weighting": (169, "i2"),
    "cdp_x": (181, "i4"),
    "cdp_y": (185, "i4"),
    "inline": (189, "i4"),
    "crossline": (193, "i4"),
    "shot_point": (197, "i4"),
    "shot_point_scalar": (201, "i2"),
    "time_scalar": (215, "i2"),
}
LAST_SU_BYTE = 180
"""Seismic Unix gives the bytes after this one meanings of its own."""

FILE_FIELDS: Fields = {
    "ensemble_traces": (3213, "u2"),
    "interval": (3217, "u2"),
    "samples": (3221, "u2"),
    "format": (3225, "i2"),
    "fold": (3227, "u2"),
    "sorting": (3229, "i2"),
    "sweep_length": (3237, "u2"),
    "correlated": (3249, "i2"),
    "measurement": (3255, "i2"),
    "long_samples": (3269, "u4"),
    "exact_interval": (3273, "f8"),
    "revision": (3501, "u1"),
    "minor_revision": (3502, "u1"),
    "fixed_length": (3503, "i2"),
    "extended_texts": (3505, "i2"),
    "extra_headers": (3507, "u2"),
    "extra_headers_low": (3509, "u2"),
    "first_trace": (3521, "u8"),
    "trailers": (3529, "i4"),
}


def record_type(fields: Fields, order: str, size: int) -> np.dtype:
    """A structured type of ``size`` bytes with these fields, in byte order ">" or "<"."""
    return np.dtype(
        {
            "names": list(fields),
            "formats": [order + kind for _, kind in fields.values()],
            "offsets": [byte - 1 for byte, _ in fields.values()],
            "itemsize": size,
        }
    )
