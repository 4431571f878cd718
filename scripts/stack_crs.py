"""Search for the CRS operators in one chunk of the line, and stack along them."""

from vtiflow.core._job import job
from vtiflow.core._line import Line
from vtiflow.core._section import Section
from vtiflow.core._store import load, load_lazily, save
from vtiflow.core._velocities import TimeVelocities
from vtiflow.stages.time_processing._crs import stack_crs
from vtiflow.stages.time_processing._settings_multiples import CrsSettings

with job(snakemake):
    crs = stack_crs(
        Line.open(snakemake.input.line),
        load_lazily(snakemake.input.nmo, Section),
        load(snakemake.input.velocities, TimeVelocities),
        CrsSettings(**snakemake.params.settings),
        int(snakemake.wildcards.chunk),
        snakemake.params.chunks,
    )
    save(snakemake.output.crs, crs)
