"""Draw the DMO and CRS stacks beside the NMO stack."""

from vtiflow.core._job import job
from vtiflow.core._line import Line
from vtiflow.core._section import Section
from vtiflow.core._store import load, save
from vtiflow.report._chapter import Chapter
from vtiflow.report.figures._dip_stacks import draw_crs, draw_dmo, draw_enhanced
from vtiflow.stages.time_processing._crs import CrsStack

with job(snakemake):
    chapter = Chapter("DMO and CRS stacks", snakemake.output.figures, snakemake.params.dpi)
    chapter.add_notes(snakemake.input.notes)
    nmo = load(snakemake.input.nmo, Section)
    for path in snakemake.input.dmo:
        draw_dmo(chapter, nmo, load(path, Section))
    for path in snakemake.input.crs:
        draw_crs(chapter, nmo, load(path, CrsStack))
    for path in snakemake.input.enhanced:
        draw_enhanced(chapter, Line.open(snakemake.input.line), Line.open(path))
    save(snakemake.output.chapter, chapter)
