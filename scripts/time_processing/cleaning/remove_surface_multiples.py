"""Predict the sea-surface multiples and subtract them."""

from vtiflow._runtime import job, load
from vtiflow.data import Line, TimeVelocities
from vtiflow.processing.multiples import SrmeSettings, remove_surface_multiples

with job(snakemake):
    remove_surface_multiples(
        Line.open(snakemake.input.line),
        load(snakemake.input.velocities, TimeVelocities),
        SrmeSettings(**snakemake.params.settings),
        snakemake.output.line,
    )
