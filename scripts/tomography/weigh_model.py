"""Measure how flat a model leaves all the gathers, picked or not."""

import json

from vtiflow._runtime import atomic, job, load, load_lazily
from vtiflow.data import Line
from vtiflow.quality import joined, measure_flatness
from vtiflow.tomography import Iteration, setting_of

with job(snakemake):
    given = snakemake.input
    stacks = joined(part for path in given.stacks for part in load_lazily(path, tuple))
    iteration, line = load(given.iteration, Iteration), Line.open(given.line)
    flatness = measure_flatness(iteration.model, stacks, line) | setting_of(iteration, line.survey)
    with atomic(snakemake.output.flatness) as path:
        path.write_text(json.dumps(flatness))
