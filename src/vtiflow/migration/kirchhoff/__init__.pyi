from .depth import migrate_depth as migrate_depth
from .focusing import FOCUS_TILE as FOCUS_TILE, focus as focus, smoothing_length as smoothing_length
from .time import migrate_time as migrate_time
