"""Add up the jobs' time and memory."""

from vtiflow.core._job import job
from vtiflow.report._summary import usage_by_part, write_json

with job(snakemake):
    write_json(snakemake.output.usage, usage_by_part(snakemake.params.logs))
