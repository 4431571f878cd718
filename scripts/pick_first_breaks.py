"""Pick the first arrival of every trace."""

from vtiflow.core._job import job
from vtiflow.core._line import Line
from vtiflow.core._store import load, save
from vtiflow.stages.time_processing._first_breaks import pick_first_breaks
from vtiflow.stages.time_processing._recipe import Recipe

with job(snakemake):
    line, recipe = Line.open(snakemake.input.line), load(snakemake.input.recipe, Recipe)
    save(snakemake.output.picks, pick_first_breaks(line, recipe.band))
