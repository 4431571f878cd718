"""Join the CRS stack's chunks, and deliver it with its attribute sections."""

from vtiflow.core._job import job
from vtiflow.core._store import load, save
from vtiflow.core._survey import Survey
from vtiflow.io._segy_out import write_section
from vtiflow.stages.time_processing._crs import ATTRIBUTES, CrsStack, join_crs

with job(snakemake):
    crs = join_crs(load(path, CrsStack) for path in snakemake.input.chunks)
    survey = load(snakemake.input.survey, Survey)
    save(snakemake.output.crs, crs)
    write_section(snakemake.output.segy, crs.stack, survey, "CRS stack")
    for name, section in crs.attributes().items():
        write_section(snakemake.output[name], section, survey, f"CRS: {ATTRIBUTES[name]}")
