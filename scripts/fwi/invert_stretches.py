"""One job's share of a round of waveform inversion."""

from vtiflow._runtime import job, load, save
from vtiflow.data import Line
from vtiflow.fwi import Inversion, invert_stretches

with job(snakemake):
    line, before = Line.open(snakemake.input.line), load(snakemake.input.inversion, Inversion)
    number, chunk, params = (
        int(snakemake.wildcards.round) - 1,
        int(snakemake.wildcards.chunk),
        snakemake.params,
    )
    save(snakemake.output.updates, invert_stretches(line, before, number, params.steps, chunk, params.chunks))
