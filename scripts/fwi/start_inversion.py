"""Set waveform inversion off from the tomography model, with the line much as it was recorded."""

from vtiflow._runtime import job, load, save
from vtiflow.data import Earth, Horizons, Line
from vtiflow.fwi import RoundSettings, start_inversion
from vtiflow.processing import Recipe, apply_recipe
from vtiflow.tomography import Outcome

with job(snakemake):
    given, made = snakemake.input, snakemake.output
    recipe, settings = load(given.recipe, Recipe), RoundSettings(**snakemake.params.settings)
    line = apply_recipe(Line.open(given.line), recipe.keeping_every_wave(), made.line, filtered=False)
    horizons = load(given.horizons, Horizons) if load(given.outcome, Outcome).final.model.water else None
    tow = (recipe.ghosts.source_depth, recipe.ghosts.receiver_depth) if recipe.ghosts else None
    save(made.inversion, start_inversion(line, load(given.earth, Earth), horizons, tow, settings))
