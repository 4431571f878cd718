"""Refuse a setting that is far out of range for this line, before any job spends time on it."""

from pathlib import Path

from vtiflow._pipeline.config import check_against_line
from vtiflow._runtime import job
from vtiflow.data import Line

with job(snakemake):
    check_against_line(snakemake.params.settings, Line.open(snakemake.input.line))
    Path(snakemake.output.stamp).touch()
