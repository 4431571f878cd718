"""The reflections' band, and the removal of spikes, swell, hum, direct waves and ground roll."""

from typing import TYPE_CHECKING

from vtiflow._runtime.exports import on_first_use

if TYPE_CHECKING:
    from vtiflow.processing.noise.editing import edit_traces, find_bad_traces
    from vtiflow.processing.noise.linear_noise import plan_linear_noise
    from vtiflow.processing.noise.polarity import find_reversed_stations
else:
    __getattr__, __dir__ = on_first_use(__name__, __file__)
