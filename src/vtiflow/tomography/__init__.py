"""Reflection tomography, after Stork (1992).

Residual moveout (RMO) is picked on depth-migrated common-image gathers (CIGs), and the model is updated to
flatten them: first an isotropic model, then a VTI one, and then a grid if layers do not fit.
"""

from typing import TYPE_CHECKING

from vtiflow._runtime.exports import on_first_use

if TYPE_CHECKING:
    from vtiflow.tomography.appraisal import LayerEstimate
    from vtiflow.tomography.check import checked_outcome, explain_choice
    from vtiflow.tomography.far_offsets import far_offset_moveout, moveout_by_horizon
    from vtiflow.tomography.iteration import Iteration, measure_misfit, setting_of, update_model
    from vtiflow.tomography.loop import finished, flattest, grid_to_try, grid_updates, is_flatter
    from vtiflow.tomography.outcome import Outcome, final_models
    from vtiflow.tomography.picking import ResidualMoveout, pick_moveout
    from vtiflow.tomography.settings import PriorSettings, TomographySettings
    from vtiflow.tomography.setup import Setup, set_up
    from vtiflow.tomography.vti_start import first_vti_model
else:
    __getattr__, __dir__ = on_first_use(__name__, __file__)
