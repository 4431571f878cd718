"""Migrate one stretch of the line through one model."""

from vtiflow._runtime import job, load_lazily, save
from vtiflow.data import Earth, Line
from vtiflow.migration import ImageSettings, image_reflections
from vtiflow.tomography import Outcome

with job(snakemake):
    line, is_final = Line.open(snakemake.input.line), snakemake.wildcards.model == "vti"
    pieces = image_reflections(
        load_lazily(snakemake.input.solved, Outcome).with_its_mute(line) if is_final else line,
        load_lazily(snakemake.input.earth, Earth),
        ImageSettings(**snakemake.params.settings),
        int(snakemake.wildcards.chunk),
        snakemake.params.chunks,
        angles=is_final,
    )
    save(snakemake.output.pieces, pieces)
