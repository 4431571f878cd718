"""The ``fwi`` section of a case."""

from pydantic import Field

from vtiflow._runtime import Settings


class RoundSettings(Settings):
    """What the inversion depends on."""

    rounds: int = Field(6, ge=1, le=100)
    """Number of rounds. Each reaches a higher frequency than the last, and a stopped run resumes after it."""
    steps: int = Field(60, ge=1, le=10000)
    """Number of updates in a round. Each models four shots in every spread's length of the line."""
    max_frequency_hz: float | None = Field(None, gt=0)
    """The top of the last round's band. By default 0.45 times that of the line. Time grows as its cube."""


class FwiSettings(RoundSettings):
    """Full-waveform inversion of a marine line, after tomography."""

    enabled: bool = False
    """Refine the velocities by waveform inversion, and migrate with the result if it passes its checks."""
