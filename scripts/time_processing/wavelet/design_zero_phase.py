"""Design the filter from minimum to zero phase."""

from vtiflow._runtime import job, load, save
from vtiflow.data import Line
from vtiflow.processing import Recipe
from vtiflow.processing.wavelet import design_zero_phase

with job(snakemake):
    line, recipe = Line.open(snakemake.input.line), load(snakemake.input.recipe, Recipe)
    save(snakemake.output.recipe, design_zero_phase(line, recipe))
