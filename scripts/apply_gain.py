"""Apply the residual statics and the spreading correction."""

from vtiflow.core._job import job
from vtiflow.core._line import Line
from vtiflow.core._store import load
from vtiflow.stages.time_processing._finish import finish_gathers
from vtiflow.stages.time_processing._residual_statics import ResidualStatics
from vtiflow.stages.time_processing._settings_backbone import GainSettings

with job(snakemake):
    statics = load(snakemake.input.statics[0], ResidualStatics).trace if snakemake.input.statics else None
    finish_gathers(
        Line.open(snakemake.input.line),
        statics,
        GainSettings(**snakemake.params.settings),
        snakemake.output.line,
    )
