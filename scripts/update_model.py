"""Judge a model by its gathers, and solve for the next."""

from vtiflow.core._job import job
from vtiflow.core._layered import LayeredModel
from vtiflow.core._store import atomic, load, save
from vtiflow.stages.tomography._iteration import judge, update
from vtiflow.stages.tomography._picking import Moveout
from vtiflow.stages.tomography._setup import Setup

with job(snakemake):
    given, made = snakemake.input, snakemake.output
    setup, moveout = load(given.setup, Setup), Moveout.joined([load(path, Moveout) for path in given.moveout])
    iteration = judge(load(given.model, LayeredModel), moveout, setup.period)
    save(made.iteration, iteration)
    save(made.model, update(iteration, setup, snakemake.wildcards.kind))
    with atomic(made.misfit) as path:
        path.write_text(repr(iteration.misfit))
