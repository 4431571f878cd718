"""The ``interval_velocity`` section of a case."""

from vtiflow.core._settings import Settings


class IntervalVelocitySettings(Settings):
    """Settings of the stage."""
