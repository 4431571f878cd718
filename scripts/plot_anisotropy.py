"""The anisotropy stage's chapter."""

from vtiflow.core._diffractors import Diffractors
from vtiflow.core._job import job
from vtiflow.core._store import load, save
from vtiflow.report._chapter import Chapter
from vtiflow.report.figures._anisotropy import add_anisotropy
from vtiflow.stages.anisotropy._estimate import Estimate

with job(snakemake):
    chapter = Chapter("Anisotropy", snakemake.output.figures, snakemake.params.dpi)
    chapter.add_notes(snakemake.input.notes)
    estimate = load(snakemake.input.estimate, Estimate)
    add_anisotropy(chapter, estimate, load(snakemake.input.diffractors, Diffractors))
    save(snakemake.output.chapter, chapter)
