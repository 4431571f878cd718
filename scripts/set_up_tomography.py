"""Fix tomography's priors, and make its first, isotropic model."""

from vtiflow.core._diffractors import Diffractors
from vtiflow.core._earth import LayerAnisotropy
from vtiflow.core._horizons import Horizons
from vtiflow.core._job import job
from vtiflow.core._layered import LayeredModel
from vtiflow.core._section import Section
from vtiflow.core._store import load, load_lazily, save
from vtiflow.core._survey import Survey
from vtiflow.stages.tomography._settings import PriorSettings
from vtiflow.stages.tomography._setup import set_up

with job(snakemake):
    given = snakemake.input
    setup, model = set_up(
        load(given.model, LayeredModel),
        load(given.survey, Survey),
        load_lazily(given.pstm, Section),
        load(given.horizons, Horizons),
        load(given.anisotropy, LayerAnisotropy),
        load(given.diffractors, Diffractors),
        load(given.wells, tuple),
        PriorSettings(**snakemake.params.settings),
    )
    save(snakemake.output.setup, setup)
    save(snakemake.output.model, model)
