"""Fix tomography's priors, and make its first, isotropic model."""

from vtiflow._runtime import job, load, load_lazily, save
from vtiflow.data import Diffractors, Horizons, LayerAnisotropy, Section, Survey
from vtiflow.tomography import PriorSettings, first_progress, set_up
from vtiflow.velocity_model import LayeredModel

with job(snakemake):
    given = snakemake.input
    setup = set_up(
        load(given.model, LayeredModel),
        load(given.survey, Survey),
        load_lazily(given.pstm, Section),
        load(given.horizons, Horizons),
        load(given.anisotropy, LayerAnisotropy),
        load(given.diffractors, Diffractors),
        load(given.wells, tuple),
        PriorSettings(**snakemake.params.settings),
        snakemake.params.given,
    )
    save(snakemake.output.setup, setup)
    save(snakemake.output.progress, first_progress(setup))
