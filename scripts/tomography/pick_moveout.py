"""Migrate one chunk's gathers with the schedule's model, and pick their residual moveout."""

from vtiflow._runtime import job, load, save
from vtiflow.data import Line
from vtiflow.tomography import Progress, Setup, Step, pick_step

with job(snakemake):
    given, which = snakemake.input, snakemake.wildcards
    line, setup, progress = Line.open(given.line), load(given.setup, Setup), load(given.progress, Progress)
    step = Step(which.kind, int(which.i), snakemake.params.updates)
    save(
        snakemake.output.moveout,
        pick_step(line, setup, progress, step, int(which.chunk), snakemake.params.chunks),
    )
