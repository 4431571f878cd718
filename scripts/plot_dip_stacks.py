"""Draw the DMO and CRS stacks beside the NMO stack."""

from vtiflow.core._job import job
from vtiflow.core._line import Line
from vtiflow.core._section import Section
from vtiflow.core._store import load, save
from vtiflow.report._chapter import Chapter
from vtiflow.report.figures._dip_stacks import draw_attributes, draw_enhanced, draw_stacks
from vtiflow.stages.time_processing._crs import CrsStack

with job(snakemake):
    chapter = Chapter("DMO and CRS stacks", snakemake.output.figures, snakemake.params.dpi)
    chapter.add_notes(snakemake.input.notes)
    stacks = {}
    if snakemake.input.dmo:
        stacks["DMO"] = load(snakemake.input.dmo[0], Section)
    if snakemake.input.crs:
        crs = load(snakemake.input.crs[0], CrsStack)
        stacks["CRS"] = crs.stack
    draw_stacks(chapter, load(snakemake.input.nmo, Section), stacks)
    if snakemake.input.crs:
        draw_attributes(chapter, crs)
    for path in snakemake.input.enhanced:
        draw_enhanced(chapter, Line.open(snakemake.input.line), Line.open(path))
    save(snakemake.output.chapter, chapter)
