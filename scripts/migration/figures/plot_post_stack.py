"""Draw a stack's depth image, and the velocities that made it."""

from vtiflow._runtime import job, load_lazily, save
from vtiflow.data import Earth, Section
from vtiflow.report import job_chapter
from vtiflow.report.depth_figures import add_post_stack

with job(snakemake):
    given = snakemake.input
    chapter = job_chapter(snakemake, "Post-stack depth migration")
    chapter.add_notes(given.notes)
    vp = load_lazily(given.earth, Earth).sections()["vp0"]
    add_post_stack(chapter, load_lazily(given.image, Section).narrowed(), vp.narrowed())
    save(snakemake.output.chapter, chapter)
