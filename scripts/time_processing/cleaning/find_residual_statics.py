"""Find the surface-consistent residual statics."""

from vtiflow._runtime import job, load, save
from vtiflow.data import Line, TimeVelocities
from vtiflow.processing import ResidualStaticsSettings
from vtiflow.processing.statics import find_residual_statics

with job(snakemake):
    line, velocities = Line.open(snakemake.input.line), load(snakemake.input.velocities, TimeVelocities)
    save(
        snakemake.output.statics,
        find_residual_statics(line, velocities, ResidualStaticsSettings(**snakemake.params.settings)),
    )
