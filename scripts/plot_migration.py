"""Draw the migration chapter."""

from vtiflow.core._diffractors import Diffractors
from vtiflow.core._earth import Earth
from vtiflow.core._horizons import Horizons
from vtiflow.core._job import job
from vtiflow.core._store import load, save
from vtiflow.core._survey import Survey
from vtiflow.report._chapter import Chapter
from vtiflow.report.figures._migration import (
    add_amplitudes,
    add_diffractions,
    add_gathers,
    add_images,
    add_model,
    add_overlay,
    load_gathers,
    load_section,
)

with job(snakemake):
    given = snakemake.input
    chapter = Chapter("Depth migration", snakemake.output.figures, snakemake.params.dpi)
    chapter.add_notes(given.notes)
    iso, vti = load_section(given.psdm_iso), load_section(given.psdm_vti)
    in_time = (load_section(given[name]) for name in ("pstm", "psdm_iso_in_time", "psdm_vti_in_time"))
    add_images(chapter, iso, vti, *in_time)
    model = load(given.earth, Earth), load(given.horizons, Horizons), load(given.wells, tuple)
    add_model(chapter, vti, *model, load(given.survey, Survey).datum)
    add_gathers(chapter, load_gathers(given.gathers_iso), load_gathers(given.gathers_vti))
    add_diffractions(chapter, filtered := load_section(given.filtered), load_section(given.defocused))
    if len(load(given.diffractors, Diffractors).x):
        add_overlay(chapter, vti, filtered)
    add_amplitudes(chapter, **load(given.attributes, dict))
    save(snakemake.output.chapter, chapter)
