from .limits import MAX_BINS as MAX_BINS, MAX_GRID_CELLS as MAX_GRID_CELLS, MAX_SAMPLES as MAX_SAMPLES
from .plausible import SLOWEST_SOIL as SLOWEST_SOIL
from .settings import (
    FormatSettings as FormatSettings,
    PickFileSettings as PickFileSettings,
    PositionSettings as PositionSettings,
    Units as Units,
    VelocityFileSettings as VelocityFileSettings,
    WellFileSettings as WellFileSettings,
)
from .units import LENGTH as LENGTH
