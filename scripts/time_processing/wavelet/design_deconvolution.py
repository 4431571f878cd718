"""Design the deconvolution filters of the stations, and those of the records."""

from vtiflow._runtime import job, load, save
from vtiflow.data import Line
from vtiflow.processing import DeconvolutionSettings, Recipe
from vtiflow.processing.wavelet import plan_deconvolution

with job(snakemake):
    line, recipe = Line.open(snakemake.input.line), load(snakemake.input.recipe, Recipe)
    save(
        snakemake.output.recipe,
        plan_deconvolution(line, recipe, DeconvolutionSettings(**snakemake.params.settings)),
    )
