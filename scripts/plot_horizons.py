"""Draw the horizons on the time image."""

from vtiflow.core._horizons import Horizons
from vtiflow.core._job import job
from vtiflow.core._section import Section
from vtiflow.core._store import load, load_lazily, save
from vtiflow.report._chapter import Chapter
from vtiflow.report.figures._horizons import add_horizons

with job(snakemake):
    chapter = Chapter("Horizons", snakemake.output.figures, snakemake.params.dpi)
    chapter.add_notes(snakemake.input.notes)
    add_horizons(
        chapter,
        load_lazily(snakemake.input.pstm, Section).narrowed(),
        load(snakemake.input.horizons, Horizons),
        load(snakemake.input.picks, tuple),
        load(snakemake.input.wells, tuple),
    )
    save(snakemake.output.chapter, chapter)
