"""Draw the DMO and CRS stacks beside the NMO stack."""

from vtiflow._runtime import job, load_lazily, save
from vtiflow.data import Line, Section
from vtiflow.report import job_chapter
from vtiflow.report.time_figures import draw_attributes, draw_enhanced, draw_stacks

with job(snakemake):
    chapter = job_chapter(snakemake, "DMO and CRS stacks")
    chapter.add_notes(snakemake.input.notes)
    stacks = {}
    if snakemake.input.dmo:
        stacks["DMO"] = load_lazily(snakemake.input.dmo[0], Section).narrowed()
    if snakemake.input.crs:
        crs = load_lazily(snakemake.input.crs[0], dict)
        stacks["CRS"] = crs["stack"].narrowed()
    draw_stacks(chapter, load_lazily(snakemake.input.nmo, Section).narrowed(), stacks)
    if snakemake.input.crs:
        draw_attributes(chapter, crs)
    for path in snakemake.input.enhanced:
        draw_enhanced(chapter, Line.open(snakemake.input.line), Line.open(path))
    save(snakemake.output.chapter, chapter)
