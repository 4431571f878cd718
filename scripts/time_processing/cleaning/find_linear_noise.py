"""Look for ground roll and other slow noise."""

from vtiflow._runtime import job, load, save
from vtiflow.data import Line
from vtiflow.processing import LinearNoiseSettings, Recipe
from vtiflow.processing.noise import plan_linear_noise

with job(snakemake):
    line, recipe = Line.open(snakemake.input.line), load(snakemake.input.recipe, Recipe)
    save(
        snakemake.output.recipe,
        plan_linear_noise(line, recipe, LinearNoiseSettings(**snakemake.params.settings)),
    )
