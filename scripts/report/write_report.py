"""Assemble report.html."""

from vtiflow._runtime import job, load, load_lazily
from vtiflow.data import Earth, Gathers, Section, Survey
from vtiflow.quality import verdict
from vtiflow.report import Chapter, Migration, usage_by_part, write_report

with job(snakemake):
    given = snakemake.input
    opening = Chapter(snakemake.params.title, snakemake.output.figures, snakemake.params.dpi)
    opening.add_notes([given.reach])
    migrations = zip(given.images, given.in_time, given.gathers, given.earths, strict=False)
    chapters = [load(path, Chapter) for path in given.chapters]
    write_report(
        snakemake.output.page,
        opening,
        chapters=chapters,
        verdict=verdict([chapter.notes for chapter in chapters], opening.notes, snakemake.params.until),
        inputs=snakemake.params.inputs,
        usage=usage_by_part(snakemake.params.logs),
        survey=load(given.survey[0], Survey) if given.survey else None,
        wells=load(given.wells, tuple),
        pstm=load_lazily(given.pstm[0], Section) if given.pstm else None,
        migrations=[
            Migration(*map(load_lazily, paths, (Section, Section, Gathers, Earth))) for paths in migrations
        ],
        confidence=load_lazily(given.confidence[0], Section) if given.confidence else None,
        rtm=load_lazily(given.rtm[0], Section) if given.rtm else None,
    )
