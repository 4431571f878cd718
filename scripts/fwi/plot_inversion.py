"""Draw the chapter on waveform inversion."""

from vtiflow._runtime import job, load, save
from vtiflow.data import Earth
from vtiflow.fwi import Inversion
from vtiflow.report import job_chapter
from vtiflow.report.depth_figures import draw_waveforms

with job(snakemake):
    given = snakemake.input
    chapter = job_chapter(snakemake, "Waveform inversion")
    chapter.add_notes(given.notes)
    for found in load(given.judgement, tuple):
        earths = load(given.start, Earth), load(given.inversion, Inversion).earth
        draw_waveforms(chapter, found, *(earth.sections()["vp0"].narrowed() for earth in earths))
    save(snakemake.output.chapter, chapter)
