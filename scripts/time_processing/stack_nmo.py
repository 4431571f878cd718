"""Stack the gathers after normal moveout."""

from vtiflow._runtime import job, load, save
from vtiflow.data import Line, TimeVelocities
from vtiflow.io.seismic import write_section
from vtiflow.processing import StackSettings
from vtiflow.processing.velocity_analysis import nmo_stack

with job(snakemake):
    line, velocities = Line.open(snakemake.input.line), load(snakemake.input.velocities, TimeVelocities)
    stack = nmo_stack(line, velocities, StackSettings(**snakemake.params.settings).max_stretch_percent / 100)
    save(snakemake.output.stack, stack)
    write_section(
        snakemake.output.segy, stack, line.survey.after("NMO stack", snakemake.params.settings), "NMO stack"
    )
