"""The finite-difference propagator of acoustic VTI and TTI waves, which models shots and migrates them."""

from typing import TYPE_CHECKING

from vtiflow._runtime.exports import on_first_use

if TYPE_CHECKING:
    from vtiflow.waves.history import History
    from vtiflow.waves.medium import Medium, clear_of_sources, fade_in
    from vtiflow.waves.operators import CELLS_A_WAVELENGTH
    from vtiflow.waves.propagator import RIM, Points, Propagator, sinc_weights
    from vtiflow.waves.strips import halfway, in_strips, unfolded
    from vtiflow.waves.time_steps import (
        check_band_top,
        injected_signal,
        record_transform,
        snapshot_interval,
        stepped_frequency,
        true_frequency,
    )
else:
    __getattr__, __dir__ = on_first_use(__name__, __file__)
