"""Enhance the gathers by partial CRS stacks."""

from vtiflow.core._job import job
from vtiflow.core._line import Line
from vtiflow.core._store import load, load_lazily
from vtiflow.core._velocities import TimeVelocities
from vtiflow.io._segy_out import write_line
from vtiflow.stages.time_processing._crs_gathers import enhance_gathers
from vtiflow.stages.time_processing._settings_multiples import CrsSettings

with job(snakemake):
    line, velocities = Line.open(snakemake.input.line), load(snakemake.input.velocities, TimeVelocities)
    crs, settings = load_lazily(snakemake.input.crs, dict), CrsSettings(**snakemake.params.settings)
    enhanced = enhance_gathers(line, crs, velocities, settings, snakemake.output.line)
    write_line(snakemake.output.segy, enhanced, "CRS-enhanced gathers")
