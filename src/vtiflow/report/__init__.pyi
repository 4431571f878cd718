from .chapter import Chapter as Chapter
from .comparison import ComparedImage as ComparedImage, migrate_candidate as migrate_candidate
from .display import (
    SEMBLANCE_COLOURS as SEMBLANCE_COLOURS,
    Display as Display,
    relative_semblance as relative_semblance,
    show_semblance as show_semblance,
)
from .drawing import write_png as write_png
from .excerpts import diffraction_excerpt as diffraction_excerpt
from .plot_job import job_chapter as job_chapter
from .quantities import QUANTITIES as QUANTITIES
from .run_folder import UNREADABLE as UNREADABLE, RunFolder as RunFolder
from .run_report import write_report as write_report
from .settings import ReportSettings as ReportSettings
from .style import (
    GREY as GREY,
    balanced as balanced,
    doubt_veil as doubt_veil,
    edges as edges,
    shared_clip as shared_clip,
    show_field as show_field,
    show_gather as show_gather,
    show_gathers as show_gathers,
    show_samples as show_samples,
    show_seismic as show_seismic,
)
from .summary_file import (
    plain_json as plain_json,
    summary as summary,
    usage_by_part as usage_by_part,
    write_json as write_json,
)
from .trials import draw_trials as draw_trials
from .truth import compare_with_truth as compare_with_truth
from .viewer import Migration as Migration
from .views import (
    View as View,
    draw_image_gathers as draw_image_gathers,
    draw_record as draw_record,
    draw_section as draw_section,
    heading as heading,
    windowed as windowed,
    within as within,
)
from .well_page import write_well_report as write_well_report
