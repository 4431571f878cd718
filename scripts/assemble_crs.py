"""Join the CRS stack's chunks, and deliver it with its attribute sections."""

from vtiflow.core._job import job
from vtiflow.core._pieces import assemble
from vtiflow.core._store import load, load_lazily, save
from vtiflow.core._survey import Survey
from vtiflow.io._segy_out import write_section
from vtiflow.stages.time_processing._crs import ATTRIBUTES

with job(snakemake):
    crs = assemble(load_lazily(path, dict) for path in snakemake.input.chunks)
    survey = load(snakemake.input.survey, Survey)
    save(snakemake.output.crs, crs)
    write_section(snakemake.output.segy, crs["stack"], survey, "CRS stack")
    for name, title in ATTRIBUTES.items():
        write_section(snakemake.output[name], crs[name], survey, f"CRS: {title}")
