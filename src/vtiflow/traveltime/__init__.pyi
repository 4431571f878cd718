from .point_diffractor import FEWEST_PICKS as FEWEST_PICKS, PointFit as PointFit, fit_point as fit_point
from .tables import Traveltimes as Traveltimes
