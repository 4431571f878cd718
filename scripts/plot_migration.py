"""Draw the migration chapter."""

from vtiflow.core._job import job
from vtiflow.core._section import Gathers, Section
from vtiflow.core._store import load, save
from vtiflow.report._chapter import Chapter
from vtiflow.report.figures._migration import add_amplitudes, add_diffractions, add_gathers, add_images

with job(snakemake):
    given = snakemake.input
    chapter = Chapter("Depth migration", snakemake.output.figures, snakemake.params.dpi)
    chapter.add_notes(given.notes)
    iso, vti = load(given.psdm_iso, Section), load(given.psdm_vti, Section)
    in_time = (load(given[name], Section) for name in ("pstm", "psdm_iso_in_time", "psdm_vti_in_time"))
    add_images(chapter, iso, vti, *in_time)
    add_gathers(chapter, load(given.gathers_iso, Gathers), load(given.gathers_vti, Gathers))
    add_diffractions(chapter, vti, load(given.filtered, Section), load(given.defocused, Section))
    add_amplitudes(chapter, **load(given.attributes, dict))
    save(snakemake.output.chapter, chapter)
