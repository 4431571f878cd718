"""The report and tables of a well studied without seismic."""

from pathlib import Path

from vtiflow.core._notes import Notes
from vtiflow.report._chapter import Chapter
from vtiflow.report._page import write_page
from vtiflow.report.figures._rocks import add_log_wavefronts
from vtiflow.report.figures._wells import add_well
from vtiflow.wells._export import write_studies
from vtiflow.wells._study import WellStudy, called


def write_well_report(study: WellStudy, notes: Notes, folder: Path) -> None:
    """Write ``report.html``, ``figures/`` and ``deliverables/``, under the names that a run uses."""
    tables = (folder / "deliverables" / f"well_{name}.csv" for name in ("layers", "trends", "time_depth"))
    write_studies([study], *tables)
    chapter = Chapter("Well velocities and rock physics", str(folder / "figures" / "wells"), notes=notes)
    add_well(chapter, study, {})
    add_log_wavefronts(chapter, study)
    write_page(folder / "report.html", called(study.calibrated.well), [chapter])
