from .chapter import Chapter as Chapter
from .comparison import ComparedImage as ComparedImage, migrate_candidate as migrate_candidate
from .excerpts import diffraction_excerpt as diffraction_excerpt
from .run_report import write_report as write_report
from .settings import ReportSettings as ReportSettings
from .style import (
    balanced as balanced,
    show_field as show_field,
    show_gather as show_gather,
    show_gathers as show_gathers,
    show_seismic as show_seismic,
)
from .summary_file import summary as summary, usage_by_part as usage_by_part, write_json as write_json
from .truth import compare_with_truth as compare_with_truth
from .viewer import Migration as Migration
from .well_page import write_well_report as write_well_report
