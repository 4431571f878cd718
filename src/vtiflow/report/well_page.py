"""The report and tables of a well studied without seismic."""

from collections.abc import Sequence
from pathlib import Path

from vtiflow._runtime import Notes
from vtiflow.report.chapter import Chapter
from vtiflow.report.depth_figures.rocks import add_log_wavefronts
from vtiflow.report.depth_figures.wells import add_well
from vtiflow.report.html import write_page
from vtiflow.wells import WellStudy, called, write_studies


def write_well_report(study: WellStudy, notes: Notes, folder: Path, inputs: Sequence[Path]) -> None:
    """Write the report of one well's ``study``, with the ``notes`` that it raised, in ``folder``.

    The folder gets ``report.html``, ``figures/`` and ``deliverables/``, under the names that a run uses.
    ``inputs`` are the well's files, which the page names without their folders.
    """
    tables = (folder / "deliverables" / f"well_{name}.csv" for name in ("layers", "trends", "time_depth"))
    write_studies([study], *tables)
    chapter = Chapter("Well velocities and rock physics", str(folder / "figures" / "wells"), notes=notes)
    add_well(chapter, study, {})
    add_log_wavefronts(chapter, study)
    write_page(folder / "report.html", called(study.calibrated.well), [chapter], inputs=inputs)
