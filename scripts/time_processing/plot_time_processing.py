"""Draw the cleaning, the velocities and the time images."""

from dataclasses import replace

import numpy as np

from vtiflow._runtime import job, load, load_lazily, save
from vtiflow.data import Line, Section, TimeVelocities
from vtiflow.processing import Recipe
from vtiflow.processing.statics import ResidualStatics
from vtiflow.processing.wavelet import Calibration
from vtiflow.report import Chapter
from vtiflow.report.time_figures import (
    draw_cleaning,
    draw_refractions,
    draw_residual_statics,
    draw_spectra,
    draw_time_images,
    draw_velocity_analysis,
    draw_wavelet,
)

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
    draw_wavelet(chapter, load(files.recipe, Recipe), load(files.calibration, Calibration))
    if files.picks:
        model = load(files.near_surface[0], tuple)[0] if files.near_surface else None
        draw_refractions(chapter, raw, load(files.picks[0], np.ndarray), model)
    if files.statics:
        before = replace(clean, traces=load(files.excerpts[0], tuple)[-1])
        draw_residual_statics(chapter, before, load(files.statics[0], ResidualStatics), clean)
    draw_velocity_analysis(chapter, clean, velocities)
    draw_spectra(chapter, clean, velocities)
    stack, image = (load_lazily(path, Section).narrowed() for path in (files.stack, files.image))
    draw_time_images(chapter, velocities, stack, image, *load(files.gathers, tuple))
    save(snakemake.output.chapter, chapter)
