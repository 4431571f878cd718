"""A well, layer by layer: velocity trends and rock physics."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from vtiflow._runtime import doubt, remark, warn
from vtiflow.data import DEPTH_TOLERANCE, TOP_LAYER, Horizons, VelocityPicks, Well
from vtiflow.medium import Rock, backus_average, gardner_density, mudrock_shear_velocity, wyllie_porosity
from vtiflow.wells.drift import CalibratedWell, calibrate_well
from vtiflow.wells.horizon_crossings import crossings
from vtiflow.wells.layers import choose_tops
from vtiflow.wells.regression import Intervals, Trend, fit_trend, stacking_intervals, well_intervals
from vtiflow.wells.settings import StudySettings
from vtiflow.wells.time_depth_curve import logged

STACKING, COMBINED = "stacking velocities", "combined"
"""The names of two sources of a layer's velocity trend: Dix velocities, and all the sources together."""
_SUSPECT_DRIFT_PERCENT = 10
"""A larger drift raises a doubt, since a wrong unit or depth reference is then the likelier cause."""


@dataclass(frozen=True)
class WellLayer:
    """One layer of a well, in SI units. A value that the logs do not give is NaN or None.

    Depths are below sea level, and times are two-way from the datum.
    """

    name: str
    top: float
    base: float
    top_time: float
    base_time: float
    velocity: float
    """Thickness over one-way time."""
    trends: Mapping[str, Trend]
    """The velocity trend from each source, and from all of them combined."""
    gardner_density: float
    logged_density: float
    porosity: float
    backus: Rock | None
    """The log as a long wave sees it, with shear velocities from the mudrock line."""


@dataclass(frozen=True)
class WellStudy:
    """What one well says of velocity: its calibrated sonic, its interval velocities and its layers.

    ``datum`` is the elevation, in metres, from which times are counted.
    """

    calibrated: CalibratedWell
    datum: float
    intervals: Mapping[str, Intervals]
    """The interval velocities, by the name of their source."""
    layers: tuple[WellLayer, ...]


def called(well: Well) -> str:
    """The name of a ``well`` in a form that can start a sentence, such as "Well A-1"."""
    return f"W{well.name[1:]}" if well.name.lower().startswith("well") else f"Well {well.name}"


def _logs_between(calibrated: CalibratedWell, top: float, base: float) -> tuple[float, Rock | None]:
    """The mean of the density log, and the Backus average."""
    well = calibrated.well
    inside = (well.log_depth >= top) & (well.log_depth < base)
    density = well.density[inside] if len(well.density) else np.full(inside.sum(), np.nan)
    mean = float(np.nanmean(density)) if np.isfinite(density).any() else np.nan
    if len(calibrated.slowness) == 0 or (live := np.isfinite(calibrated.slowness[inside])).sum() < 2:
        return mean, None
    velocity, thickness = 1 / calibrated.slowness[inside][live], np.gradient(well.log_depth)[inside][live]
    density = np.where(density[live] > 0, density[live], gardner_density(velocity))
    return mean, backus_average(thickness, Rock(velocity, mudrock_shear_velocity(velocity), density))


def _study_layer(study: WellStudy, name: str, top: float, base: float, settings: StudySettings) -> WellLayer:
    top_time, base_time = study.calibrated.two_way_time(np.array([top, base]), study.datum).tolist()
    inside = {source: each.within(top_time, base_time) for source, each in study.intervals.items()}
    trends = {source: trend for source, each in inside.items() if (trend := fit_trend([each]))}
    if len(trends) > 1 and (combined := fit_trend(list(inside.values()))):
        trends[COMBINED] = combined
    velocity = 2 * (base - top) / (base_time - top_time)
    porosity = float(wyllie_porosity(velocity, settings.matrix_velocity_m_s, settings.fluid_velocity_m_s))
    density, backus = _logs_between(study.calibrated, top, base)
    gardner = float(gardner_density(velocity))
    return WellLayer(
        name, top, base, top_time, base_time, velocity, trends, gardner, density, porosity, backus
    )


