"""The final velocities as the user gets them: editable picks, recorded figures and warnings."""

import numpy as np

from vtiflow._runtime import record, warn
from vtiflow.data import Line, TimeVelocities, VelocityPicks
from vtiflow.migration import signal_band
from vtiflow.processing.passes import has_offsets, is_few_shots
from vtiflow.processing.velocity_analysis.events import MIN_ETA_REACH

_SLOWEST_P = 600.0
"""P waves are slower than this, in m/s, only in the top few metres of dry soil."""
_GREATEST_MISS = 0.015
"""The most by which straight lines between the delivered picks may miss the field: a fraction of Vnmo, and an
absolute error in η. It is about the error of a pick."""
_UNRESOLVED_SHARE = 0.15
"""A warning is given if more than this share of the picks are too deep for the offsets to resolve η."""


def editable_picks(velocities: TimeVelocities) -> VelocityPicks:
    """The picks behind the smooth ``velocities``, each with the values that the field gives it.

    Picks that are handed back are joined by straight lines. Where those would miss the field, as under the
    deepest reflection, a point with no ``weight`` is added.
    """
    picks, every, columns = velocities.picks, velocities.time.values, []
    for place, x in enumerate(velocities.x.values):
        here = velocities.x.nearest(picks.x) == place
        weights = dict(zip(picks.time[here].round(5), picks.weight[here], strict=True))
        for _ in every:
            time = np.sort([*weights] or every[-1:])
            vnmo, eta = (np.interp(every, time, field) for field in velocities.at(x, time))
            miss = np.maximum(abs(vnmo / velocities.vnmo[place] - 1), abs(eta - velocities.eta[place]))
            if miss[1:].max() < _GREATEST_MISS:
                break
            weights.setdefault(every[1 + miss[1:].argmax()].round(5), np.nan)
        weight = np.array([weights.get(each, np.nan) for each in time])
        columns.append([np.full(len(time), x), time, *velocities.at(x, time), weight])
    return VelocityPicks(*np.concatenate(columns, axis=1))


def may_be_shear(picks: VelocityPicks) -> bool:
    """Whether the ``picks`` are too slow for P waves in all but dry soil."""
    return bool(len(picks.x) and np.median(picks.vnmo) < _SLOWEST_P)


def report_velocities(line: Line, velocities: TimeVelocities) -> None:
    """Record the range of the ``velocities``, and warn of what the offsets of the ``line`` cannot resolve."""
    picks, time = velocities.picks, velocities.time.values
    vnmo, farthest = np.median(velocities.vnmo, axis=0), line.survey.max_offset
    record(velocity_picks=len(picks.x), eta_picks=int(np.isfinite(picks.eta).sum()))
    record(vnmo_range_m_s=[round(float(velocities.vnmo.min())), round(float(velocities.vnmo.max()))])
    if may_be_shear(picks):
        warn(
            f"Velocities of about {np.median(picks.vnmo):.0f} m/s are too low for P waves in all but dry "
            "soil, so these may be shear waves. The image and its depths then hold, but ε, δ and η, which "
            "describe P waves, do not apply."
        )
    if not len(picks.x) or not has_offsets(line):
        return
    if is_few_shots(line):
        warn(
            "The shots are too few to fill CMP gathers, "
            "so they were analysed together, as if the layers were flat."
        )
    depth = vnmo * time / 2
    limit = float(np.interp(farthest / MIN_ETA_REACH, np.maximum.accumulate(depth), time))
    record(eta_resolved_to_s=round(limit, 2))
    if not np.isfinite(picks.eta).any():
        warn(
            f"No reflection is seen at offsets of {MIN_ETA_REACH} times its depth, "
            "so effective η is set to zero."
        )
    elif np.mean(picks.time > limit) > _UNRESOLVED_SHARE:
        warn(
            f"Offsets reach {farthest:.0f} m, too short to resolve η below {limit:.2g} s (about "
            f"{farthest / MIN_ETA_REACH:.0f} m deep): it needs {MIN_ETA_REACH} times the depth. "
            "Below that time effective η is carried down from above."
        )
    deepest = float(np.quantile(picks.time, 0.95))
    moveout = np.hypot(deepest, farthest / np.interp(deepest, time, vnmo)) - deepest
    if (error := 100 / (16 * signal_band(line).peak * max(moveout, 1e-6))) > 2:
        warn(
            f"At {deepest:.2g} s the longest offset has only {1e3 * moveout:.0f} ms of moveout, "
            f"so an eighth of a period changes the velocity by {error:.0f}%. "
            "Deep interval velocities are less certain still."
        )
