"""Settings that say what a file does not."""

from typing import Annotated, Any, Literal

from pydantic import Field, StringConstraints, field_validator

from vtiflow._runtime import Settings

Units = Literal["metres", "feet"]
"""The units of length that a file may be in."""
SampleFormat = Literal[
    "ibm", "ieee", "ieee64", "int8", "int16", "int24", "int32", "int64",
    "uint8", "uint16", "uint24", "uint32", "uint64",
]  # fmt: skip
MovableField = Literal[
    "record", "channel", "cdp", "trace_code", "offset", "receiver_elevation", "source_elevation",
    "source_depth", "water_depth", "elevation_scalar", "coordinate_scalar", "source_x", "source_y",
    "receiver_x", "receiver_y", "uphole_time", "delay", "cdp_x", "cdp_y", "source_point", "receiver_datum",
    "source_datum", "receiver_water_depth", "source_static", "receiver_static", "applied_static", "weighting",
]  # fmt: skip
Place = (
    Annotated[int, Field(ge=0, le=239)] | Annotated[str, StringConstraints(pattern=r"^\d{1,3}:(i2|i4|f4)$")]
)


class UnitSettings(Settings):
    units: Units | None = None
    """The unit of length in the seismic headers. By default, what the file declares."""

    @field_validator("units", mode="before")
    @classmethod
    def _any_spelling(cls, value: Any) -> Any:
        word = value.strip().lower() if isinstance(value, str) else None
        return {"m": "metres", "meters": "metres", "ft": "feet"}.get(word, word) if word else value


class FormatSettings(Settings):
    """How to read the samples and headers of seismic files, where the files do not say or are wrong."""

    sample_format: SampleFormat | None = None
    """How samples are stored, where the file's header is wrong."""
    samples: int | None = Field(None, gt=0, le=200_000)
    """Samples a trace, where the headers lack it."""
    sample_interval_ms: float | None = Field(None, ge=0.005, le=100)
    """The sample interval, where the headers lack it or disagree."""
    delay_ms: float | None = Field(None, ge=-30_000, le=30_000)
    """The time of every trace's first sample, in place of the headers' delays."""
    allow_truncated: bool = False
    """Go on with the whole traces of a file that is cut short."""
    header_bytes: dict[MovableField, Place] = Field(default_factory=dict)
    """Trace header fields that are not in their standard place: the first byte, as in `{cdp: 17}`, or byte
    and type (i2, i4, f4), as in `{offset: "233:f4"}`. 0 ignores a field."""
    coordinate_format: Literal["integer", "ibm", "ieee"] | None = None
    """How coordinates are stored. By default integers, unless their bits and the offsets show floats."""
    trace_codes: tuple[int, ...] = (0, 1, 11, 12, 15)
    """The trace identification codes to keep: by default unknown, seismic, pressure and vertical. Of these,
    unless the list is changed, only one component is kept."""


class PickFileSettings(Settings):
    """Which line to take from a file that holds several."""

    line_name: str | None = Field(None, coerce_numbers_to_str=True)
    """The line to read, where a file of velocities, horizons or P1/90 navigation holds several."""


class StationSettings(UnitSettings, PickFileSettings):
    """How to read SPS, P1/90 and station tables, where they do not say."""


class PositionSettings(StationSettings):
    """How to place sources and receivers, where the headers do not say or are wrong."""

    geometry: Literal["coordinates", "offsets", "end_on", "end_on_far_first", "split"] | None = None
    """What places the traces: their coordinates, their offsets, or a regular layout (end-on with channel 1
    nearest or farthest, or a split spread). By default, coordinates that agree with the offsets."""
    coordinate_scale: float | None = Field(None, gt=0)
    """What stored coordinates are multiplied by, in place of the headers' scalar: 0.01 for centimetres."""
    cmp_spacing_m: float | None = Field(None, ge=0.01, le=1000)
    """The bin size. By default that of the file's CDP numbers, or else half the receiver spacing."""
    shot_spacing_m: float | None = Field(None, ge=-5000, le=5000)
    """For a file without coordinates: the move from one record to the next. It is negative if the shots
    move towards an end-on spread, or towards channel 1 of a split spread. A layout needs none if each
    record has its source's position."""
    receiver_spacing_m: float | None = Field(None, gt=0, le=1000)
    """For a regular layout: the distance between channels."""
    near_offset_m: float | None = Field(None, ge=0, le=20_000)
    """For a regular layout: the distance from the source to the nearest channel."""
    channels: int | None = Field(None, gt=0)
    """For a regular layout in a file without record and channel numbers: seismic traces a shot."""


class VelocityFileSettings(UnitSettings, PickFileSettings):
    """How to read a file of velocity picks, where it does not say."""

    velocity_units: Literal["m/s", "ft/s", "km/s"] | None = None
    """The unit of the velocity file, where it does not say and its values fit more than one."""


class WellFileSettings(Settings):
    """How to read a well's files, where they do not say."""

    well_units: Units | None = None
    """The unit of well depths, where a file does not say."""
    well_depths: Literal["subsea", "measured"] | None = None
    """Whether well depths are below sea level or below the rig's reference, where a file does not say."""
    well_elevation_m: float | None = Field(None, ge=-500, le=6000)
    """The height above sea level of the zero of measured depth. By default, what the well's files say."""
    well_name: str | None = Field(None, coerce_numbers_to_str=True)
    """The well to read from a file that holds several. By default, the name in `inputs.wells`, or else the
    one that the well's other files give."""
    line_azimuth_deg: float | None = Field(None, ge=0, le=360)
    """The direction in which CDP numbers grow, clockwise from north, for placing a deviated well. By default,
    from the line's map coordinates."""
    checkshot_datum_m: float | None = Field(None, ge=-500, le=6000)
    """The height above sea level at which check-shot times start. By default, what the levels show."""
    checkshot_times: Literal["one_way", "two_way"] | None = None
    """What check-shot times are, where the file does not say."""
    sonic_curve: str | None = None
    """The mnemonic of the P-wave sonic, if it is not one of the usual ones. `DT:2` is the second `DT`."""
    sonic_units: Literal["us/ft", "us/m"] | None = None
    """The unit of the sonic, in place of the one in the LAS file."""
