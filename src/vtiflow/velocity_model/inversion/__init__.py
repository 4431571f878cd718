"""The least-squares fit of a depth model to reflection times, diffraction times and well depths."""

from typing import TYPE_CHECKING

from vtiflow._runtime.exports import on_first_use

if TYPE_CHECKING:
    from vtiflow.velocity_model.inversion.bedding import normal_to_bedding, steep_dip
    from vtiflow.velocity_model.inversion.errors import error_scale, standard_errors
    from vtiflow.velocity_model.inversion.grid_solver import (
        error_samples,
        grid_cost,
        solve_grid,
        weigh_locally,
    )
    from vtiflow.velocity_model.inversion.horizon_scan import HorizonScan, scan_horizon
    from vtiflow.velocity_model.inversion.interfaces import (
        MOVE_SMOOTHING,
        NormalRays,
        demigrate_interfaces,
        place_interfaces,
        robust_smooth,
    )
    from vtiflow.velocity_model.inversion.prior import FIXED, Prior, columns_of
    from vtiflow.velocity_model.inversion.reflections import ReflectionPicks, fit_reflections
    from vtiflow.velocity_model.inversion.scatterers import locate_diffractors
    from vtiflow.velocity_model.inversion.solver import Problem, WeightedPicks, solve, weigh_picks
    from vtiflow.velocity_model.inversion.well_priors import gradient_prior
    from vtiflow.velocity_model.inversion.well_tie import Ties, deltas_at_wells, tied_to_wells, well_ties
else:
    __getattr__, __dir__ = on_first_use(__name__, __file__)
