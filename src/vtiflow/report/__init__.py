"""The report's page, its chapters and tables, and summary.json."""

from typing import TYPE_CHECKING

from vtiflow._runtime.exports import on_first_use

if TYPE_CHECKING:
    from vtiflow.report.chapter import Chapter
    from vtiflow.report.comparison import ComparedImage, migrate_candidate
    from vtiflow.report.excerpts import diffraction_excerpt, multiples_excerpts
    from vtiflow.report.run_report import write_report
    from vtiflow.report.settings import ReportSettings
    from vtiflow.report.style import balanced, show_field, show_gather, show_gathers, show_seismic
    from vtiflow.report.summary_file import summary, usage_by_part, write_json
    from vtiflow.report.truth import compare_with_truth
    from vtiflow.report.viewer import Migration
    from vtiflow.report.well_page import write_well_report
else:
    __getattr__, __dir__ = on_first_use(__name__, __file__)
