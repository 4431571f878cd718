"""Find the surface-consistent amplitude scalars, and try automatic gain control."""

from vtiflow._runtime import job, load, save
from vtiflow.data import Line
from vtiflow.processing import AmplitudeSettings, Recipe, balance_amplitudes, plan_automatic_gain

with job(snakemake):
    line, recipe = Line.open(snakemake.input.line), load(snakemake.input.recipe, Recipe)
    wanted = AmplitudeSettings(**snakemake.params.settings).automatic_gain
    save(snakemake.output.recipe, plan_automatic_gain(line, balance_amplitudes(line, recipe), wanted))
