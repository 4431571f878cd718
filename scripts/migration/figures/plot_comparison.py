"""Draw the two starting models' images side by side."""

from vtiflow._runtime import job, load_lazily, save
from vtiflow.report import Chapter, ComparedImage
from vtiflow.report.depth_figures import draw_comparison

with job(snakemake):
    chapter = Chapter("Reflections against diffractions", snakemake.output.figures, snakemake.params.dpi)
    draw_comparison(
        chapter, {source: load_lazily(path, ComparedImage) for source, path in snakemake.input.items()}
    )
    save(snakemake.output.chapter, chapter)
