"""Migrate one chunk's gathers with a model, and pick their residual moveout."""

from vtiflow.core._job import job
from vtiflow.core._layered import LayeredModel
from vtiflow.core._line import Line
from vtiflow.core._store import load, save
from vtiflow.stages.tomography._picking import pick_moveout
from vtiflow.stages.tomography._setup import Setup

with job(snakemake):
    given, which = snakemake.input, snakemake.wildcards
    line, model, setup = Line.open(given.line), load(given.model, LayeredModel), load(given.setup, Setup)
    part = int(which.chunk), snakemake.params.chunks
    save(
        snakemake.output.moveout, pick_moveout(line, model, setup.columns, setup.polarity, which.kind, *part)
    )
