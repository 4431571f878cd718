"""Make the CRS stack and its attribute sections."""

from vtiflow.core._job import job
from vtiflow.core._line import Line
from vtiflow.core._section import Section
from vtiflow.core._store import load, save
from vtiflow.core._velocities import TimeVelocities
from vtiflow.io._segy_out import write_section
from vtiflow.stages.time_processing._crs import ATTRIBUTES, stack_crs
from vtiflow.stages.time_processing._settings_multiples import CrsSettings

with job(snakemake):
    line, velocities = Line.open(snakemake.input.line), load(snakemake.input.velocities, TimeVelocities)
    crs = stack_crs(
        line, load(snakemake.input.nmo, Section), velocities, CrsSettings(**snakemake.params.settings)
    )
    save(snakemake.output.crs, crs)
    write_section(snakemake.output.segy, crs.stack, line.survey, "CRS stack")
    for name, section in crs.attributes().items():
        write_section(snakemake.output[name], section, line.survey, f"CRS: {ATTRIBUTES[name]}")
