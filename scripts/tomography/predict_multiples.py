"""Predict the surface multiples on a few CMPs, so that tomography can tell them from reflections."""

from functools import partial

from vtiflow._runtime import job, load, save
from vtiflow.data import Line, Scale, TimeVelocities
from vtiflow.migration import signal_band
from vtiflow.processing.flow import StoredFlow
from vtiflow.processing.multiples import may_hold_multiples
from vtiflow.processing.multiples.srme_prediction import MultiplePredictor
from vtiflow.tomography import sparse_multiples

with job(snakemake):
    given, found = snakemake.input, None
    line, velocities = Line.open(given.line), load(given.velocities, TimeVelocities)
    said = load(given.flow, StoredFlow).notes.values()
    if may_hold_multiples(
        {key: value for notes in said for key, value in notes.figures.items()}, line.survey.marine
    ):
        predict = partial(MultiplePredictor(line, velocities, signal_band(line)).stretch, line)
        found = sparse_multiples(line, predict, Scale.of(line.survey, velocities).wavelength)
    save(snakemake.output.multiples, [found])
