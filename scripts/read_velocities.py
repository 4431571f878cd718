"""Read and check the user's velocity picks."""

from vtiflow.core._job import job
from vtiflow.core._store import load, save
from vtiflow.core._survey import Survey
from vtiflow.io._settings import VelocityFileSettings
from vtiflow.stages.prepare._side_files import prepare_velocities

with job(snakemake):
    survey, settings = load(snakemake.input.survey, Survey), VelocityFileSettings(**snakemake.params.settings)
    save(snakemake.output.picks, prepare_velocities(snakemake.input.velocities, survey, settings))
