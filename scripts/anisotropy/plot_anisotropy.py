"""The anisotropy stage's chapter."""

from vtiflow._runtime import job, load, save
from vtiflow.anisotropy import AnisotropyEstimate
from vtiflow.data import Diffractors
from vtiflow.report import job_chapter
from vtiflow.report.time_figures import add_anisotropy

with job(snakemake):
    chapter = job_chapter(snakemake, "Anisotropy")
    chapter.add_notes(snakemake.input.notes)
    estimate = load(snakemake.input.estimate, AnisotropyEstimate)
    add_anisotropy(chapter, estimate, load(snakemake.input.diffractors, Diffractors))
    save(snakemake.output.chapter, chapter)
