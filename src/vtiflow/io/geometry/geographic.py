"""Longitude and latitude to metres."""

import numpy as np

from vtiflow._runtime import Array

ARC_SECONDS, DEGREES, PACKED = 2, 3, 4
"""SEG-Y's codes for coordinate units; the last is DDDMMSS.ss."""


def in_degrees(values: Array, code: int) -> Array:
    if code == PACKED:
        size = np.abs(values)
        return np.sign(values) * (size // 10000 + size // 100 % 100 / 60 + size % 100 / 3600)
    return values / 3600 if code == ARC_SECONDS else values


def to_utm(longitude: Array, latitude: Array) -> tuple[Array, str]:
    """Easting + i·northing on WGS 84, in the zone of the first point, and the zone's name."""
    from pyproj import Proj  # slow to import, and most lines come projected

    zone, south = int((longitude.flat[0] + 180) // 6 % 60) + 1, bool(latitude.flat[0] < 0)
    easting, northing = Proj(proj="utm", zone=zone, south=south, ellps="WGS84")(longitude, latitude)
    return easting + 1j * northing, f"{zone}{'S' if south else 'N'}"
