"""Interval η from diffractions and reflection moveout, and δ from wells."""

from vtiflow.core._diffractors import Diffractors
from vtiflow.core._horizons import Horizons
from vtiflow.core._job import job
from vtiflow.core._store import load, save
from vtiflow.core._survey import Survey
from vtiflow.core._velocities import TimeVelocities
from vtiflow.stages.anisotropy._estimate import estimate_anisotropy
from vtiflow.stages.anisotropy._settings import AnisotropySettings

with job(snakemake):
    estimate = estimate_anisotropy(
        load(snakemake.input.diffractors, Diffractors),
        load(snakemake.input.velocities, TimeVelocities),
        load(snakemake.input.horizons, Horizons),
        load(snakemake.input.wells, tuple),
        load(snakemake.input.survey, Survey),
        AnisotropySettings(**snakemake.params.settings),
    )
    save(snakemake.output.layers, estimate.layers)
    save(snakemake.output.estimate, estimate)
