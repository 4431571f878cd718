from .appraisal import ErrorMaps as ErrorMaps, LayerEstimate as LayerEstimate
from .check import checked_outcome as checked_outcome, model_depth_error as model_depth_error
from .epsilon_gather import EpsilonGather as EpsilonGather
from .far_offsets import far_offset_moveout as far_offset_moveout, moveout_by_horizon as moveout_by_horizon
from .iteration import Iteration as Iteration, measure_misfit as measure_misfit
from .outcome import Outcome as Outcome, final_models as final_models
from .picking import ResidualMoveout as ResidualMoveout, pick_moveout as pick_moveout
from .recorded import sparse_multiples as sparse_multiples
from .schedule import (
    Progress as Progress,
    Step as Step,
    first_progress as first_progress,
    flattest as flattest,
    pick_step as pick_step,
    start_stage as start_stage,
    update_step as update_step,
)
from .settings import PriorSettings as PriorSettings, TomographySettings as TomographySettings
from .setup import Setup as Setup, set_up as set_up
from .tables import scan_table as scan_table
