"""Remove reflections by focusing them to their image sources."""

from vtiflow.core._job import job
from vtiflow.core._line import Line
from vtiflow.core._store import load
from vtiflow.core._velocities import TimeVelocities
from vtiflow.stages.diffraction._defocus import defocus

with job(snakemake):
    line, velocities = Line.open(snakemake.input.line), load(snakemake.input.velocities, TimeVelocities)
    defocus(line, velocities, snakemake.output.defocused)
