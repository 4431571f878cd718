"""Find the surface-consistent residual statics."""

from vtiflow.core._job import job
from vtiflow.core._line import Line
from vtiflow.core._store import load, save
from vtiflow.core._velocities import TimeVelocities
from vtiflow.stages.time_processing._residual_statics import find_residual_statics
from vtiflow.stages.time_processing._settings_backbone import ResidualStaticsSettings

with job(snakemake):
    line, velocities = Line.open(snakemake.input.line), load(snakemake.input.velocities, TimeVelocities)
    save(
        snakemake.output.statics,
        find_residual_statics(line, velocities, ResidualStaticsSettings(**snakemake.params.settings)),
    )
