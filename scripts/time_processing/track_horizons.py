"""Snap the given horizons to the time image, or track the main boundaries on it."""

from vtiflow._runtime import job, load, load_lazily, save
from vtiflow.data import Section, Survey, TimeVelocities
from vtiflow.horizons import HorizonSettings, track_horizons
from vtiflow.io.tables import write_horizons

with job(snakemake):
    survey = load(snakemake.input.survey, Survey)
    horizons = track_horizons(
        load_lazily(snakemake.input.pstm, Section),
        load(snakemake.input.velocities, TimeVelocities),
        survey,
        load(snakemake.input.wells, tuple),
        [picks.on(survey) for picks in load(snakemake.input.picks, tuple)],
        HorizonSettings(**snakemake.params.settings),
    )
    save(snakemake.output.horizons, horizons)
    write_horizons(snakemake.output.table, horizons, survey)
