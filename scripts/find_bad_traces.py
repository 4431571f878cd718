"""Mark the traces to drop."""

from vtiflow.core._job import job
from vtiflow.core._line import Line
from vtiflow.core._store import load, save
from vtiflow.stages.time_processing._editing import find_bad_traces
from vtiflow.stages.time_processing._recipe import Recipe

with job(snakemake):
    line, recipe = Line.open(snakemake.input.line), load(snakemake.input.recipe, Recipe)
    save(snakemake.output.recipe, find_bad_traces(line, recipe))
