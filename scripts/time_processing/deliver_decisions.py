"""Write what the steps of the flow decided, as tables."""

from pathlib import Path

from vtiflow._runtime import job
from vtiflow.data import Line
from vtiflow.processing.flow import History, write_decisions

with job(snakemake):
    history = History.open(Line.open(snakemake.input.line), snakemake.input.flow)
    write_decisions(history, {Path(path).name: path for path in snakemake.output})
