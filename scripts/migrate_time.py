"""Make the time image, and deliver the velocities that made it."""

from vtiflow.core._job import job
from vtiflow.core._line import Line
from vtiflow.core._store import load, save
from vtiflow.core._velocities import TimeVelocities, VelocityPicks
from vtiflow.io._picks import write_velocities
from vtiflow.io._segy_out import write_section
from vtiflow.stages.time_processing._pstm import time_image
from vtiflow.stages.time_processing._settings_backbone import TimeMigrationSettings
from vtiflow.stages.time_processing._velocity_report import editable_picks, judge_velocities

with job(snakemake):
    line, velocities = Line.open(snakemake.input.line), load(snakemake.input.velocities, TimeVelocities)
    judge_velocities(line, velocities)
    image, gathers = time_image(line, velocities, TimeMigrationSettings(**snakemake.params.settings))
    save(snakemake.output.velocities, velocities)
    save(snakemake.output.image, image)
    save(snakemake.output.gathers, (gathers,))
    write_section(snakemake.output.segy, image, line.survey, "Prestack time migration")
    given = len(load(snakemake.input.given, VelocityPicks).x) > 0
    write_velocities(
        snakemake.output.table, velocities.picks if given else editable_picks(velocities), line.survey
    )
