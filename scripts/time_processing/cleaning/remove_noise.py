"""Apply the cleaning recipe."""

from vtiflow._runtime import job, load, save
from vtiflow.data import Line
from vtiflow.processing import Recipe, apply_recipe

with job(snakemake):
    line, recipe = Line.open(snakemake.input.line), load(snakemake.input.recipe, Recipe)
    save(snakemake.output.survey, apply_recipe(line, recipe, snakemake.output.line).survey)
