"""Measure how flat a model leaves all the gathers, picked or not."""

import json

from vtiflow._runtime import atomic, job, load, load_lazily
from vtiflow.data import Horizons, Line
from vtiflow.processing.flow import StoredFlow
from vtiflow.processing.multiples import steps_against_multiples
from vtiflow.quality import joined, measure_flatness
from vtiflow.tomography import Iteration, setting_of

with job(snakemake):
    given = snakemake.input
    stacks = joined(part for path in given.stacks for part in load_lazily(path, tuple))
    iteration, line = load(given.iteration, Iteration), Line.open(given.line)
    said = load(given.flow, StoredFlow).notes.values()
    has_multiples = any(steps_against_multiples(notes.figures) for notes in said)
    above = load(given.horizons, Horizons) if has_multiples else None
    flatness = measure_flatness(iteration.model, stacks, line, above) | setting_of(iteration, line.survey)
    with atomic(snakemake.output.flatness) as path:
        path.write_text(json.dumps(flatness))
