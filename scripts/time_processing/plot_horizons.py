"""Draw the horizons on the time image."""

from vtiflow._runtime import job, load, load_lazily, save
from vtiflow.data import Horizons, Section
from vtiflow.report import job_chapter
from vtiflow.report.time_figures import add_horizons

with job(snakemake):
    chapter = job_chapter(snakemake, "Horizons")
    chapter.add_notes(snakemake.input.notes)
    add_horizons(
        chapter,
        load_lazily(snakemake.input.pstm, Section).narrowed(),
        load(snakemake.input.horizons, Horizons),
        load(snakemake.input.picks, tuple),
        load(snakemake.input.wells, tuple),
    )
    save(snakemake.output.chapter, chapter)
