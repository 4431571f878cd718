"""The ``inputs`` section of a case: the user's files."""

from collections.abc import Callable
from typing import Any, Literal

from pydantic import Field, field_validator

from vtiflow._runtime import Settings

State = Literal["raw", "processed", "nmo_corrected"]
_SIDE_FILES = (
    "velocities",
    "horizons",
    "diffraction_picks",
    "azimuthal_amplitudes",
    "signature",
    "first_breaks",
    "trace_edits",
    "mutes",
    "statics",
    "vp0",
    "epsilon",
    "delta",
    "tilt",
)
_WELL_FILES = ("checkshots", "tops", "sonic", "deviation")


class WellInput(Settings):
    """A well on the line."""

    name: str = Field("well", coerce_numbers_to_str=True)
    """What the report calls it, and the well to read from a file that holds several."""
    cdp: float
    """The CDP number at which its head stands."""
    elevation_m: float | None = Field(None, ge=-500, le=6000)
    """The height above sea level of the zero of measured depth, in place of `prepare.well_elevation_m`."""
    checkshots: str | None = None
    """A table of depth against time."""
    tops: str | None = None
    """A table of formation names and depths."""
    sonic: str | None = None
    """A LAS file with a sonic log."""
    deviation: str | None = None
    """A deviation survey: measured depths with inclinations and azimuths, or with vertical depths."""

    def located(self, locate: Callable[[str], str]) -> "WellInput":
        files = {key: getattr(self, key) for key in _WELL_FILES}
        return self.model_copy(update={key: locate(path) for key, path in files.items() if path})


class Inputs(Settings):
    """The files of one line. A relative path starts at the folder of the config file."""

    seismic: tuple[str, ...] = ()
    """Prestack SEG-Y, SU, SEG-2 or SEG-D: one file, or a list of files that together hold the line."""
    state: State = "raw"
    """`processed` gathers are left as they are. So are `nmo_corrected` ones, once their moveout has been put
    back with `inputs.velocities`."""
    stations: tuple[str, ...] = ()
    """SPS or P1/90 files, or station tables, whose geometry replaces that of the trace headers."""
    velocities: str | None = None
    """Velocity picks to use in place of automatic ones, in the form of `velocities.csv`."""
    horizons: str | None = None
    """Time horizons to use in place of tracked ones, in the form of `horizons.csv`."""
    wells: tuple[WellInput, ...] = ()
    """Wells on the line."""
    diffraction_picks: str | None = None
    """Diffraction traveltime picks to use in place of automatic ones."""
    azimuthal_amplitudes: str | None = None
    """Reflection amplitudes by angle and azimuth, as `vtiflow avoaz` reads them."""
    signature: str | None = None
    """The guns' far-field signature, as `time_ms, amplitude`, to use in place of an estimated wavelet."""
    first_breaks: str | None = None
    """First breaks to use in place of automatic ones, in the form of `first_breaks.csv`."""
    trace_edits: str | None = None
    """Traces to kill, reverse or keep, in the form of `trace_edits.csv`. Others are edited automatically."""
    mutes: str | None = None
    """A top mute, an inside mute or both, in place of automatic ones, in the form of `mutes.csv`."""
    statics: str | None = None
    """The whole statics of any sources and receivers, in the form of `statics.csv`."""
    vp0: str | None = None
    """A starting model's vertical P velocity, as depth SEG-Y from the datum down."""
    epsilon: str | None = None
    """Its Thomsen ε, likewise. By default zero."""
    delta: str | None = None
    """Its Thomsen δ, likewise. By default zero."""
    tilt: str | None = None
    """The tilt of its symmetry axis in degrees, likewise, which tomography then leaves as it is. It is
    positive where the beds deepen toward higher CDPs."""

    @field_validator("seismic", "stations", "wells", mode="before")
    @classmethod
    def _one_or_several(cls, value: Any) -> Any:
        return (value,) if isinstance(value, str | dict) else value

    def files(self) -> list[str]:
        """Every file named, once."""
        of_wells = [getattr(well, key) for well in self.wells for key in _WELL_FILES]
        named = [*self.seismic, *self.stations, *(getattr(self, key) for key in _SIDE_FILES), *of_wells]
        return [path for path in dict.fromkeys(named) if path]

    def located(self, locate: Callable[[str], str]) -> "Inputs":
        """The same inputs with every path passed through ``locate``."""
        files = {key: getattr(self, key) for key in _SIDE_FILES}
        return self.model_copy(
            update={key: locate(path) for key, path in files.items() if path}
            | {"seismic": tuple(map(locate, self.seismic)), "stations": tuple(map(locate, self.stations))}
            | {"wells": tuple(well.located(locate) for well in self.wells)}
        )
