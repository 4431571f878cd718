"""A line's velocities: those that the user gave, or else automatic picks, or else an assumed function."""

from dataclasses import replace

import numpy as np

from vtiflow._runtime import Array, doubt, remark
from vtiflow.data import Line, TimeVelocities, VelocityPicks
from vtiflow.processing.passes import has_offsets
from vtiflow.processing.settings import PickingSettings
from vtiflow.processing.velocity_analysis.field import interpolate_picks
from vtiflow.processing.velocity_analysis.focusing import focusing_velocities
from vtiflow.processing.velocity_analysis.picker import line_picker

_SLOWEST_SHARE = 0.88
"""For demultiple, the user's velocities may be lowered to this share of themselves, and no further."""
_NEAR_EDGE, _CROWDED = 0.08, 0.2
"""A scan is too narrow if the picks this near its edge, in ln V, carry this share of the weight."""


def pick_velocities(
    line: Line,
    settings: PickingSettings,
    given: VelocityPicks,
    guide: TimeVelocities | None = None,
) -> TimeVelocities:
    """The stacking velocity, in m/s, and the effective η along a ``line``, as fields in x and time.

    If the user has ``given`` picks, they are interpolated. Otherwise velocities are picked on the semblance
    of supergathers, near the field ``guide`` if there is one. A stack has no moveout, so its velocities come
    from the focusing of its diffractions. ``settings`` give the range that is scanned and the spacing.
    """
    picker = line_picker(line, settings)
    if len(given.x):
        remark("The velocities that you gave are used as they are, interpolated linearly.")
        field = given_field(line, given)
        return field if np.isfinite(given.eta).any() else picker.eta_for(field)
    if not has_offsets(line):
        return focusing_velocities(line)
    if (found := picker.pick(guide) or guide) is not None:
        _check_scan(found.picks, picker.trials, line.survey.marine and not settings.velocity_min_m_s)
        return found
    assumed = assumed_velocities(line)
    doubt(
        "No reflection has moveout enough for a velocity to be picked. Velocities are assumed, rising from "
        f"{assumed.vnmo.min():.0f} to {assumed.vnmo.max():.0f} m/s down the record: give your own with "
        "--velocities."
    )
    return assumed


def assumed_velocities(line: Line) -> TimeVelocities:
    """One function for a ``line`` on which nothing can be picked. It doubles down the record."""
    vnmo = line.survey.speeds.surface * (1 + line.time.values / line.time.end)[None]
    return TimeVelocities(line.survey.x[:1], line.time, vnmo, 0 * vnmo, VelocityPicks(*np.empty((5, 0))))


def _check_scan(picks: VelocityPicks, trials: Array, starts_at_water: bool) -> None:
    """Raise a doubt if picks crowd an edge of their scan, since the true velocities may lie beyond it."""
    edges = {"velocity_max_m_s": trials[-1]} | ({} if starts_at_water else {"velocity_min_m_s": trials[0]})
    for setting, edge in edges.items():
        near_edge = np.abs(np.log(picks.vnmo / edge)) < _NEAR_EDGE
        if picks.weight[near_edge].sum() > _CROWDED * picks.weight.sum():
            doubt(
                f"Many velocity picks lie at the edge of their scan, {edge:.0f} m/s: widen it with "
                f"time_processing.{setting}."
            )


def demultiple_velocities(line: Line, settings: PickingSettings, given: VelocityPicks) -> TimeVelocities:
    """The velocities by which the multiples of a ``line`` are told from its primaries.

    If the user's ``given`` velocities were too fast, primaries would be removed as multiples. So they are
    lowered to the automatic picks where those are slower, though not so far as to follow the multiples.
    Without given picks, this is ``pick_velocities``.
    """
    if not (len(given.x) and has_offsets(line)) or (found := line_picker(line, settings).pick(None)) is None:
        return pick_velocities(line, settings, given)
    theirs = given_field(line, given).at(found.x.values[:, None], found.time.values)[0]
    return replace(found, vnmo=np.clip(found.vnmo, _SLOWEST_SHARE * theirs, theirs))


def given_field(line: Line, given: VelocityPicks) -> TimeVelocities:
    """A user's picks on every CMP."""
    vnmo = interpolate_picks(given, line.survey.x, line.time, given.vnmo)
    has_eta = np.isfinite(given.eta).any()
    eta = interpolate_picks(given, line.survey.x, line.time, given.eta) if has_eta else np.zeros_like(vnmo)
    return TimeVelocities(line.survey.x, line.time, vnmo, eta, given)
