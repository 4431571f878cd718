"""Remove the events that are slower than the primaries."""

from vtiflow._runtime import job, load
from vtiflow.data import Line, TimeVelocities
from vtiflow.processing.multiples import RadonSettings, remove_slow_multiples

with job(snakemake):
    remove_slow_multiples(
        Line.open(snakemake.input.line),
        load(snakemake.input.velocities, TimeVelocities),
        RadonSettings(**snakemake.params.settings),
        snakemake.output.line,
    )
