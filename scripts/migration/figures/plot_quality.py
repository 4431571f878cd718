"""Draw the errors of depth, the confidence and their evidence."""

from vtiflow._runtime import job, load, load_lazily, save
from vtiflow.data import Section
from vtiflow.quality import DepthErrors, Evidence
from vtiflow.report import balanced, job_chapter
from vtiflow.report.depth_figures import draw_depth_error, draw_quality

with job(snakemake):
    given = snakemake.input
    chapter = job_chapter(snakemake, "Depth error and confidence")
    chapter.add_notes(given.notes)
    confidence, error, image = (
        load_lazily(given[name], Section).narrowed() for name in ("confidence", "error", "image")
    )
    evidence, image = load(given.evidence, Evidence), balanced(image)
    draw_depth_error(chapter, evidence, load(given.causes, DepthErrors), error, image)
    draw_quality(chapter, evidence, confidence, image)
    save(snakemake.output.chapter, chapter)
