"""Model the near surface, and take its statics."""

import numpy as np

from vtiflow._runtime import job, load, save
from vtiflow.data import Line
from vtiflow.processing import DatumSettings, Recipe, RefractionSettings
from vtiflow.processing.statics import (
    analyse_refractions,
    better_statics,
    refraction_statics,
    write_near_surface,
)

with job(snakemake):
    line, recipe = Line.open(snakemake.input.line), load(snakemake.input.recipe, Recipe)
    settings, datum = RefractionSettings(**snakemake.params.settings), DatumSettings(**snakemake.params.datum)
    picks, period = (
        np.where(recipe.kept, load(snakemake.input.picks, np.ndarray), np.nan),
        1 / recipe.band.peak,
    )
    model = analyse_refractions(line, picks, period, settings.weathering_velocity_m_s)
    save(snakemake.output.model, (model,))
    write_near_surface(snakemake.output.table[0], model and model.tomogram, line.survey)
    proposed = refraction_statics(line, recipe, model, period, datum.replacement_velocity_m_s)
    save(snakemake.output.recipe, better_statics(line, recipe, proposed, model))
