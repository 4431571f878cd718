"""Predict the sea-surface multiples and subtract them."""

from vtiflow.core._job import job
from vtiflow.core._line import Line
from vtiflow.core._store import load
from vtiflow.core._velocities import TimeVelocities
from vtiflow.stages.time_processing._settings_multiples import SrmeSettings
from vtiflow.stages.time_processing._srme import remove_surface_multiples

with job(snakemake):
    remove_surface_multiples(
        Line.open(snakemake.input.line),
        load(snakemake.input.velocities, TimeVelocities),
        SrmeSettings(**snakemake.params.settings),
        snakemake.output.line,
    )
