"""Mark the traces to drop, and those to turn."""

from vtiflow._runtime import job, load, save
from vtiflow.data import Line
from vtiflow.processing import BadTraceSettings, Recipe
from vtiflow.processing.noise import edit_traces

with job(snakemake):
    line, recipe = Line.open(snakemake.input.line), load(snakemake.input.recipe, Recipe)
    save(snakemake.output.recipe, edit_traces(line, recipe, BadTraceSettings(**snakemake.params.settings)))
