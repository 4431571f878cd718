"""Where a line's CDPs lie, for the base map of an interpretation project."""

import numpy as np

from vtiflow._runtime import PathLike
from vtiflow.data import Line
from vtiflow.io.tables.delimited import write_table


def write_navigation(path: PathLike, line: Line) -> None:
    """Write ``cdp, x_m, y_m, elevation_m``. The elevation is that of the ground, and zero at sea."""
    survey, headers = line.survey, line.headers
    places, station = np.unique(np.r_[headers.source_x, headers.receiver_x], return_inverse=True)
    heights = np.bincount(station, np.r_[headers.source_elevation, headers.receiver_elevation])
    elevation = np.interp(survey.x.values, places, heights / np.bincount(station)) * (not survey.marine)
    metres = {"x_m": survey.easting, "y_m": survey.northing, "elevation_m": elevation + 0.0}
    write_table(path, {"cdp": survey.cdp} | {name: values.round(2) for name, values in metres.items()})
