"""δ from wells. A layer's thickness from moveout is its true thickness times √(1 + 2δ), by Thomsen (1986)."""

from collections.abc import Sequence

import numpy as np

from vtiflow._runtime import Array
from vtiflow.anisotropy.layer_stripping import IntervalEta
from vtiflow.data import Horizons, Survey, Well
from vtiflow.wells import crossings, time_depth, time_to_sea_level, timed_from_floating_datum

DELTA_SPREAD = 0.08
"""How far from zero δ usually is in rocks. This is its standard error before any data."""
DELTA_BOUNDS = (-0.2, 0.4)
"""A δ outside this range is a fault in the tie, and not a property of a layer of rock."""
_NEARBY = 3.6
"""Sites within about this many wavelengths of a well give the seismic velocity there."""
_VELOCITY_FLOOR = 0.01
"""No interval velocity from moveout is known to better than this share."""
_LEAST_COVER = 0.4
"""A well must cover this share of a layer's time to speak for the whole layer."""
_ENOUGH_COVER = 3.6
"""This many periods are also enough, however thick the layer is."""
_THICKNESS_ERROR = {"check shots": 0.027, "tops": 0.055, "sonic": 0.073}
"""The error of a drilled thickness, in wavelengths. A top adds a pick's error, and a sonic log drifts."""
_LARGEST_ERROR = 1.5 * DELTA_SPREAD
"""A measurement with a larger error than this adds almost nothing to the prior, and is not named as a
source.
"""


def _seismic_velocity(stripped: IntervalEta, x: float) -> tuple[Array, Array]:
    """Vnmo as ``[layer, slice]`` near ``x``, and each layer's relative error."""
    distance = np.array([abs(model.site.x - x) for model in stripped.models])
    width = _NEARBY * stripped.models[0].site.scale.wavelength
    near = np.exp(-(((distance - distance.min()) / width) ** 2))[:, None]
    weight = near / stripped.velocity_error**2
    total = weight.sum(axis=0)
    logs = np.log([model.vnmo.reshape(model.layers, -1) for model in stripped.models])
    mean = (weight[..., None] * logs).sum(axis=0) / total[:, None]
    scatter = (weight * (logs - mean).mean(axis=-1) ** 2).sum(axis=0) / total
    # Neighbouring sites share their traces, so their errors do not average out.
    return np.exp(mean), np.sqrt(near.sum() / total + scatter + _VELOCITY_FLOOR**2)


def _well_curve(well: Well, datum: float, top_velocity: float) -> tuple[Array, Array] | None:
    """The well's two-way times and depths, both from the seismic datum."""
    curve = time_depth(well)
    return curve and (2 * (curve[1] + time_to_sea_level(well, datum, top_velocity)), curve[0] + datum)


def _drilled(
    well: Well, names: Sequence[str], times: Array, datum: float, top_velocity: float, period: float
) -> tuple[Array, float, str] | None:
    """The span of time that the well covers in a layer, its thickness, and how that is known."""
    curve = _well_curve(well, datum, top_velocity)
    tops = {name.casefold(): z + datum for name, z in well.tops.items()}
    depths = [tops.get(name.casefold()) if time else 0.0 for name, time in zip(names, times, strict=True)]
    logged = None
    if curve is not None:
        # The curve's first leg, from sea level, says nothing of the layers within it.
        first = curve[0][min(int(len(well.checkshot_depth) > 0), len(curve[0]) - 1)]
        span = np.clip(times, first, curve[0][-1])
        if np.ptp(span) > _LEAST_COVER * np.ptp(times) or np.ptp(span) > _ENOUGH_COVER * period:
            kind = "check shots" if len(well.checkshot_depth) else "sonic"
            logged = span, float(np.ptp(np.interp(span, *curve))), kind
    if depths[0] is None or depths[1] is None or (logged and logged[2] == "check shots"):
        return logged
    return times, depths[1] - depths[0], "tops"


def delta_from_wells(
    wells: Sequence[Well], stripped: IntervalEta, horizons: Horizons, survey: Survey
) -> tuple[Array, Array, list[str]]:
    """Each layer's δ, its standard error and its source, drawn toward zero where the evidence is weak."""
    names = (*horizons.layer_names, "")
    weight, total = np.full(len(names) - 1, DELTA_SPREAD**-2), np.zeros(len(names) - 1)
    sources: list[dict[str, None]] = [{} for _ in total]
    for well in timed_from_floating_datum(wells, survey) if stripped.models else ():
        datum = survey.datum - float(survey.surface_at(well.x))
        x, met = crossings(well, horizons, datum)
        # A deviated well meets each layer at another place: between those of the layer's top and base.
        edges = np.r_[well.x, x]
        near = [_seismic_velocity(stripped, at) for at in (edges + np.r_[edges[1:], edges[-1]]) / 2]
        vnmo, error = (np.array([near[k][part][k] for k in range(len(near[0][0]))]) for part in (0, 1))
        end, scale = stripped.models[0].site.bounds[-1], stripped.models[0].site.scale
        bounds = np.r_[0, np.minimum(met, end), end]
        for layer, slices in enumerate(vnmo):
            times = bounds[layer : layer + 2]
            drilled = _drilled(well, names[layer : layer + 2], times, datum, vnmo[0, 0], scale.period)
            if drilled is None or drilled[1] <= 0 or np.ptp(times) <= 0:
                continue
            span, thickness, source = drilled
            seismic = np.diff(np.clip(np.linspace(times[0], times[1], len(slices) + 1), *span)) @ slices / 2
            stretch = (seismic / thickness) ** 2
            drilled_error = _THICKNESS_ERROR[source] * scale.wavelength / thickness
            sigma = max(stretch, 1) * np.hypot(error[layer], drilled_error)
            if sigma < _LARGEST_ERROR:
                weight[layer] += sigma**-2
                total[layer] += (stretch - 1) / 2 / sigma**2
                sources[layer][source] = None
    labels = [" and ".join(each) or "assumed" for each in sources]
    return np.clip(total / weight, *DELTA_BOUNDS), weight**-0.5, labels
