"""Multiple removal: surface-related multiple elimination (SRME) and the parabolic Radon transform."""

from typing import TYPE_CHECKING

from vtiflow._runtime.exports import on_first_use

if TYPE_CHECKING:
    from vtiflow.processing.multiples.outcome import steps_against_multiples
    from vtiflow.processing.multiples.radon import remove_slow_multiples
    from vtiflow.processing.multiples.settings import (
        CrsSettings,
        DipStackSettings,
        DmoSettings,
        MultipleSettings,
        RadonSettings,
        SrmeSettings,
    )
    from vtiflow.processing.multiples.srme import remove_surface_multiples
else:
    __getattr__, __dir__ = on_first_use(__name__, __file__)
