"""The ``synthetic`` section of a case."""

from typing import Literal, Self

from pydantic import Field, model_validator

from vtiflow._runtime import Settings


class ShotSettings(Settings):
    """What is modelled."""

    earth: Literal["demo", "channel", "dipping", "isotropic", "graben", "shallow", "tiny", "long"] = "demo"
    """The earth and its survey. `tiny` and `long` are modelled by rays, the rest by finite differences."""
    shots: int | None = Field(None, ge=1)
    """Number of shots, 50 m apart; by default the earth's own."""
    sea_surface: bool = False
    """Model the sea surface, and so its ghosts and multiples. Finite differences only."""
    raw: bool = False
    """Record as a boat does: a causal air gun, the sea surface and its ghosts, by the next five settings."""
    gun_depth_m: float = Field(7, ge=1, le=30)
    """Tow depth of the gun."""
    streamer_depth_m: float = Field(9, ge=1, le=30)
    """Tow depth of the streamer."""
    bubble_period_ms: float = Field(125, ge=0, le=400)
    """Period of the gun's bubble; 0 for none."""
    reverse_polarity: bool = False
    """Record a rise in pressure as a negative number."""
    q: float | None = Field(None, ge=20, le=5000)
    """Quality factor of the rock. Unset: no attenuation."""
    jobs: int = Field(2, ge=1, le=1000)
    """Number of jobs that share the shots."""

    @model_validator(mode="after")
    def _raw_settings_need_raw(self) -> Self:
        for name in ("gun_depth_m", "streamer_depth_m", "bubble_period_ms", "reverse_polarity", "q"):
            if not self.raw and getattr(self, name) != ShotSettings.model_fields[name].default:
                raise ValueError(f"{name} applies to raw records only: set synthetic.raw=true as well")
        return self


class NoiseSettings(Settings):
    """What is added to the modelled shots."""

    noise: float = Field(0.15, ge=0, le=10)
    """RMS of the random noise, over the RMS of the deeper near-offset reflections. 0 also leaves out swell
    and spikes."""
    seed: int = Field(1, ge=0)
    """Seed of the noise, and of the errors in the well and the picks."""


class SyntheticSettings(ShotSettings, NoiseSettings):
    """A modelled line with a known earth, processed in place of field data."""
