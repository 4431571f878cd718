"""Draw the cleaning, the velocities and the time images."""

import numpy as np

from vtiflow.core._job import job
from vtiflow.core._line import Line
from vtiflow.core._section import Section
from vtiflow.core._store import load, load_lazily, save
from vtiflow.core._velocities import TimeVelocities
from vtiflow.report._chapter import Chapter
from vtiflow.report.figures._cleaning import draw_cleaning, draw_refractions, draw_residual_statics
from vtiflow.report.figures._time_processing import draw_spectra, draw_time_images, draw_velocity_analysis
from vtiflow.stages.time_processing._recipe import Recipe
from vtiflow.stages.time_processing._residual_statics import ResidualStatics

with job(snakemake):
    files = snakemake.input
    chapter = Chapter("Time processing", snakemake.output.figures, snakemake.params.dpi)
    chapter.add_notes(files.notes)
    raw, clean, velocities = (
        Line.open(files.raw),
        Line.open(files.clean),
        load(files.velocities, TimeVelocities),
    )
    draw_cleaning(chapter, raw, load(files.recipe, Recipe), clean)
    if files.refractions:
        picks, model = files.refractions
        draw_refractions(chapter, raw, load(picks, np.ndarray), *load(model, tuple))
    if files.statics:
        draw_residual_statics(
            chapter, Line.open(files.before_statics), load(files.statics[0], ResidualStatics), clean
        )
    draw_velocity_analysis(chapter, clean, velocities)
    draw_spectra(chapter, clean, velocities)
    stack, image = (load_lazily(path, Section).narrowed() for path in (files.stack, files.image))
    draw_time_images(chapter, velocities, stack, image, *load(files.gathers, tuple))
    save(snakemake.output.chapter, chapter)
