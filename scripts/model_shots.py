"""Model one share of a synthetic line's shots."""

from vtiflow.core._job import job
from vtiflow.synthetic._settings import ShotSettings
from vtiflow.synthetic._shots import model_shots

with job(snakemake):
    model_shots(
        ShotSettings(**snakemake.params.settings), int(snakemake.wildcards.chunk), snakemake.output.line
    )
