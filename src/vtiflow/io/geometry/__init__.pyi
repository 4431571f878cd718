from .metres_or_feet import declared_units as declared_units, length_unit as length_unit
from .positions import Positions as Positions, find_positions as find_positions
from .stations import find as find
from .surveyed_headers import open_sps as open_sps, surveyed as surveyed
