from .settings import HorizonSettings as HorizonSettings
from .tracking import track_horizons as track_horizons
