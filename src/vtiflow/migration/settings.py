"""The ``migration`` section of a case."""

from typing import TYPE_CHECKING

from pydantic import Field

from vtiflow._runtime import Settings

if TYPE_CHECKING:
    from vtiflow.data import Survey


class ReachSettings(Settings):
    """What every depth image shares."""

    aperture_m: float | None = Field(None, gt=0)
    """How far from its midpoint a trace is spread. By default, enough for a 35° dip at the base."""
    max_stretch_percent: float | None = Field(None, gt=0)
    """The stack leaves out offsets whose wavelet is stretched by more. By default 30; 50 for a run's final
    Kirchhoff image of even beds; or more where near offsets are noisy. The gathers are never muted."""

    def max_stretch(self, survey: "Survey") -> float:
        """The limit as a share of the wavelet's length, for the line of this ``survey``."""
        return self.max_stretch_percent / 100 if self.max_stretch_percent else survey.max_stretch


class SumSettings(ReachSettings):
    """What the Kirchhoff images share."""

    max_angle_deg: float = Field(60.0, gt=0, le=90)
    """The half angle of the cone below a trace's midpoint over which it is spread."""


class ImageSettings(SumSettings):
    """The reflection images and their gathers."""

    offset_bins: int | None = Field(None, ge=1, le=1000)
    """Traces in each gather. By default the fold, but from 20 to 40. Empty bins are dropped."""
    gather_step_cdps: int | None = Field(None, ge=1)
    """Gathers are delivered this many CDPs apart. By default about 200 gathers, at most 10 CDPs apart."""
    dip_filter: bool = True
    """Fade the dips of the stack on which its offsets do not agree. The gathers are never filtered."""


class RtmSettings(ReachSettings):
    """What the RTM image depends on."""

    rtm_max_frequency_hz: float | None = Field(None, gt=0)
    """The highest frequency in the RTM image. By default the top of the band. Time grows as its cube."""


class MigrationSettings(RtmSettings, ImageSettings):
    """Depth migration with the final models: Kirchhoff, and on request reverse-time migration (RTM)."""

    rtm: bool = False
    """Also image the final anisotropic model by RTM, and deliver `psdm_rtm.sgy`."""
    rtm_jobs: int = Field(8, ge=1, le=10000)
    """Number of jobs that share RTM's shots. A run that is stopped keeps those that had finished."""
