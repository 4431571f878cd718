"""Field, refraction and residual statics, and the first breaks and near-surface model behind them."""

from typing import TYPE_CHECKING

from vtiflow._runtime.exports import on_first_use

if TYPE_CHECKING:
    from vtiflow.processing.statics.first_breaks import pick_first_breaks
    from vtiflow.processing.statics.near_surface import (
        NearSurface,
        analyse_refractions,
        better_statics,
        refraction_statics,
    )
    from vtiflow.processing.statics.residual import ResidualStatics, find_residual_statics
    from vtiflow.processing.statics.tomography import Tomogram, write_near_surface
else:
    __getattr__, __dir__ = on_first_use(__name__, __file__)
