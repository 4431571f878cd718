from .find import (
    Detection as Detection,
    find_diffractors as find_diffractors,
    given_diffractors as given_diffractors,
)
from .reflection_focusing import defocus as defocus, defocus_shot as defocus_shot
from .separation import offset_classes as offset_classes, separate as separate
from .settings import (
    DetectionSettings as DetectionSettings,
    DiffractionSettings as DiffractionSettings,
    SeparationSettings as SeparationSettings,
)
