"""A line's velocities: the user's, or else picked ones, or else assumed."""

from dataclasses import replace

import numpy as np

from vtiflow.core._line import Line
from vtiflow.core._notes import remark, warn
from vtiflow.core._velocities import TimeVelocities, VelocityPicks
from vtiflow.kirchhoff._stack_velocities import focusing_velocities
from vtiflow.stages.time_processing._direct_wave import WATER_VELOCITY
from vtiflow.stages.time_processing._passes import has_offsets
from vtiflow.stages.time_processing._picker import line_picker
from vtiflow.stages.time_processing._settings_backbone import PickingSettings
from vtiflow.stages.time_processing._velocity_field import interpolate_picks

_GIVE_WAY = 0.88


def pick_velocities(
    line: Line,
    settings: PickingSettings,
    given: VelocityPicks,
    surface_velocity: float = WATER_VELOCITY,
    guide: TimeVelocities | None = None,
) -> TimeVelocities:
    """The user's velocities if there are any; else automatic ones, near ``guide`` if there is one."""
    picker = line_picker(line, settings, surface_velocity)
    if len(given.x):
        remark("The velocities that you gave are used as they are, interpolated linearly.")
        field = given_field(line, given)
        return field if np.isfinite(given.eta).any() else picker.eta_for(field)
    if not has_offsets(line):
        return focusing_velocities(line)
    if (found := picker.pick(guide) or guide) is not None:
        return found
    warn(
        "No reflection has moveout enough for a velocity to be picked. Velocities are assumed, rising from "
        "1500 m/s by 500 m/s a second: give your own with --velocities."
    )
    vnmo = np.minimum(1500 + 500 * line.time.values, 4500)[None]
    return TimeVelocities(line.survey.x[:1], line.time, vnmo, 0 * vnmo, given)


def demultiple_velocities(
    line: Line, settings: PickingSettings, given: VelocityPicks, surface_velocity: float = WATER_VELOCITY
) -> TimeVelocities:
    """The velocities that tell multiples from primaries.

    A user's, if too fast, would have primaries removed. So they give way to slower automatic ones, though
    not so far as to follow the multiples.
    """
    if (
        not (len(given.x) and has_offsets(line))
        or (found := line_picker(line, settings, surface_velocity).pick(None)) is None
    ):
        return pick_velocities(line, settings, given, surface_velocity)
    theirs = given_field(line, given).at(found.x.values[:, None], found.time.values)[0]
    return replace(found, vnmo=np.clip(found.vnmo, _GIVE_WAY * theirs, theirs))


def given_field(line: Line, given: VelocityPicks) -> TimeVelocities:
    """A user's picks on every CMP."""
    vnmo = interpolate_picks(given, line.survey.x, line.time, given.vnmo)
    has_eta = np.isfinite(given.eta).any()
    eta = interpolate_picks(given, line.survey.x, line.time, given.eta) if has_eta else np.zeros_like(vnmo)
    return TimeVelocities(line.survey.x, line.time, vnmo, eta, given)
