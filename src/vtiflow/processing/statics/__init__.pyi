from .first_breaks import pick_first_breaks as pick_first_breaks
from .near_surface import (
    NearSurface as NearSurface,
    analyse_refractions as analyse_refractions,
)
from .residual import ResidualStatics as ResidualStatics, find_residual_statics as find_residual_statics
from .tomography import Tomogram as Tomogram, write_near_surface as write_near_surface
