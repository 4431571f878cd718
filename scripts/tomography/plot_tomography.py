"""Draw tomography's convergence, picks, scans and models."""

from vtiflow._runtime import job, load, save
from vtiflow.report import job_chapter
from vtiflow.report.depth_figures import draw_tomography
from vtiflow.tomography import Outcome

with job(snakemake):
    chapter = job_chapter(snakemake, "Tomography")
    chapter.add_notes(snakemake.input.notes)
    draw_tomography(chapter, load(snakemake.input.outcome, Outcome))
    save(snakemake.output.chapter, chapter)
