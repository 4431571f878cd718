"""Deliver a pick file, or a result that another case made."""

from pathlib import Path

from vtiflow._pipeline import deliver_copy
from vtiflow._runtime import job, written_by

with job(snakemake):
    made = snakemake.output
    paths = map(Path, (snakemake.input.source, made.delivered, made.stamp))
    deliver_copy(*paths, written_by(snakemake), snakemake.params.inputs)
