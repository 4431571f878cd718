from ._api import (
    EarthModel as EarthModel,
    dix as dix,
    fit_diffraction as fit_diffraction,
    make_line as make_line,
    make_section as make_section,
    migrate as migrate,
    model_shots as model_shots,
    nmo as nmo,
    open_results as open_results,
    read_earth as read_earth,
    read_line as read_line,
    run as run,
    semblance as semblance,
    snakefile as snakefile,
    study_well as study_well,
    tie_well as tie_well,
    traveltimes as traveltimes,
)
from ._runtime import InputError as InputError
from .medium import (
    HtiRock as HtiRock,
    Rock as Rock,
    Stiffness as Stiffness,
    backus_average as backus_average,
    fit_azimuthal_avo as fit_azimuthal_avo,
    fresnel_radius as fresnel_radius,
    gardner_density as gardner_density,
    group_velocity as group_velocity,
    phase_velocity as phase_velocity,
    reflection_hti as reflection_hti,
    reflection_vti as reflection_vti,
    vertical_resolution as vertical_resolution,
    weak_phase_velocity as weak_phase_velocity,
    wyllie_porosity as wyllie_porosity,
)

__version__: str
__all__: list[str]
