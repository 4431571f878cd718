"""Read and check the user's first breaks."""

from vtiflow._runtime import job, save
from vtiflow.data import Line
from vtiflow.processing.preparation import prepare_first_breaks

with job(snakemake):
    save(snakemake.output.picks, prepare_first_breaks(snakemake.input.picks, Line.open(snakemake.input.line)))
