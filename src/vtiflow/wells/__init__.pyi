from .drift import Drift as Drift, calibrate_well as calibrate_well
from .export import (
    write_fractures as write_fractures,
    write_resolution as write_resolution,
    write_studies as write_studies,
)
from .fractures import AMBIGUITY as AMBIGUITY, Location as Location, invert_amplitudes as invert_amplitudes
from .gradients import layer_gradients as layer_gradients
from .horizon_crossings import crossings as crossings
from .line_study import (
    POOR_TIE as POOR_TIE,
    TiedWell as TiedWell,
    depth_ties as depth_ties,
    study_wells as study_wells,
)
from .model_rocks import (
    RESOLUTION_PLACES as RESOLUTION_PLACES,
    Resolution as Resolution,
    horizon_resolution as horizon_resolution,
    rock_sections as rock_sections,
)
from .settings import (
    RockSettings as RockSettings,
    StudySettings as StudySettings,
    WellSettings as WellSettings,
)
from .study import (
    COMBINED as COMBINED,
    STACKING as STACKING,
    WellStudy as WellStudy,
    called as called,
    study_well as study_well,
)
from .tie import Tie as Tie, tie_well as tie_well
from .time_depth_curve import (
    time_depth as time_depth,
    time_to_sea_level as time_to_sea_level,
    timed_from_floating_datum as timed_from_floating_datum,
)
