"""Prestack time migration of the line, and the velocity update on its gathers."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from vtiflow.core._axis import Axis
from vtiflow.core._line import Line
from vtiflow.core._notes import record, remark
from vtiflow.core._section import Gathers, Section
from vtiflow.core._velocities import TimeVelocities
from vtiflow.kirchhoff._defaults import default_aperture, offset_edges
from vtiflow.kirchhoff._stack import stack
from vtiflow.kirchhoff._time import migrate_time
from vtiflow.stages.time_processing._nmo import arrival_times, inverse_nmo, nmo_stack
from vtiflow.stages.time_processing._passes import has_offsets, has_structure
from vtiflow.stages.time_processing._picker import Picker, analysis_axis, trial_velocities
from vtiflow.stages.time_processing._settings_backbone import PickingSettings, TimeMigrationSettings
from vtiflow.stages.time_processing._velocity_scan import Gather

_PIECE_BYTES = 110e6
_GATHER_STRIDE = 10


def _pieces(
    line: Line, velocities: TimeVelocities, x: Axis, settings: TimeMigrationSettings
) -> Iterator[Gathers]:
    """The image gathers at ``x``, a stretch of the line at a time."""
    edges = offset_edges(line)
    depth = float(np.median(velocities.vnmo[:, -1])) * line.time.end / 2
    # With one offset all the dips are in it; with many, the deepest times hold little but noise.
    aperture = settings.pstm_aperture_m or round(
        default_aperture(line, depth * (0.7 if has_offsets(line) else 1.2))
    )
    record(pstm_aperture_m=aperture)
    columns = _GATHER_STRIDE * max(int(_PIECE_BYTES / (4 * len(edges) * line.time.size * _GATHER_STRIDE)), 1)
    for first in range(0, x.size, columns):
        part = x[first : first + columns]
        angle = settings.pstm_max_angle_deg
        yield migrate_time(line, velocities, part, offset_edges=edges, aperture=aperture, max_angle=angle)


def time_image(
    line: Line, velocities: TimeVelocities, settings: TimeMigrationSettings
) -> tuple[Section, Gathers | None]:
    """The stacked image on every CMP, and the gathers of every tenth."""
    if not has_structure(line):
        remark(
            "A few CMPs cannot be migrated: pstm.sgy holds their stack, which is the same for flat layers."
        )
        return nmo_stack(line, velocities), None
    x, stacked, kept = line.survey.x, [], []
    for piece in _pieces(line, velocities, x, settings):
        stacked.append(stack(piece, velocities).values)
        kept.append(piece.values[::_GATHER_STRIDE].copy())
    gathers = replace(piece, values=np.concatenate(kept), x=x[::_GATHER_STRIDE])
    return Section(np.concatenate(stacked), x, line.time, "time"), gathers


def update_velocities(
    line: Line,
    velocities: TimeVelocities,
    picking: PickingSettings,
    migration: TimeMigrationSettings,
    surface_velocity: float,
) -> TimeVelocities:
    """Migrate, put the moveout back with the same velocities, and pick again.

    Migration has collapsed the diffractions and taken out the effect of dip, so what moveout is left is
    the error in the velocities at the place where they are used.
    """
    x = analysis_axis(line, picking)
    pieces = list(_pieces(line, velocities, x, migration))
    values, offsets = np.concatenate([piece.values for piece in pieces]), pieces[0].offsets
    bins = np.digitize(np.abs(line.headers.offset), offset_edges(line)[1:-1])

    def gather_at(place: float) -> Gather:
        # An offset that was not recorded here holds only the swing of the operator.
        rows = line.rows(*(int(line.survey.x.nearest(place + side * x.step)) for side in (-1, 1)))
        recorded = np.unique(bins[rows])
        arrivals = arrival_times(line.time, place, offsets[recorded], velocities)
        return Gather(
            place, inverse_nmo(values[x.nearest(place), recorded], line.time, arrivals), offsets[recorded]
        )

    updated = Picker(line, trial_velocities(picking, surface_velocity), x, gather_at).pick(velocities)
    if updated is None:
        remark("Nothing could be picked on the migrated gathers, so the velocities were not updated.")
        return velocities
    at = updated.picks.x, updated.picks.time
    record(
        pstm_velocity_update_rms_percent=100
        * np.sqrt(np.mean((updated.at(*at)[0] / velocities.at(*at)[0] - 1) ** 2))
    )
    return updated
