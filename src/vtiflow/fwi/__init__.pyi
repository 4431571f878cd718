from .judgement import Judgement as Judgement, judge_update as judge_update
from .rounds import (
    Inversion as Inversion,
    invert_stretches as invert_stretches,
    start_inversion as start_inversion,
    updated as updated,
)
from .settings import FwiSettings as FwiSettings, RoundSettings as RoundSettings
from .well_tie import moved_horizons as moved_horizons, tied_again as tied_again
