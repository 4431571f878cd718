"""Join the CRS stack's chunks, and deliver it with its attribute sections."""

from vtiflow._runtime import job, load, load_lazily, save
from vtiflow.data import Survey, assemble, for_pictures
from vtiflow.io.seismic import write_section
from vtiflow.processing.crs import ATTRIBUTES

with job(snakemake):
    crs = assemble(load_lazily(path, dict) for path in snakemake.input.chunks)
    survey = load(snakemake.input.survey, Survey).after("CRS stack", snakemake.params.settings)
    save(snakemake.output.crs, crs | {name: for_pictures(crs[name]) for name in ("stack", *ATTRIBUTES)})
    write_section(snakemake.output.segy, crs["stack"], survey, "CRS stack")
    for name, title in ATTRIBUTES.items():
        write_section(snakemake.output[name], crs[name], survey, f"CRS: {title}")
