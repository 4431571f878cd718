"""Migrate a starting model whose η comes from one source alone."""

from vtiflow.core._horizons import Horizons
from vtiflow.core._job import job
from vtiflow.core._line import Line
from vtiflow.core._store import load, save
from vtiflow.core._velocities import TimeVelocities
from vtiflow.io._segy_out import write_section
from vtiflow.report._comparison import migrate_candidate
from vtiflow.stages.anisotropy._estimate import Estimate
from vtiflow.stages.interval_velocity._settings import IntervalVelocitySettings
from vtiflow.stages.migration._settings import ImageSettings
from vtiflow.stages.tomography._setup import Setup

with job(snakemake):
    given, source = snakemake.input, snakemake.params.source
    line = Line.open(given.line)
    candidate = migrate_candidate(
        source,
        line,
        load(given.velocities, TimeVelocities),
        load(given.horizons, Horizons),
        load(given.estimate, Estimate),
        load(given.setup, Setup),
        IntervalVelocitySettings(**snakemake.params.grid),
        ImageSettings(**snakemake.params.imaging),
    )
    save(snakemake.output.candidate, candidate)
    write_section(snakemake.output.image, candidate.image, line.survey, f"PSDM, ETA FROM {source.upper()}")
