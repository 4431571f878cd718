"""Migrate one stretch of the line through one model."""

from vtiflow.core._earth import Earth
from vtiflow.core._job import job
from vtiflow.core._line import Line
from vtiflow.core._store import load_lazily, save
from vtiflow.stages.migration._reflections import image_reflections
from vtiflow.stages.migration._settings import ImageSettings

with job(snakemake):
    pieces = image_reflections(
        Line.open(snakemake.input.line),
        load_lazily(snakemake.input.earth, Earth),
        ImageSettings(**snakemake.params.settings),
        int(snakemake.wildcards.chunk),
        snakemake.params.chunks,
        angles=snakemake.wildcards.model == "vti",
    )
    save(snakemake.output.pieces, pieces)
