"""The physics of one rock: Thomsen's parameters, velocities, moveout and reflection coefficients."""

from typing import TYPE_CHECKING

from vtiflow._runtime.exports import on_first_use

if TYPE_CHECKING:
    from vtiflow.medium.azimuthal import AzimuthalFit, fit_azimuthal_avo
    from vtiflow.medium.moveout import effective_parameters, interval_parameters, moveout_time
    from vtiflow.medium.reflectivity import reflection_hti, reflection_vti
    from vtiflow.medium.rocks import (
        ETA_BOUNDS,
        ROCK_VS_VP,
        SEA_WATER,
        fresnel_radius,
        gardner_density,
        is_sea_water,
        mudrock_shear_velocity,
        vertical_resolution,
        wyllie_porosity,
    )
    from vtiflow.medium.stiffness import HtiRock, Rock, Stiffness, backus_average
    from vtiflow.medium.thomsen import Wave, group_velocity, phase_velocity, weak_phase_velocity
else:
    __getattr__, __dir__ = on_first_use(__name__, __file__)
