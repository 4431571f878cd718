"""The final velocities as the user gets them: editable picks, recorded figures and warnings."""

import numpy as np

from vtiflow._runtime import Array, record, warn
from vtiflow.data import Line, TimeVelocities, VelocityPicks
from vtiflow.migration import signal_band
from vtiflow.processing.passes import has_offsets, is_few_shots
from vtiflow.processing.velocity_analysis.events import MIN_ETA_REACH

_FILLS = 16
"""Delivered picks lie no farther apart than about the record length divided by this."""
_SLOWEST_P = 600.0
"""P waves are slower than this, in m/s, only in the top few metres of dry soil."""
_GREATEST_MISS = 0.003
"""The most by which the delivered picks may miss the field: a fraction of Vnmo, and an absolute error in
η."""
_UNRESOLVED_SHARE = 0.15
"""A warning is given if more than this share of the picks are too deep for the offsets to resolve η."""


def editable_picks(velocities: TimeVelocities) -> VelocityPicks:
    """Picks that give the smooth ``velocities`` again when they are read back and interpolated linearly.

    They sample the field at the times of the original picks, in the gaps between those, and at its bends.
    """
    fill = np.linspace(0, velocities.time.end, _FILLS + 2)
    fill[0] = velocities.time.step
    decimals = int(np.clip(np.ceil(-np.log10(velocities.time.step / 3)), 3, 5))
    picks, columns = velocities.picks, []
    for place, x in enumerate(velocities.x.values):
        picked = picks.time[velocities.x.nearest(picks.x) == place]
        apart = np.abs(fill[:, None] - picked).min(axis=1, initial=np.inf) > velocities.time.end / _FILLS / 2
        time = _with_bends(velocities, place, np.unique(np.r_[picked, fill[apart]].round(decimals)))
        columns.append([np.full(len(time), x), time, *velocities.at(x, time), np.ones(len(time))])
    return VelocityPicks(*np.concatenate(columns, axis=1))


def _with_bends(velocities: TimeVelocities, place: int, time: Array) -> Array:
    """The times, with more added wherever straight lines between them would miss the field."""
    every, x = velocities.time.values, velocities.x.values[place]
    for _ in range(len(time)):
        vnmo, eta = (np.interp(every, time, field) for field in velocities.at(x, time))
        miss = np.maximum(abs(vnmo / velocities.vnmo[place] - 1), abs(eta - velocities.eta[place]))
        if miss.max() < _GREATEST_MISS:
            break
        time = np.union1d(time, every[miss.argmax()].round(5))
    return time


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
