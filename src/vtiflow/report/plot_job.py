"""The chapter that a plot rule's script fills."""

from typing import Any

from vtiflow._runtime import load
from vtiflow.data import Survey, TimeVelocities
from vtiflow.processing.velocity_analysis import may_be_shear
from vtiflow.report.chapter import Chapter


def job_chapter(snakemake: Any, title: str) -> Chapter:
    """An empty chapter with this ``title``, for the figures and the dpi of a ``snakemake`` job.

    With the input ``survey`` its figures number the CDPs, and with ``stacking`` it knows a shear-wave line.
    """
    chapter, given = Chapter(title, snakemake.output.figures, snakemake.params.dpi), snakemake.input
    if path := given.get("survey"):
        chapter.survey = load(path, Survey)
    if path := given.get("stacking"):
        chapter.shear = may_be_shear(load(path, TimeVelocities).picks)
    return chapter
