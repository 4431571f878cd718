"""The chapter on wells and rock physics."""

from vtiflow.core._earth import Earth
from vtiflow.core._job import job
from vtiflow.core._section import Section
from vtiflow.core._store import load, load_lazily, save
from vtiflow.report._chapter import Chapter
from vtiflow.report.figures._fractures import add_fractures
from vtiflow.report.figures._rocks import add_model_wavefronts, add_resolution, add_rock_sections
from vtiflow.report.figures._wells import add_well

with job(snakemake):
    given = snakemake.input
    chapter = Chapter("Wells and rock physics", snakemake.output.figures, snakemake.params.dpi)
    chapter.add_notes(given.notes)
    for number, well in enumerate(load(given.wells, tuple), 1):
        add_well(chapter, well.study, well.ties, f"well_{number}")
    add_model_wavefronts(chapter, load_lazily(given.earth, Earth))
    add_resolution(chapter, load(given.resolution, tuple))
    for path in given.sections:
        sections = *load_lazily(path, dict).values(), load_lazily(given.psdm, Section)
        add_rock_sections(chapter, *(section.narrowed() for section in sections))
    for path in given.locations:
        add_fractures(chapter, load(path, tuple))
    save(snakemake.output.chapter, chapter)
