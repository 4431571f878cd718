"""Pick Vnmo and effective η, or take those that the user gave."""

from vtiflow._runtime import job, load, save
from vtiflow.data import Line, TimeVelocities, VelocityPicks
from vtiflow.processing import PickingSettings
from vtiflow.processing.velocity_analysis import demultiple_velocities, pick_velocities

with job(snakemake):
    line = Line.open(snakemake.input.line)
    settings = PickingSettings(**snakemake.params.settings)
    given = load(snakemake.input.given, VelocityPicks).on(line.survey)
    if snakemake.wildcards.step == "first":
        velocities = demultiple_velocities(line, settings, given)
    else:
        guide = load(snakemake.input.guide[0], TimeVelocities) if snakemake.input.guide else None
        velocities = pick_velocities(line, settings, given, guide)
    save(snakemake.output.velocities, velocities)
