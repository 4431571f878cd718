"""The ``tomography`` section of a case."""

from vtiflow.core._settings import Settings


class TomographySettings(Settings):
    """Settings of the stage."""
