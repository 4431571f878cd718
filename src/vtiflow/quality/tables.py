"""The depth errors in the tables that are delivered, from the section that is."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from vtiflow._runtime import Array, Rows
from vtiflow.data import DEPTH_TOLERANCE, Horizons, Section, Survey
from vtiflow.quality.grids import sampled

if TYPE_CHECKING:
    from pandas import DataFrame


def along_horizons(error: Section[Rows], horizons: Horizons) -> Array:
    """The ``error`` on each of the depth ``horizons``, as ``[horizon, x]``."""
    return sampled(error, horizons.x.values, horizons.values.T).T


def horizon_table(horizons: Horizons, error: Section[Rows], survey: Survey) -> Mapping[str, Any]:
    """The columns of ``horizons_depth.csv``."""
    x, count = horizons.x.values, len(horizons.names)
    east, north = survey.map_at(x)
    return {
        "horizon": np.repeat(horizons.names, len(x)),
        "cdp": np.tile(survey.cdp_at(x).round(2), count),
        "x_m": np.tile(east.round(2), count),
        "y_m": np.tile(north.round(2), count),
        "depth_m": horizons.values.astype(float).round(2).ravel(),
        "depth_error_m": along_horizons(error, horizons).round(2).ravel(),
    }


def with_depth_errors(
    layers: "DataFrame", horizons: Horizons, error: Section[Rows], survey: Survey
) -> "DataFrame":
    """The table of ``layers``, with each top's error as the mean of ``error`` along it, over its CDPs."""
    cdp = survey.cdp_at(horizons.x.values)
    errors = dict(zip(horizons.names, along_horizons(error, horizons), strict=True))
    layers = layers.astype({"top_depth_error_m": float})
    for row in layers.index[layers["layer"].isin(errors)]:
        along = errors[layers.loc[row, "layer"]]
        first, last, depth, status = layers.loc[
            row, ["first_cdp", "last_cdp", "top_depth_m", "top_depth_status"]
        ]
        covered = np.abs(cdp - np.clip(cdp, first, last))
        mean = float(along[covered <= covered.min()].mean())
        layers.loc[row, "top_depth_error_m"] = float(f"{mean:.3g}")
        if status == "measured" and mean > DEPTH_TOLERANCE * depth:
            layers.loc[row, "top_depth_status"] = "unresolved"
    return layers


def knows_delta(layers: "DataFrame", ties: "DataFrame") -> bool:
    """Whether a well or the user has given δ, by the tables of ``layers`` and of well ``ties``."""
    return bool(len(ties)) or "uncalibrated" not in set(layers["top_depth_status"])


def misties_of(ties: "DataFrame") -> list[tuple[Array, Array]]:
    """Each well's depths and misties in metres, from the table of ``ties``."""
    wells = (rows for _, rows in ties.groupby("well", dropna=False))
    return [(rows["vti_depth_m"].to_numpy(float), rows["mistie_after_m"].to_numpy(float)) for rows in wells]
