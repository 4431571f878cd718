"""Design the filter from minimum to zero phase."""

from vtiflow.core._job import job
from vtiflow.core._line import Line
from vtiflow.core._store import load, save
from vtiflow.stages.time_processing._recipe import Recipe
from vtiflow.stages.time_processing._wavelet import design_zero_phase

with job(snakemake):
    line, recipe = Line.open(snakemake.input.line), load(snakemake.input.recipe, Recipe)
    save(snakemake.output.recipe, design_zero_phase(line, recipe))
