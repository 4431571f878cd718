"""Draw the line's geometry, fold and a raw record."""

from vtiflow.core._job import job
from vtiflow.core._line import Line
from vtiflow.core._store import save
from vtiflow.report._chapter import Chapter
from vtiflow.report.figures._prepare import draw_prepare

with job(snakemake):
    chapter = Chapter("Input and geometry", snakemake.output.figures, snakemake.params.dpi)
    chapter.add_notes(snakemake.input.notes)
    draw_prepare(chapter, Line.open(snakemake.input.line))
    save(snakemake.output.chapter, chapter)
