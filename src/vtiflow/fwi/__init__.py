"""Full-waveform inversion (FWI): tomography's velocities, refined until modelled shots match the line's."""

from typing import TYPE_CHECKING

from vtiflow._runtime.exports import on_first_use

if TYPE_CHECKING:
    from vtiflow.fwi.judgement import Judgement, judge_update
    from vtiflow.fwi.rounds import Inversion, invert_stretches, start_inversion, updated
    from vtiflow.fwi.settings import FwiSettings, RoundSettings
    from vtiflow.fwi.well_tie import moved_horizons, tied_again
else:
    __getattr__, __dir__ = on_first_use(__name__, __file__)
