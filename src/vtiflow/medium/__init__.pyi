from .azimuthal import AzimuthalFit as AzimuthalFit, fit_azimuthal_avo as fit_azimuthal_avo
from .moveout import (
    effective_parameters as effective_parameters,
    interval_parameters as interval_parameters,
    moveout_time as moveout_time,
)
from .reflectivity import reflection_hti as reflection_hti, reflection_vti as reflection_vti
from .rocks import (
    ETA_BOUNDS as ETA_BOUNDS,
    ROCK_VS_VP as ROCK_VS_VP,
    SEA_WATER as SEA_WATER,
    fresnel_radius as fresnel_radius,
    gardner_density as gardner_density,
    is_sea_water as is_sea_water,
    mudrock_shear_velocity as mudrock_shear_velocity,
    vertical_resolution as vertical_resolution,
    wyllie_porosity as wyllie_porosity,
)
from .stiffness import (
    HtiRock as HtiRock,
    Rock as Rock,
    Stiffness as Stiffness,
    backus_average as backus_average,
)
from .thomsen import (
    Wave as Wave,
    group_velocity as group_velocity,
    phase_velocity as phase_velocity,
    weak_phase_velocity as weak_phase_velocity,
)
