"""Draw the confidence and its evidence."""

from vtiflow._runtime import job, load, load_lazily, save
from vtiflow.data import Section
from vtiflow.quality import Evidence
from vtiflow.report import Chapter, balanced
from vtiflow.report.depth_figures import draw_quality

with job(snakemake):
    given = snakemake.input
    chapter = Chapter("Confidence", snakemake.output.figures, snakemake.params.dpi)
    chapter.add_notes(given.notes)
    confidence, image = (load_lazily(path, Section).narrowed() for path in (given.confidence, given.image))
    draw_quality(chapter, load(given.evidence, Evidence), confidence, balanced(image))
    save(snakemake.output.chapter, chapter)
