"""The ``inputs`` section of a case: the user's files."""

from collections.abc import Callable
from typing import Any

from pydantic import Field, field_validator

from vtiflow.core._settings import Settings


class WellInput(Settings):
    """A vertical well on the line."""

    name: str = "well"
    """What the report calls it."""
    cdp: float
    """The CDP number at which it stands."""
    checkshots: str | None = None
    """A table of depth against time."""
    tops: str | None = None
    """A table of formation names and depths."""
    sonic: str | None = None
    """A LAS file with a sonic log."""

    def located(self, locate: Callable[[str], str]) -> "WellInput":
        files = {key: getattr(self, key) for key in ("checkshots", "tops", "sonic")}
        return self.model_copy(update={key: locate(path) for key, path in files.items() if path})


class Inputs(Settings):
    """The files of one line. A relative path starts at the folder of the config file."""

    seismic: tuple[str, ...] = Field(default=())
    """Prestack SEG-Y or SU: one file, or a list of files that together hold the line."""
    velocities: str | None = None
    """Velocity picks to use in place of automatic ones, in the form of `velocities.csv`."""
    horizons: str | None = None
    """Time horizons to use in place of tracked ones, in the form of `horizons.csv`."""
    wells: tuple[WellInput, ...] = ()
    """Wells on the line."""
    diffraction_picks: str | None = None
    """Diffraction traveltime picks to use in place of automatic ones."""

    @field_validator("seismic", mode="before")
    @classmethod
    def _one_or_several(cls, value: Any) -> Any:
        return (value,) if isinstance(value, str) else value

    def files(self) -> list[str]:
        """Every file named, once."""
        of_wells = [path for well in self.wells for path in (well.checkshots, well.tops, well.sonic)]
        named = [*self.seismic, self.velocities, self.horizons, self.diffraction_picks, *of_wells]
        return [path for path in dict.fromkeys(named) if path]

    def located(self, locate: Callable[[str], str]) -> "Inputs":
        """The same inputs with every path passed through ``locate``."""
        files = {key: getattr(self, key) for key in ("velocities", "horizons", "diffraction_picks")}
        return self.model_copy(
            update={key: locate(path) for key, path in files.items() if path}
            | {"seismic": tuple(map(locate, self.seismic))}
            | {"wells": tuple(well.located(locate) for well in self.wells)}
        )
