from .bedding import normal_to_bedding as normal_to_bedding, steep_dip as steep_dip
from .errors import error_scale as error_scale, standard_errors as standard_errors
from .grid_solver import (
    error_samples as error_samples,
    grid_cost as grid_cost,
    solve_grid as solve_grid,
    weigh_locally as weigh_locally,
)
from .horizon_scan import (
    HorizonScan as HorizonScan,
    flattened_gathers as flattened_gathers,
    scan_horizon as scan_horizon,
)
from .interfaces import (
    MOVE_SMOOTHING as MOVE_SMOOTHING,
    NormalRays as NormalRays,
    demigrate_interfaces as demigrate_interfaces,
    place_interfaces as place_interfaces,
    robust_smooth as robust_smooth,
)
from .prior import FIXED as FIXED, Prior as Prior, columns_of as columns_of
from .reflections import ReflectionPicks as ReflectionPicks, fit_reflections as fit_reflections
from .scatterers import locate_diffractors as locate_diffractors
from .solver import (
    Problem as Problem,
    WeightedPicks as WeightedPicks,
    solve as solve,
    weigh_picks as weigh_picks,
)
from .well_priors import gradient_prior as gradient_prior
from .well_tie import (
    Ties as Ties,
    deltas_at_wells as deltas_at_wells,
    tied_to_wells as tied_to_wells,
    well_ties as well_ties,
)
