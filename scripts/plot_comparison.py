"""Draw the two starting models' images side by side."""

from vtiflow.core._job import job
from vtiflow.core._store import load_lazily, save
from vtiflow.report._chapter import Chapter
from vtiflow.report._comparison import Candidate
from vtiflow.report.figures._comparison import draw_comparison

with job(snakemake):
    chapter = Chapter("Reflections against diffractions", snakemake.output.figures, snakemake.params.dpi)
    draw_comparison(
        chapter, {source: load_lazily(path, Candidate) for source, path in snakemake.input.items()}
    )
    save(snakemake.output.chapter, chapter)
