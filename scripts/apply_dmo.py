"""Apply dip moveout, and put the normal moveout back."""

from vtiflow.core._job import job
from vtiflow.core._line import Line
from vtiflow.core._store import load
from vtiflow.core._velocities import TimeVelocities
from vtiflow.stages.time_processing._dmo import apply_dmo
from vtiflow.stages.time_processing._settings_multiples import DmoSettings

with job(snakemake):
    line, velocities = Line.open(snakemake.input.line), load(snakemake.input.velocities, TimeVelocities)
    apply_dmo(line, velocities, DmoSettings(**snakemake.params.settings), snakemake.output.line)
