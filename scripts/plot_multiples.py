"""Draw what multiple removal took away."""

from vtiflow.core._job import job
from vtiflow.core._line import Line
from vtiflow.core._store import load, save
from vtiflow.core._velocities import TimeVelocities
from vtiflow.report._chapter import Chapter
from vtiflow.report.figures._multiples import draw_multiples

with job(snakemake):
    chapter = Chapter("Multiples", snakemake.output.figures, snakemake.params.dpi)
    chapter.add_notes(snakemake.input.notes)
    lines = (Line.open(snakemake.input[name]) for name in ("before", "srme", "radon"))
    draw_multiples(chapter, *lines, load(snakemake.input.velocities, TimeVelocities))
    save(snakemake.output.chapter, chapter)
