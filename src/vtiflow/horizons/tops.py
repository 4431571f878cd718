"""A well's tops in time, and the tracked horizons that they name."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from vtiflow._runtime import Array, remark, warn
from vtiflow.data import Axis, Survey, TimeVelocities, Well
from vtiflow.medium import interval_parameters
from vtiflow.wells import time_depth, time_to_sea_level, timed_from_floating_datum

SEA_FLOOR = "seabed"
_DIX_ERROR = 0.07
"""The fraction by which a time from seismic velocities may be wrong, mostly because δ is not yet known."""
_TIE_PERIODS = 0.4
"""A horizon ties a top that check shots put within this many periods of it."""


@dataclass(frozen=True)
class Top:
    """A well top on the time image, at the trace ``column``."""

    well: str
    name: str
    column: int
    time: float
    """Two-way, from the datum."""
    allowed: float
    """The largest mistie that still counts as a tie."""


def tops_in_time(well: Well, velocities: TimeVelocities, survey: Survey, period: float) -> list[Top]:
    """A well's tops in two-way time: from check shots where they reach, and elsewhere from Dix velocities."""
    (well,), top = timed_from_floating_datum([well], survey), survey.datum - survey.surface_at(well.x)
    time = Axis.spanning(0.0, velocities.time.end, 2 * period).values
    vnmo = velocities.at(well.middle_x, time[1:])[0]
    interval = interval_parameters(time[1:], vnmo)[0]
    thickness = np.where(np.isfinite(interval), interval, vnmo) * np.diff(time) / 2
    depth, drilled = np.r_[0, np.cumsum(thickness)] - top, np.array(list(well.tops.values()))
    times = unmeasured = np.interp(drilled, depth, time)
    if len(well.checkshot_depth) and (curve := time_depth(well)):
        reached = np.clip(drilled, curve[0][0], curve[0][-1])
        unmeasured = times - np.interp(reached, depth, time)
        times = 2 * (np.interp(reached, *curve) + time_to_sea_level(well, survey.datum, vnmo[0])) + unmeasured
    columns = survey.x.nearest(well.x_at(drilled)).tolist()
    return [
        Top(well.name, name, column, float(time), float(_TIE_PERIODS * period + _DIX_ERROR * abs(guessed)))
        for name, column, time, guessed in zip(well.tops, columns, times, unmeasured, strict=True)
    ]


def _pairing(times: Array, merit: Array, tops: Sequence[Top]) -> dict[int, str]:
    """The pairing of horizons with one well's tops that keeps their order, and ties the most and the best."""
    best: list[tuple[float, dict[int, str]]] = [(0.0, {})] * (len(times) + 1)
    for top in sorted(tops, key=lambda top: top.time):
        worth, row = merit * (1 - ((times[:, top.column] - top.time) / top.allowed) ** 2), [best[0]]
        for k in range(len(times)):
            tied = (best[k][0] + worth[k], best[k][1] | {k: top.name})
            row.append(max(row[-1], best[k + 1], tied, key=lambda option: option[0]))
        best = row
    return best[-1][1]


def name_horizons(times: Array, merit: Array, tops: Sequence[Top], marine: bool) -> tuple[str, ...]:
    """Name each horizon after the well top that it ties. The rest, bar the sea floor, are numbered
    downward."""
    names: dict[int, str] = {}
    for well in dict.fromkeys(top.well for top in tops):
        its_tops = [top for top in tops if top.well == well]
        for k, name in _pairing(times, merit, its_tops).items():
            if k not in names and name not in names.values():
                names[k] = name
        missed = [top.name for top in its_tops if top.name not in names.values()]
        remark(
            f"Horizons are named after {len(its_tops) - len(missed)} of the {len(its_tops)} tops of {well}."
        )
        if missed:
            warn(f"No tracked horizon ties {', '.join(missed)} in {well}. Give picks to use such a top.")
    for k in (k for k in range(len(times)) if k not in names):
        name = SEA_FLOOR if marine and k == 0 else f"horizon_{k + 1:02}"
        names[k] = f"{name}_tracked" if any(top.name == name for top in tops) else name
    return tuple(names[k] for k in range(len(times)))
