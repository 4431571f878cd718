"""Kirchhoff prestack time migration (PSTM), and the velocity update on its common-image gathers (CIGs)."""

from collections.abc import Callable
from functools import partial

import numpy as np

from vtiflow._runtime import Array, batches, record, remark
from vtiflow.data import Axis, Gathers, Line, Products, TimeVelocities, assemble, joined, pieces
from vtiflow.migration import NOISE, default_aperture, offset_edges, signal_band, stack_and_noise
from vtiflow.migration.kirchhoff import migrate_time
from vtiflow.processing.passes import has_offsets, has_structure
from vtiflow.processing.settings import PickingSettings, TimeMigrationSettings
from vtiflow.processing.velocity_analysis.picker import Picker, trial_velocities
from vtiflow.processing.velocity_analysis.scan import Gather
from vtiflow.processing.velocity_analysis.stack import arrival_times, nmo_stack
from vtiflow.processing.velocity_analysis.supergathers import analysis_axis
from vtiflow.signal import inverse_nmo

_KEPT_GATHERS = 64
"""About this many CIGs are kept, evenly spread along the line, for the report."""
_ANALYSED_AT_ONCE = 128
"""The number of CIGs that are migrated at a time for the velocity update, which bounds the memory."""
_PRESTACK_DEPTH = 0.7
"""The share of the record's depth that sets the default aperture. The deepest times hold little but noise."""
_STACK_DEPTH = 1.2
"""The same for a stack. It is larger, because one offset must then supply all the dips."""


def _migrator(
    line: Line, velocities: TimeVelocities, settings: TimeMigrationSettings
) -> Callable[[Axis], Gathers]:
    """A function that migrates the line to CIGs at the places that it is given."""
    edges = offset_edges(line)
    depth = float(np.median(velocities.vnmo[:, -1])) * line.time.end / 2
    aperture = settings.pstm_aperture_m or default_aperture(
        line, depth * (_PRESTACK_DEPTH if has_offsets(line) else _STACK_DEPTH)
    )
    record(pstm_aperture_m=round(aperture, 1))
    angle = settings.pstm_max_angle_deg
    return partial(migrate_time, line, velocities, offset_edges=edges, aperture=aperture, max_angle=angle)


def time_image(
    line: Line, velocities: TimeVelocities, settings: TimeMigrationSettings, chunk: int = 0, chunks: int = 1
) -> Products:
    """The prestack time migration of a ``line`` with these ``velocities``.

    ``settings`` give the aperture and the largest angle. The line is divided into ``chunks`` parts. The
    result holds, for part number ``chunk``, the ``pstm`` on every CMP and some of its CIGs as ``gathers``.
    ``assemble`` joins the parts, and ``without_noise`` then finishes the image.
    """
    if not has_structure(line):
        remark(
            "A few CMPs cannot be migrated: pstm.sgy holds their stack, which is the same for flat layers."
        )
        return {} if chunk else {"pstm": nmo_stack(line, velocities)}
    x, migrated = line.survey.x, _migrator(line, velocities, settings)
    step = x.size // _KEPT_GATHERS + 1

    def products(part: slice) -> Products:
        gathers = migrated(x[part])
        pstm, noise = stack_and_noise(
            gathers, velocities, 1 / signal_band(line).peak, line.survey.max_stretch
        )
        made: Products = {"pstm": pstm, "gathers": gathers.thinned(step)}
        return made | {NOISE: noise} if settings.pstm_dip_filter else made

    return assemble(
        map(products, pieces(x, (len(offset_edges(line)) - 1) * line.time.size, chunk, chunks, step))
    )


def picked_again(
    line: Line, gathers: Gathers, velocities: TimeVelocities, trials: Array
) -> TimeVelocities | None:
    """The velocities that would flatten the CIGs of a ``line`` migrated with ``velocities``, if any do."""
    x, values, offsets = gathers.x, gathers.values, gathers.offsets
    bins = np.digitize(np.abs(line.headers.offset), offset_edges(line)[1:-1])

    def gather_at(place: float) -> Gather:
        # An offset that was not recorded here holds only migration swings, so it is left out.
        rows = line.rows(*(int(line.survey.x.nearest(place + side * x.step)) for side in (-1, 1)))
        recorded = np.unique(bins[rows])
        arrivals = arrival_times(line.time, place, offsets[recorded], velocities)
        return Gather(inverse_nmo(values[x.nearest(place)][recorded], line.time, arrivals), offsets[recorded])

    return Picker(line, trials, x, gather_at).pick(velocities)


def rms_change(before: TimeVelocities, after: TimeVelocities) -> float:
    """The share of itself by which Vnmo has changed, at the picks of the later field."""
    at = after.picks.x, after.picks.time
    return float(np.sqrt(np.mean((after.at(*at)[0] / before.at(*at)[0] - 1) ** 2)))


def update_velocities(
    line: Line,
    velocities: TimeVelocities,
    picking: PickingSettings,
    migration: TimeMigrationSettings,
) -> TimeVelocities:
    """Update the time-migration ``velocities`` of a ``line`` from the residual moveout (RMO) of its CIGs.

    The line is migrated with the ``migration`` settings, the moveout is put back with the same velocities,
    and the gathers are picked again with the ``picking`` settings. Migration has collapsed the diffractions
    and removed the effect of dip, so the RMO shows the error of the velocities at the place where they are
    used.
    """
    x = analysis_axis(line, picking)
    migrated = _migrator(line, velocities, migration)
    gathers = joined(migrated(x[run]) for run in batches(x.size, _ANALYSED_AT_ONCE))
    updated = picked_again(line, gathers, velocities, trial_velocities(picking, line.survey.speeds))
    if updated is None:
        remark("Nothing could be picked on the migrated gathers, so the velocities were not updated.")
        return velocities
    record(pstm_velocity_update_rms_percent=100 * rms_change(velocities, updated))
    return updated
