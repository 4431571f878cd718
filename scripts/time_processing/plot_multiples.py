"""Draw what multiple removal took away."""

from dataclasses import replace

from vtiflow._runtime import job, load, save
from vtiflow.data import Line, TimeVelocities
from vtiflow.report import Chapter
from vtiflow.report.time_figures import draw_multiples

with job(snakemake):
    chapter = Chapter("Multiples", snakemake.output.figures, snakemake.params.dpi)
    chapter.add_notes(snakemake.input.notes)
    clean = Line.open(snakemake.input.line)
    lines = (replace(clean, traces=kept) for kept in load(snakemake.input.excerpts, tuple))
    draw_multiples(chapter, *lines, load(snakemake.input.velocities, TimeVelocities))
    save(snakemake.output.chapter, chapter)
