"""Draw the two starting models' images side by side."""

from vtiflow._runtime import job, load_lazily, save
from vtiflow.report import ComparedImage, job_chapter
from vtiflow.report.depth_figures import draw_comparison

with job(snakemake):
    chapter = job_chapter(snakemake, "Reflections against diffractions")
    draw_comparison(
        chapter,
        {
            source: load_lazily(snakemake.input[source], ComparedImage)
            for source in ("reflections", "diffractions")
        },
    )
    save(snakemake.output.chapter, chapter)
