"""Settle the velocities of the time migration: the user's, or those picked again after DMO and migration."""

from vtiflow._runtime import job, load, save
from vtiflow.data import Line, TimeVelocities, VelocityPicks
from vtiflow.processing import PickingSettings, TimeMigrationSettings, line_kind
from vtiflow.processing.velocity_analysis import update_velocities

with job(snakemake):
    files, params, line = snakemake.input, snakemake.params, Line.open(snakemake.input.line)
    repick = line_kind(line) in ("land", "marine") and not len(load(files.given, VelocityPicks).x)
    velocities = load(files.after_dmo[0] if repick and files.after_dmo else files.velocities, TimeVelocities)
    if repick and params.wanted:
        picking, migration = PickingSettings(**params.picking), TimeMigrationSettings(**params.migration)
        velocities = update_velocities(line, velocities, picking, migration)
    save(snakemake.output.velocities, velocities)
