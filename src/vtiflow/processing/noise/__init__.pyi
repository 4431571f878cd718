from .editing import edit_traces as edit_traces, find_bad_traces as find_bad_traces
from .linear_noise import plan_linear_noise as plan_linear_noise
from .polarity import find_reversed_stations as find_reversed_stations
