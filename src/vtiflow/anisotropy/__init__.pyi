from .estimate import (
    RESOLVED as RESOLVED,
    AnisotropyEstimate as AnisotropyEstimate,
    DiffractorFit as DiffractorFit,
    estimate_anisotropy as estimate_anisotropy,
)
from .polynomial import anisotropy_class as anisotropy_class
from .settings import AnisotropySettings as AnisotropySettings
from .single import fit_diffraction as fit_diffraction
