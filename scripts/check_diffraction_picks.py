"""Check the user's diffraction picks before any long job starts."""

from vtiflow.core._job import job
from vtiflow.io._diffraction_picks import read_diffraction_picks

with job(snakemake):
    read_diffraction_picks(snakemake.input.picks)
