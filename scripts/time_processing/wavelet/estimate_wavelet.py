"""Estimate the wavelet and the ghosts, and plan their removal."""

import numpy as np

from vtiflow._runtime import job, load, save
from vtiflow.data import Line
from vtiflow.processing import Curve, Recipe
from vtiflow.processing.wavelet import WaveletSettings, plan_designature

with job(snakemake):
    given, params = snakemake.input, snakemake.params
    signature = Curve(*load(given.signature[0], tuple)) if given.signature else None
    line, recipe = Line.open(given.line), load(given.recipe, Recipe)
    picks = load(given.picks[0], np.ndarray) if given.picks else None
    settings = WaveletSettings(**params.settings)
    save(snakemake.output.recipe, plan_designature(line, recipe, settings, signature, picks))
