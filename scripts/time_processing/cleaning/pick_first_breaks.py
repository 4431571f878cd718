"""Pick the first arrival of every trace, unless the user has."""

import numpy as np

from vtiflow._runtime import job, load, save
from vtiflow.data import Line
from vtiflow.io.tables import write_first_breaks
from vtiflow.processing import Recipe
from vtiflow.processing.statics import pick_first_breaks

with job(snakemake):
    files = snakemake.input
    line, recipe = Line.open(files.line), load(files.recipe, Recipe)
    picks = (
        load(files.given[0], np.ndarray)
        if files.given
        else pick_first_breaks(line, recipe.band, recipe.polarity)
    )
    save(snakemake.output.picks, picks)
    write_first_breaks(snakemake.output.table, picks, line.headers)
