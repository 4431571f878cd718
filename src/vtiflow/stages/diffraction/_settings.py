"""The ``diffraction`` section of a case."""

from vtiflow.core._settings import Settings


class DiffractionSettings(Settings):
    """Settings of the stage."""
