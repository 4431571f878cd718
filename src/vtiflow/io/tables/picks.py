"""Picks written in the form in which they are read."""

import numpy as np

from vtiflow._runtime import PathLike
from vtiflow.data import Horizons, Survey, VelocityPicks, datum_static
from vtiflow.io.tables.delimited import write_table
from vtiflow.io.tables.pick_columns import DATUM


def write_velocities(path: PathLike, picks: VelocityPicks, survey: Survey) -> None:
    """Write ``picks`` to ``path`` as the columns cdp, twt_ms, vrms_m_s, eta and weight.

    ``survey`` gives the CDP numbers. The cell for eta is empty where it was not measured. Velocities are
    those below any floating datum, and times are from the flat one, which on land a column datum_m states.
    """
    columns = {
        "cdp": (survey.cdp_at(picks.x), 2),
        "twt_ms": (1000 * (picks.time + datum_static(survey.ground, picks.x)), 2),
        "vrms_m_s": (picks.vnmo, 1),
        "eta": (picks.eta, 4),
        "weight": (picks.weight, 2),
    }
    if not survey.marine:
        columns[DATUM.name] = np.full(len(picks.x), survey.datum), 3
    write_table(
        path, {name: values.astype(float).round(places) for name, (values, places) in columns.items()}
    )


def write_horizons(path: PathLike, horizons: Horizons, survey: Survey) -> None:
    """Write ``horizons`` to ``path`` as the columns horizon, cdp, twt_ms (or depth_m), confidence, x_m, y_m.

    ``survey`` gives the CDPs and the map. On land, a column datum_m states the flat datum.
    """
    static = datum_static(survey.ground, horizons.x.values) * (horizons.domain == "time")
    vertical, scale = ("twt_ms", 1000) if horizons.domain == "time" else ("depth_m", 1)
    columns = {
        "horizon": [name for name in horizons.names for _ in range(horizons.x.size)],
        "cdp": np.tile(survey.cdp_at(horizons.x.values).round(2), len(horizons.names)),
        vertical: (scale * (horizons.values + static)).round(2).ravel(),
        "confidence": horizons.confidence.astype(float).round(2).ravel(),
    }
    for name, place in zip(("x_m", "y_m"), survey.map_at(horizons.x.values), strict=True):
        columns[name] = np.tile(place.round(2), len(horizons.names))
    if not survey.marine:
        columns[DATUM.name] = np.full(horizons.values.size, survey.datum)
    write_table(path, columns)
