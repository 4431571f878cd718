"""The ``anisotropy`` section of a case."""

from vtiflow.core._settings import Settings


class AnisotropySettings(Settings):
    """Settings of the stage."""
