"""Measure the residual moveout that a model leaves, and solve for the next model."""

from vtiflow._runtime import job, load, load_lazily, save
from vtiflow.data import Line
from vtiflow.tomography import Progress, ResidualMoveout, Setup, Step, update_step

with job(snakemake):
    given, which = snakemake.input, snakemake.wildcards
    line, setup, progress = Line.open(given.line), load(given.setup, Setup), load(given.progress, Progress)
    moveout = ResidualMoveout.joined([load(path, ResidualMoveout) for path in given.moveout])
    step = Step(which.kind, int(which.i), snakemake.params.updates, snakemake.params.least_gain)
    (multiples,) = load_lazily(given.multiples, tuple)
    save(snakemake.output.progress, update_step(line, multiples, setup, progress, step, moveout))
