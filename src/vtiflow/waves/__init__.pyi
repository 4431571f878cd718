from .history import History as History
from .medium import Medium as Medium, clear_of_sources as clear_of_sources, fade_in as fade_in
from .operators import CELLS_A_WAVELENGTH as CELLS_A_WAVELENGTH
from .propagator import RIM as RIM, Points as Points, Propagator as Propagator, sinc_weights as sinc_weights
from .strips import halfway as halfway, in_strips as in_strips, unfolded as unfolded
from .time_steps import (
    check_band_top as check_band_top,
    injected_signal as injected_signal,
    record_transform as record_transform,
    snapshot_interval as snapshot_interval,
    stepped_frequency as stepped_frequency,
    true_frequency as true_frequency,
)
