"""Draw tomography's convergence, picks, scans and models."""

from vtiflow.core._job import job
from vtiflow.core._store import load, save
from vtiflow.report._chapter import Chapter
from vtiflow.report.figures._tomography import draw_tomography
from vtiflow.stages.tomography._outcome import Outcome

with job(snakemake):
    chapter = Chapter("Tomography", snakemake.output.figures, snakemake.params.dpi)
    chapter.add_notes(snakemake.input.notes)
    draw_tomography(chapter, load(snakemake.input.outcome, Outcome))
    save(snakemake.output.chapter, chapter)
