"""Draw the RTM image beside the Kirchhoff image."""

from vtiflow._runtime import job, load_lazily, save
from vtiflow.data import Section
from vtiflow.report import job_chapter
from vtiflow.report.depth_figures import add_rtm

with job(snakemake):
    given = snakemake.input
    chapter = job_chapter(snakemake, "Reverse-time migration")
    chapter.add_notes(given.notes)
    add_rtm(chapter, *(load_lazily(path, Section).narrowed() for path in (given.kirchhoff, given.image)))
    save(snakemake.output.chapter, chapter)
