"""Read and check the wells' files."""

from vtiflow.core._job import job
from vtiflow.core._store import load, save
from vtiflow.core._survey import Survey
from vtiflow.io._settings import WellFileSettings
from vtiflow.stages.prepare._side_files import prepare_wells

with job(snakemake):
    survey, horizons = load(snakemake.input.survey, Survey), load(snakemake.input.horizons, tuple)
    settings = WellFileSettings(**snakemake.params.settings)
    save(snakemake.output.wells, prepare_wells(snakemake.params.wells, survey, horizons, settings))
