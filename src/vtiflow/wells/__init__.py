"""What a well says: its time-depth curve, sonic drift, layer velocities and synthetic seismogram."""

from typing import TYPE_CHECKING

from vtiflow._runtime.exports import on_first_use

if TYPE_CHECKING:
    from vtiflow.wells.drift import Drift, calibrate_well
    from vtiflow.wells.export import write_fractures, write_resolution, write_studies
    from vtiflow.wells.fractures import AMBIGUITY, Location, invert_amplitudes
    from vtiflow.wells.gradients import layer_gradients
    from vtiflow.wells.horizon_crossings import crossings
    from vtiflow.wells.line_study import POOR_TIE, TiedWell, depth_ties, study_wells
    from vtiflow.wells.model_rocks import RESOLUTION_PLACES, Resolution, horizon_resolution, rock_sections
    from vtiflow.wells.settings import RockSettings, StudySettings, WellSettings
    from vtiflow.wells.study import COMBINED, STACKING, WellStudy, called, study_well
    from vtiflow.wells.tie import Tie, tie_well
    from vtiflow.wells.time_depth_curve import time_depth, time_to_sea_level, timed_from_floating_datum
else:
    __getattr__, __dir__ = on_first_use(__name__, __file__)
