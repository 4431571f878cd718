"""Draw the migration chapter."""

from vtiflow._runtime import job, load, load_lazily, save
from vtiflow.data import Diffractors, Earth, Gathers, Horizons, Section, Survey
from vtiflow.report import job_chapter
from vtiflow.report.depth_figures import (
    add_amplitudes,
    add_diffractions,
    add_gathers,
    add_images,
    add_model,
    add_overlay,
)

with job(snakemake):
    given = snakemake.input
    chapter = job_chapter(snakemake, "Depth migration")
    chapter.add_notes(given.notes)
    names = "psdm_iso", "psdm_vti", "pstm", "psdm_iso_in_time", "psdm_vti_in_time", "filtered", "defocused"
    iso, vti, *in_time, filtered, defocused = (load_lazily(given[name], Section).narrowed() for name in names)
    add_images(chapter, iso, vti, *in_time)
    model = load_lazily(given.earth, Earth), load(given.horizons, Horizons), load(given.wells, tuple)
    add_model(chapter, vti, *model, load(given.survey, Survey).datum)
    add_gathers(chapter, load_lazily(given.gathers_iso, Gathers), load_lazily(given.gathers_vti, Gathers))
    add_diffractions(chapter, filtered, defocused)
    if len(load(given.diffractors, Diffractors).x):
        add_overlay(chapter, vti, filtered)
    add_amplitudes(chapter, **load_lazily(given.attributes, dict))
    save(snakemake.output.chapter, chapter)
