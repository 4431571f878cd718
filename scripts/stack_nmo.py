"""Stack the gathers after normal moveout."""

from vtiflow.core._job import job
from vtiflow.core._line import Line
from vtiflow.core._store import load, save
from vtiflow.core._velocities import TimeVelocities
from vtiflow.io._segy_out import write_section
from vtiflow.stages.time_processing._nmo import nmo_stack
from vtiflow.stages.time_processing._settings_backbone import StackSettings

with job(snakemake):
    line, velocities = Line.open(snakemake.input.line), load(snakemake.input.velocities, TimeVelocities)
    stack = nmo_stack(line, velocities, StackSettings(**snakemake.params.settings).max_stretch_percent / 100)
    save(snakemake.output.stack, stack)
    write_section(snakemake.output.segy, stack, line.survey, "NMO stack")
