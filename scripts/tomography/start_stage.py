"""Conclude one stage of the schedule, and free the next block of the model."""

from vtiflow._runtime import job, load, save
from vtiflow.data import Earth, Line
from vtiflow.tomography import Progress, Setup, start_stage

with job(snakemake):
    given, kind = snakemake.input, snakemake.wildcards.kind
    line, setup, progress = Line.open(given.line), load(given.setup, Setup), load(given.progress, Progress)
    earth = load(given.earth[0], Earth) if given.earth else None
    save(
        snakemake.output.progress, start_stage(line, setup, progress, kind, earth, snakemake.params.is_forced)
    )