def _report_drift(calibrated: CalibratedWell, settings: StudySettings) -> None:
    well, drift = calibrated.well, calibrated.drift
    if drift:
        way, knees = "fast" if drift.percent > 0 else "slow", len(drift.knee_depth)
        remark(
            f"{called(well)}: the sonic reads {abs(drift.percent):.1f}% {way} against the check shots. "
            f"Corrected between {knees} knees, it meets them to {1000 * drift.rms:.2f} ms rms, one-way."
        )
        is_scattered = drift.rms > 2 * settings.drift_tolerance_ms / 1000
        if abs(drift.percent) > _SUSPECT_DRIFT_PERCENT or (
            is_scattered and drift.rms > DEPTH_TOLERANCE / 3 * np.abs(well.checkshot_time).mean()
        ):
            doubt(
                f"{called(well)}: the sonic and the check shots disagree by more than drift explains, so the "
                "depths that are tied to them may be wrong. Check that both are this well's, their units and "
                "depth references, and whether the times are one-way or two-way."
            )
        elif is_scattered:
            warn(f"{called(well)}: the check shots scatter about the sonic, too little to spoil the depths.")
    elif not len(well.checkshot_depth):
        warn(
            f"{called(well)} has no check shots: its sonic is not corrected for drift, and the time "
            "down to the top of the log is assumed."
        )
    elif len(well.log_depth[logged(well)]):
        warn(f"{called(well)}: the sonic spans fewer than two check shots, so it keeps its drift.")


def study_well(
    well: Well,
    settings: StudySettings | None = None,
    *,
    datum: float = 0.0,
    horizons: Horizons | None = None,
    picks: VelocityPicks | None = None,
) -> WellStudy | None:
    """Calibrate a ``well``'s sonic, and fit V = a + b·t and estimate rock properties in each of its layers.

    Layers are bounded by the well's tops, or else by the time ``horizons``, or else where the trend of
    velocity breaks. Velocity ``picks`` add Dix velocities as a third source. Times are counted from a datum
    whose elevation is ``datum`` metres. The result is None for a well with neither check shots nor a sonic.
    """
    settings = settings or StudySettings()
    if (calibrated := calibrate_well(well, settings)) is None:
        return None
    _report_drift(calibrated, settings)
    intervals = well_intervals(calibrated, datum)
    if picks is not None:
        intervals[STACKING] = stacking_intervals(picks, well.middle_x)
    tops, bottom = dict(well.tops), float(calibrated.depth[-1])
    if not tops and horizons and horizons.names:
        depths = calibrated.depth_at(crossings(well, horizons, datum)[1], datum)
        tops = dict(zip(horizons.names, depths.tolist(), strict=True))
        remark(f"{called(well)} has no tops, so its layers are those of the seismic horizons.")
    elif not tops:
        tops = choose_tops(calibrated)
        remark(f"{called(well)} has no tops, so it was divided where the trend of its velocity breaks.")
    if deeper := [name for name, top in tops.items() if top >= bottom]:
        remark(f"{called(well)} has no velocities below {bottom:.0f} m, and so none for {', '.join(deeper)}.")
    study = WellStudy(calibrated, datum, intervals, ())
    above = [(TOP_LAYER, min(float(calibrated.depth[0]), *tops.values()))]
    ordered = above + sorted((item for item in tops.items() if item[1] < bottom), key=lambda item: item[1])
    layers = [
        _study_layer(study, name, top, base, settings)
        for (name, top), (_, base) in pairwise([*ordered, ("", bottom)])
        if base > top
    ]
    # Above the first top there is often only water, in which the well measured nothing.
    return replace(
        study, layers=tuple(each for each in layers if each.name != TOP_LAYER or _has_well_velocities(each))
    )


def _has_well_velocities(layer: WellLayer) -> bool:
    return any(
        trend.count > 1 for source, trend in layer.trends.items() if source not in (STACKING, COMBINED)
    )
