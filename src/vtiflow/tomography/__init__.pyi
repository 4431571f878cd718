from .appraisal import LayerEstimate as LayerEstimate
from .check import (
    checked_outcome as checked_outcome,
    explain_choice as explain_choice,
    model_depth_error as model_depth_error,
)
from .epsilon_gather import EpsilonGather as EpsilonGather
from .far_offsets import far_offset_moveout as far_offset_moveout, moveout_by_horizon as moveout_by_horizon
from .iteration import (
    Iteration as Iteration,
    measure_misfit as measure_misfit,
    setting_of as setting_of,
    update_model as update_model,
)
from .loop import (
    finished as finished,
    flattest as flattest,
    grid_to_try as grid_to_try,
    grid_updates as grid_updates,
    is_flatter as is_flatter,
)
from .outcome import Outcome as Outcome, final_models as final_models
from .picking import ResidualMoveout as ResidualMoveout, pick_moveout as pick_moveout
from .settings import PriorSettings as PriorSettings, TomographySettings as TomographySettings
from .setup import Setup as Setup, set_up as set_up
from .vti_start import first_vti_model as first_vti_model
