"""The ``prepare`` section of a case."""

import re
from typing import Any, Literal

from pydantic import Field, NonNegativeFloat, field_validator

from vtiflow._runtime import Settings
from vtiflow.io import FormatSettings, PositionSettings, Units, VelocityFileSettings, WellFileSettings


class LimitSettings(Settings):
    """The part of a line that is processed."""

    cdp_range: tuple[int, int] | None = None
    """The first and the last CDP to process, as in `[200, 400]`. By default all."""
    record_range: tuple[int, int] | None = None
    """The first and the last field record to process. By default all."""
    offset_range_m: tuple[NonNegativeFloat, NonNegativeFloat] | None = None
    """The least and the greatest absolute offset to process. By default all."""

    @field_validator("cdp_range", "record_range", "offset_range_m", mode="before")
    @classmethod
    def _two_ends(cls, value: Any) -> Any:
        ends = re.split(r"\s*(?::|,|to|(?<=\d)-)\s*", value.strip()) if isinstance(value, str) else value
        if ends is not None and not (isinstance(ends, list | tuple) and len(ends) == 2):
            raise ValueError("give a first and a last value, as in [200, 400]")
        return ends

    @field_validator("cdp_range", "record_range", "offset_range_m")
    @classmethod
    def _ascending(cls, ends: tuple[float, float] | None) -> tuple[float, float] | None:
        return ends and (min(ends), max(ends))


class LineSettings(LimitSettings, FormatSettings, PositionSettings):
    """How a line's seismic files are read, placed and binned, where their headers do not say."""

    marine: bool | None = None
    """Whether the line was shot at sea. By default, judged from elevations, water depths and the spread."""
    max_bend_deg: float = Field(75.0, gt=0, le=90)
    """How far the line's heading may stray from straight before it is refused as too crooked for 2D."""
    repeated_blows: Literal["keep", "sum", "subtract"] | None = None
    """What becomes of records shot at one place: `subtract` reverses every second one, as for shear waves
    struck from opposite sides. By default they are summed if stations are given, and otherwise kept."""
    record_length_s: float | None = Field(None, gt=0)
    """The time after the shot at which traces are cut. By default they are kept whole."""
    header_statics: Literal["apply", "applied", "ignore"] | None = None
    """`apply` shifts traces by the source and receiver statics of their headers or stations; `applied` says
    that they are on the headers' datum already, `ignore` that they are not. By default bytes 103-104 tell."""
    correlated: bool | None = None
    """Whether vibroseis has been correlated; if not, it is with its pilot trace. By default flags tell."""
    marine_receivers: Literal["towed", "sea_floor"] | None = None
    """Receivers that the headers put on the sea floor stop a run. `towed` says that the headers are wrong;
    `sea_floor` lifts them to sea level by a vertical static, which suits only shallow water."""
    coordinate_system: str | None = Field(None, max_length=200, coerce_numbers_to_str=True)
    """What the text header of delivered SEG-Y calls the map's system: EPSG:32631. By default, the input's."""
    map_units: Units = "metres"
    """The unit of map coordinates in delivered SEG-Y. Depths, elevations and offsets stay in metres."""


class ResamplingSettings(Settings):
    """The sample interval at which a run works."""

    resample: bool = True
    """Resample records that hold nothing above 30% of Nyquist's frequency, which saves time."""


class SideFileSettings(WellFileSettings, VelocityFileSettings):
    """What the velocity, horizon and well files do not say."""


class PrepareSettings(SideFileSettings, ResamplingSettings, LineSettings):
    """Reading and binning. Each setting is needed only where the files lack it or have it wrong."""
