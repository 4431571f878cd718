"""Shot records in, a VTI depth image and the earth model behind it out.

The names in ``__all__`` are the public API. Every sub-package is private.
"""

from typing import TYPE_CHECKING

from vtiflow._runtime.exports import on_first_use

if TYPE_CHECKING:
    from vtiflow._api import (
        EarthModel,
        dix,
        fit_diffraction,
        migrate,
        model_shots,
        nmo,
        open_results,
        read_earth,
        read_line,
        run,
        semblance,
        snakefile,
        study_well,
        tie_well,
        traveltimes,
    )
    from vtiflow._runtime import InputError
    from vtiflow.medium import (
        HtiRock,
        Rock,
        Stiffness,
        backus_average,
        fit_azimuthal_avo,
        fresnel_radius,
        gardner_density,
        group_velocity,
        phase_velocity,
        reflection_hti,
        reflection_vti,
        vertical_resolution,
        weak_phase_velocity,
        wyllie_porosity,
    )
else:
    __getattr__, __dir__ = on_first_use(__name__, __file__)

__version__ = "0.1.0"
__all__ = [
    "EarthModel", "HtiRock", "InputError", "Rock", "Stiffness", "__version__", "backus_average", "dix",
    "fit_azimuthal_avo", "fit_diffraction", "fresnel_radius", "gardner_density", "group_velocity", "migrate",
    "model_shots", "nmo", "open_results", "phase_velocity", "read_earth", "read_line", "reflection_hti",
    "reflection_vti", "run", "semblance", "snakefile", "study_well", "tie_well", "traveltimes",
    "vertical_resolution", "weak_phase_velocity", "wyllie_porosity",
]  # fmt: skip
