"""Draw the cleaning, the velocities and the time images."""

from vtiflow._runtime import job, load, load_lazily, save
from vtiflow.data import Line, Section, TimeVelocities
from vtiflow.processing.flow import History
from vtiflow.processing.steps import (
    FirstBreaks,
    FirstVelocities,
    Radon,
    ResidualShifts,
    Srme,
    Statics,
    WaveletCalibration,
)
from vtiflow.report import job_chapter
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
    chapter = job_chapter(snakemake, "Time processing")
    history, clean = History.open(Line.open(files.raw), files.flow), Line.open(files.clean)
    recipe, velocities = history.recipe, load(files.velocities, TimeVelocities)
    elsewhere = (FirstVelocities.name, Srme.name, Radon.name)
    chapter.add_notes(
        [*(notes for name, notes in history.notes.items() if name not in elsewhere), *files.notes]
    )
    draw_cleaning(chapter, history, clean)
    if calibration := recipe.step(WaveletCalibration).found:
        draw_wavelet(chapter, recipe, calibration)
    if (picks := recipe.step(FirstBreaks).times) is not None:
        draw_refractions(chapter, history.raw, picks, recipe.step(Statics).near_surface)
    if statics := recipe.step(ResidualShifts).statics:
        draw_residual_statics(chapter, statics)
    draw_velocity_analysis(chapter, clean, velocities)
    draw_spectra(chapter, clean, velocities)
    stack, image = (load_lazily(path, Section).narrowed() for path in (files.stack, files.image))
    draw_time_images(chapter, velocities, stack, image, *load(files.gathers, tuple))
    save(snakemake.output.chapter, chapter)
