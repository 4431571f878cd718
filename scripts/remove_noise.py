"""Apply the cleaning recipe."""

from vtiflow.core._job import job
from vtiflow.core._line import Line
from vtiflow.core._store import load, save
from vtiflow.stages.time_processing._apply import apply_recipe
from vtiflow.stages.time_processing._recipe import Recipe

with job(snakemake):
    line, recipe = Line.open(snakemake.input.line), load(snakemake.input.recipe, Recipe)
    save(snakemake.output.survey, apply_recipe(line, recipe, snakemake.output.line).survey)
