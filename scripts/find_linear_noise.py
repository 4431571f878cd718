"""Look for ground roll and other slow noise."""

from vtiflow.core._job import job
from vtiflow.core._line import Line
from vtiflow.core._store import load, save
from vtiflow.stages.time_processing._linear_noise import plan_linear_noise
from vtiflow.stages.time_processing._recipe import Recipe
from vtiflow.stages.time_processing._settings_backbone import LinearNoiseSettings

with job(snakemake):
    line, recipe = Line.open(snakemake.input.line), load(snakemake.input.recipe, Recipe)
    save(
        snakemake.output.recipe,
        plan_linear_noise(line, recipe, LinearNoiseSettings(**snakemake.params.settings)),
    )
