"""The ``time_processing`` section of a case."""

from vtiflow.core._settings import Settings


class TimeProcessingSettings(Settings):
    """Settings of the stage."""
