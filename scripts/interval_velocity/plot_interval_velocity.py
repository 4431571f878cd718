"""Draw the first depth model and the coherency scans behind it."""

from vtiflow._runtime import job, load, save
from vtiflow.report import job_chapter
from vtiflow.report.depth_figures import draw_interval_velocity
from vtiflow.velocity_model import LayeredModel, VelocityScans

with job(snakemake):
    given = snakemake.input
    chapter = job_chapter(snakemake, "Interval velocities")
    chapter.add_notes(given.notes)
    draw_interval_velocity(chapter, load(given.model, LayeredModel), load(given.workings, VelocityScans))
    save(snakemake.output.chapter, chapter)
