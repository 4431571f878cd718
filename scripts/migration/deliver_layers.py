"""Deliver the table of layers, with the image's errors of depth if the run makes an image."""

from vtiflow._runtime import job, load, load_lazily
from vtiflow.data import Horizons, Section, Survey
from vtiflow.io.tables import read_delivered_table, write_table
from vtiflow.quality import with_depth_errors

with job(snakemake):
    given = snakemake.input
    layers = read_delivered_table(given.layers)
    if given.error:
        horizons, error = load(given.horizons, Horizons), load_lazily(given.error[0], Section)
        layers = with_depth_errors(layers, horizons, error, load(given.survey, Survey))
    write_table(snakemake.output.layers, dict(layers.items()))
