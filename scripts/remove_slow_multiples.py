"""Remove the events that are slower than the primaries."""

from vtiflow.core._job import job
from vtiflow.core._line import Line
from vtiflow.core._store import load
from vtiflow.core._velocities import TimeVelocities
from vtiflow.stages.time_processing._radon_demultiple import remove_slow_multiples
from vtiflow.stages.time_processing._settings_multiples import RadonSettings

with job(snakemake):
    remove_slow_multiples(
        Line.open(snakemake.input.line),
        load(snakemake.input.velocities, TimeVelocities),
        RadonSettings(**snakemake.params.settings),
        snakemake.output.line,
    )
