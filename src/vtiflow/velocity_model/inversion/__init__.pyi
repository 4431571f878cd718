from .bedding import normal_to_bedding as normal_to_bedding, steep_dip as steep_dip
from .errors import error_samples as error_samples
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
from .prior import FIXED as FIXED, Prior as Prior, compacting as compacting
from .problem import Problem as Problem, WeightedPicks as WeightedPicks, weigh_picks as weigh_picks
from .reflections import ReflectionPicks as ReflectionPicks, fit_reflections as fit_reflections
from .scatterers import locate_diffractors as locate_diffractors
from .solver import drilled_layers as drilled_layers, solve as solve, times_in_wells as times_in_wells
from .well_priors import gradient_prior as gradient_prior
from .well_tie import Ties as Ties, well_ties as well_ties
