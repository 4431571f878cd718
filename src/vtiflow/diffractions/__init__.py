"""Diffractions: their separation from reflections, and the times of each diffractor."""

from typing import TYPE_CHECKING

from vtiflow._runtime.exports import on_first_use

if TYPE_CHECKING:
    from vtiflow.diffractions.find import Detection, find_diffractors, given_diffractors
    from vtiflow.diffractions.reflection_focusing import defocus, defocus_shot
    from vtiflow.diffractions.separation import offset_classes, separate
    from vtiflow.diffractions.settings import DetectionSettings, DiffractionSettings, SeparationSettings
else:
    __getattr__, __dir__ = on_first_use(__name__, __file__)
