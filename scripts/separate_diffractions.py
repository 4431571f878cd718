"""Remove reflections by plane-wave destruction."""

from vtiflow.core._job import job
from vtiflow.core._line import Line
from vtiflow.core._store import load
from vtiflow.core._velocities import TimeVelocities
from vtiflow.stages.diffraction._separate import separate
from vtiflow.stages.diffraction._settings import SeparationSettings

with job(snakemake):
    line, velocities = Line.open(snakemake.input.line), load(snakemake.input.velocities, TimeVelocities)
    separate(line, velocities, SeparationSettings(**snakemake.params.settings), snakemake.output.wavefield)
