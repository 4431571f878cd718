"""Pick Vnmo and effective η, or take those that the user gave."""

from vtiflow._runtime import job, load, save
from vtiflow.data import Line, VelocityPicks
from vtiflow.processing import PickingSettings
from vtiflow.processing.velocity_analysis import pick_velocities

with job(snakemake):
    line = Line.open(snakemake.input.line)
    settings = PickingSettings(**snakemake.params.settings)
    given = load(snakemake.input.given, VelocityPicks).on(line.survey)
    save(snakemake.output.velocities, pick_velocities(line, settings, given))
