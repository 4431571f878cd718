"""Migrate the odd and the even shots apart, for one stretch of the line."""

from vtiflow._runtime import job, load, save
from vtiflow.data import Line
from vtiflow.quality import partial_stacks
from vtiflow.tomography import Outcome

with job(snakemake):
    line, earth = (
        Line.open(snakemake.input.line),
        load(snakemake.input.solved, Outcome).final.model.earth_on_disk(),
    )
    chunk, chunks = int(snakemake.wildcards.chunk), snakemake.params.chunks
    save(snakemake.output.stacks, partial_stacks(line, earth, chunk, chunks))
