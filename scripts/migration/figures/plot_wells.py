"""The chapter on wells and rock physics."""

from vtiflow._runtime import job, load, load_lazily, save
from vtiflow.data import Earth, Section
from vtiflow.report import job_chapter
from vtiflow.report.depth_figures import add_model_wavefronts, add_resolution, add_rock_sections, add_well
from vtiflow.report.time_figures import add_fractures

with job(snakemake):
    given = snakemake.input
    chapter = job_chapter(snakemake, "Wells and rock physics")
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
