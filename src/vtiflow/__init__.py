"""Shot records in, a VTI depth image and the earth model behind it out.

The names in ``__all__`` are the public API. Every sub-package is private.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from vtiflow._api import fit_diffraction, run, study_well, tie_well
    from vtiflow.core._errors import InputError
    from vtiflow.medium._azimuthal import fit_azimuthal_avo
    from vtiflow.medium._reflectivity import reflection_hti, reflection_vti
    from vtiflow.medium._rocks import fresnel_radius, gardner_density, vertical_resolution, wyllie_porosity
    from vtiflow.medium._stiffness import HtiRock, Rock, Stiffness, backus_average
    from vtiflow.medium._thomsen import group_velocity, phase_velocity, weak_phase_velocity

__version__ = "0.1.0"
__all__ = [
    "HtiRock", "InputError", "Rock", "Stiffness", "__version__", "backus_average", "fit_azimuthal_avo",
    "fit_diffraction", "fresnel_radius", "gardner_density", "group_velocity", "phase_velocity",
    "reflection_hti", "reflection_vti", "run", "study_well", "tie_well", "vertical_resolution",
    "weak_phase_velocity", "wyllie_porosity",
]  # fmt: skip

# Every job imports this package, so the modules behind those names load on first use, the lightest first.
_HOMES = (
    "core._errors", "medium._thomsen", "medium._rocks", "medium._stiffness", "medium._reflectivity",
    "medium._azimuthal", "_api",
)  # fmt: skip


def __getattr__(name: str) -> Any:
    for home in _HOMES if name in __all__ else ():
        if hasattr(module := importlib.import_module(f"vtiflow.{home}"), name):
            return getattr(module, name)
    raise AttributeError(f"module 'vtiflow' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
