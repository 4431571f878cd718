"""Stack the DMO gathers with the velocities picked on them."""

from vtiflow.core._job import job
from vtiflow.core._line import Line
from vtiflow.core._store import load, save
from vtiflow.core._velocities import TimeVelocities
from vtiflow.io._segy_out import write_section
from vtiflow.stages.time_processing._nmo import nmo_stack

with job(snakemake):
    line, velocities = Line.open(snakemake.input.line), load(snakemake.input.velocities, TimeVelocities)
    save(snakemake.output.section, section := nmo_stack(line, velocities))
    write_section(snakemake.output.segy, section, line.survey, "DMO stack")
