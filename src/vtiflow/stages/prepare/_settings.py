"""The ``prepare`` section of a case."""

from vtiflow.core._settings import Settings


class PrepareSettings(Settings):
    """Settings of the stage."""
