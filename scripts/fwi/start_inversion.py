"""Set waveform inversion off from the tomography model, with the line much as it was recorded."""

from vtiflow._runtime import job, load, save
from vtiflow.data import Earth, Horizons, Line
from vtiflow.fwi import RoundSettings, start_inversion
from vtiflow.processing import apply_recipe
from vtiflow.processing.flow import History, keeping_every_wave
from vtiflow.processing.steps import Deghosting
from vtiflow.tomography import Outcome

with job(snakemake):
    given, made = snakemake.input, snakemake.output
    history, settings = (
        History.open(Line.open(given.line), given.flow),
        RoundSettings(**snakemake.params.settings),
    )
    raw, ghosts = history.source("first_look")[1], history.recipe.step(Deghosting).ghosts
    line = apply_recipe(raw, keeping_every_wave(history.recipe), made.line, filtered=False)
    horizons = load(given.horizons, Horizons) if load(given.outcome, Outcome).final.model.water else None
    tow = (ghosts.source_depth, ghosts.receiver_depth) if ghosts else None
    save(made.inversion, start_inversion(line, load(given.earth, Earth), horizons, tow, settings))
