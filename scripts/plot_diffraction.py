"""The diffraction stage's chapter."""

from vtiflow.core._job import job
from vtiflow.core._line import Line
from vtiflow.core._store import load_lazily, save
from vtiflow.report._chapter import Chapter
from vtiflow.report.figures._diffraction import add_diffraction
from vtiflow.stages.diffraction._find import Detection

with job(snakemake):
    chapter = Chapter("Diffractions", snakemake.output.figures, snakemake.params.dpi)
    chapter.add_notes(snakemake.input.notes)
    lines = (Line.open(snakemake.input[name]) for name in ("line", "wavefield", "defocused"))
    add_diffraction(chapter, *lines, load_lazily(snakemake.input.detection, Detection))
    save(snakemake.output.chapter, chapter)
