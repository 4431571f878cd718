"""The ``migration`` section of a case."""

from vtiflow.core._settings import Settings


class MigrationSettings(Settings):
    """Settings of the stage."""
