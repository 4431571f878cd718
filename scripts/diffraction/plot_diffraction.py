"""The diffraction stage's chapter."""

from dataclasses import replace

from vtiflow._runtime import SomeRows, job, load, load_lazily, save
from vtiflow.data import Line, TimeVelocities
from vtiflow.diffractions import Detection
from vtiflow.report import job_chapter
from vtiflow.report.time_figures import add_diffraction

with job(snakemake):
    chapter = job_chapter(snakemake, "Diffractions")
    chapter.add_notes(snakemake.input.notes)
    line, velocities = Line.open(snakemake.input.line), load(snakemake.input.velocities, TimeVelocities)
    wavefield = replace(line, traces=load(snakemake.input.excerpt, SomeRows))
    add_diffraction(chapter, line, wavefield, velocities, load_lazily(snakemake.input.detection, Detection))
    save(snakemake.output.chapter, chapter)
