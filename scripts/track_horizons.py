"""Snap the given horizons to the time image, or track the main boundaries on it."""

from vtiflow.core._job import job
from vtiflow.core._section import Section
from vtiflow.core._store import load, load_lazily, save
from vtiflow.core._survey import Survey
from vtiflow.core._velocities import TimeVelocities
from vtiflow.io._picks import write_horizons
from vtiflow.stages.time_processing._horizons import track_horizons
from vtiflow.stages.time_processing._settings_horizons import HorizonSettings

with job(snakemake):
    survey = load(snakemake.input.survey, Survey)
    horizons = track_horizons(
        load_lazily(snakemake.input.pstm, Section),
        load(snakemake.input.velocities, TimeVelocities),
        survey,
        load(snakemake.input.wells, tuple),
        load(snakemake.input.picks, tuple),
        HorizonSettings(**snakemake.params.settings),
    )
    save(snakemake.output.horizons, horizons)
    write_horizons(snakemake.output.table, horizons, survey)
