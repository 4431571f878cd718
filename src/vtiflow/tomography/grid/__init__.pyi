from .error_maps import ErrorMaps as ErrorMaps
from .rounds import Round as Round, pick_round as pick_round, update_grid as update_grid
from .start import first_grid as first_grid, given_iteration as given_iteration
