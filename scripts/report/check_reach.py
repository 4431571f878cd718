"""Decide which parts of the workflow the line can support."""

from vtiflow._pipeline import files_in_reach, parts_in_reach
from vtiflow._runtime import job, save
from vtiflow.data import Line

with job(snakemake):
    line = Line.open(snakemake.input.line)
    parts = parts_in_reach(line, snakemake.params.has_velocities)
    save(snakemake.output.parts, [*parts, *files_in_reach(line)])
