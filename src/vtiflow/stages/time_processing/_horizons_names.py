"""Names for tracked horizons: a well's tops where they tie."""

from collections.abc import Sequence

import numpy as np

from vtiflow.core._axis import Array, Axis
from vtiflow.core._notes import remark, warn
from vtiflow.core._survey import Survey
from vtiflow.core._velocities import TimeVelocities
from vtiflow.core._well import Well
from vtiflow.medium._moveout import interval_parameters
from vtiflow.wells._time_depth import time_depth

SEA_FLOOR = "seabed"
_DIX_ERROR = 0.07
"""How far, as a fraction, a time from seismic velocities may be out: mostly for want of δ."""


def top_times(
    well: Well, velocities: TimeVelocities, datum: float, period: float
) -> dict[str, tuple[float, float]]:
    """Each top's two-way time, and the mistie that is allowed it.

    Check shots give the time where they reach; the seismic velocities give it elsewhere.
    """
    time = Axis.spanning(0.0, velocities.time.end, 2 * period).values
    vnmo = velocities.at(well.x, time[1:])[0]
    interval = interval_parameters(time[1:], vnmo)[0]
    depth = np.r_[0, np.cumsum(np.where(np.isfinite(interval), interval, vnmo) * np.diff(time) / 2)] - datum
    tops = np.array(list(well.tops.values()))
    times = np.interp(tops, depth, time)
    unmeasured = times
    if len(well.checkshot_depth) and (curve := time_depth(well)):
        reached = np.clip(tops, curve[0][0], curve[0][-1])
        unmeasured = times - np.interp(reached, depth, time)
        times = 2 * np.interp(reached, *curve) + 2 * datum / vnmo[0] + unmeasured
    allowed = 0.4 * period + _DIX_ERROR * abs(unmeasured)
    return {name: (float(t), float(a)) for name, t, a in zip(well.tops, times, allowed, strict=True)}


def _ties(horizon_times: Array, merit: Array, tops: dict[str, tuple[float, float]]) -> dict[int, str]:
    """The pairing of horizons with tops that keeps their order, and ties the most and the best."""
    best: list[tuple[float, dict[int, str]]] = [(0.0, {})] * (len(horizon_times) + 1)
    for name, (time, allowed) in sorted(tops.items(), key=lambda item: item[1]):
        worth, row = merit * (1 - ((horizon_times - time) / allowed) ** 2), [best[0]]
        for k in range(len(horizon_times)):
            tied = (best[k][0] + worth[k], best[k][1] | {k: name})
            row.append(max(row[-1], best[k + 1], tied, key=lambda option: option[0]))
        best = row
    return best[-1][1]


def name_horizons(
    times: Array,
    merit: Array,
    survey: Survey,
    wells: Sequence[Well],
    velocities: TimeVelocities,
    period: float,
) -> tuple[str, ...]:
    """Horizons that tie no top are numbered from the top down, but for the sea floor."""
    names: dict[int, str] = {}
    for well in (well for well in wells if well.tops):
        tops = top_times(well, velocities, survey.datum, period)
        for k, name in _ties(times[:, survey.x.nearest(well.x)], merit, tops).items():
            if k not in names and name not in names.values():
                names[k] = name
        tied = [name for name in tops if name in names.values()]
        remark(
            f"{len(tied)} of the {len(tops)} tops of {well.name} tie a tracked horizon, which takes its name."
        )
        if missed := [name for name in tops if name not in tied]:
            warn(f"No tracked horizon ties {', '.join(missed)} in {well.name}. Give picks to use such a top.")
    used = {name for well in wells for name in well.tops}
    for k in (k for k in range(len(times)) if k not in names):
        name = SEA_FLOOR if survey.marine and k == 0 else f"horizon_{k + 1:02}"
        names[k] = f"{name}_tracked" if name in used else name
    return tuple(names[k] for k in range(len(times)))
