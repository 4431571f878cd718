"""Draw what multiple removal took away."""

from dataclasses import replace

from vtiflow._runtime import job, save
from vtiflow.data import Line
from vtiflow.processing.flow import History
from vtiflow.processing.steps import FirstVelocities, Radon, Srme
from vtiflow.report import job_chapter
from vtiflow.report.time_figures import draw_multiples

with job(snakemake):
    chapter = job_chapter(snakemake, "Multiples")
    history = History.open(Line.open(snakemake.input.raw), snakemake.input.flow)
    chapter.add_notes([history.notes[Srme.name], history.notes[Radon.name]])
    lines = [history.after(Radon.name)]
    for step in (Radon, Srme):
        before = history.recipe.step(step).before
        lines.insert(0, replace(lines[0], traces=before) if before else lines[0])
    if velocities := history.recipe.step(FirstVelocities).field:
        draw_multiples(chapter, *lines, velocities)
    save(snakemake.output.chapter, chapter)
