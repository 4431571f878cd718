"""Draw the first depth model and the coherency scans behind it."""

from vtiflow.core._job import job
from vtiflow.core._layered import LayeredModel
from vtiflow.core._store import load, save
from vtiflow.report._chapter import Chapter
from vtiflow.report.figures._interval_velocity import draw_interval_velocity
from vtiflow.stages.interval_velocity._model import Workings

with job(snakemake):
    given = snakemake.input
    chapter = Chapter("Interval velocities", snakemake.output.figures, snakemake.params.dpi)
    chapter.add_notes(given.notes)
    draw_interval_velocity(chapter, load(given.model, LayeredModel), load(given.workings, Workings))
    save(snakemake.output.chapter, chapter)
