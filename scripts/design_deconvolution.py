"""Design a deconvolution operator for each record."""

from vtiflow.core._job import job
from vtiflow.core._line import Line
from vtiflow.core._store import load, save
from vtiflow.stages.time_processing._recipe import Recipe
from vtiflow.stages.time_processing._settings_backbone import DeconvolutionSettings
from vtiflow.stages.time_processing._wavelet import design_deconvolution

with job(snakemake):
    line, recipe = Line.open(snakemake.input.line), load(snakemake.input.recipe, Recipe)
    save(
        snakemake.output.recipe,
        design_deconvolution(line, recipe, DeconvolutionSettings(**snakemake.params.settings)),
    )
