"""Migrate one stretch of the two separated wavefields."""

from vtiflow.core._earth import Earth
from vtiflow.core._job import job
from vtiflow.core._line import Line
from vtiflow.core._section import Section
from vtiflow.core._store import load_lazily, save
from vtiflow.stages.migration._diffractions import image_diffractions
from vtiflow.stages.migration._settings import SumSettings

with job(snakemake):
    pieces = image_diffractions(
        Line.open(snakemake.input.destroyed),
        Line.open(snakemake.input.defocused),
        load_lazily(snakemake.input.earth, Earth),
        load_lazily(snakemake.input.reflections, Section),
        SumSettings(**snakemake.params.settings),
        int(snakemake.wildcards.chunk),
        snakemake.params.chunks,
    )
    save(snakemake.output.pieces, pieces)
