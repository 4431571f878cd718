"""Migrate one stretch of the line in time."""

from vtiflow.core._job import job
from vtiflow.core._line import Line
from vtiflow.core._store import load, save
from vtiflow.core._velocities import TimeVelocities
from vtiflow.stages.time_processing._pstm import time_image
from vtiflow.stages.time_processing._settings_backbone import TimeMigrationSettings

with job(snakemake):
    line, velocities = Line.open(snakemake.input.line), load(snakemake.input.velocities, TimeVelocities)
    settings, chunk = TimeMigrationSettings(**snakemake.params.settings), int(snakemake.wildcards.chunk)
    save(snakemake.output.pieces, time_image(line, velocities, settings, chunk, snakemake.params.chunks))
