"""Fit Rüger's HTI coefficient to the user's amplitudes."""

from vtiflow.core._job import job
from vtiflow.core._store import save
from vtiflow.wells._export import write_fractures
from vtiflow.wells._fractures import invert_amplitudes

with job(snakemake):
    locations = invert_amplitudes(snakemake.input.amplitudes)
    save(snakemake.output.locations, locations)
    write_fractures(snakemake.output.table, locations)
