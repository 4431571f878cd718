"""Decide which parts of the workflow the line can support."""

from vtiflow.config._reach import parts_in_reach
from vtiflow.core._job import job
from vtiflow.core._line import Line
from vtiflow.core._store import save

with job(snakemake):
    save(snakemake.output.parts, parts_in_reach(Line.open(snakemake.input.line)))
