"""A gridded VTI earth, made from arrays or read from SEG-Y."""

from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from vtiflow._api.arguments import files, finite, instance, number
from vtiflow._api.labelled import import_xarray
from vtiflow._api.lines import SeismicLine
from vtiflow._api.sections import QUANTITIES, SeismicSection
from vtiflow._runtime import Array, InputError, PathLike
from vtiflow.data import Axis, Earth, Survey
from vtiflow.io.seismic import ModelFile, open_model, own_survey, place_earth, require_possible
from vtiflow.migration import TITLES

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr


class EarthModel:
    """Vertical P velocity and Thomsen's ε and δ on a regular grid, which starts at the datum.

    Beyond either end of the grid, the edge column continues.

    Args:
        vp0: The vertical P velocity as ``[x, z]``, in m/s.
        dx: The spacing of the columns, in metres.
        dz: The spacing of the samples in a column, in metres.
        epsilon: Thomsen's ε: a number, or an array that broadcasts to the shape of ``vp0``.
        delta: Thomsen's δ, likewise.
        first_x: The distance along the line of the first column, in metres.
        tilt: The angle of the symmetry axis from the vertical in degrees, like ``epsilon``. It is positive
            where the beds deepen along the line. ``vp0`` is then the velocity along that axis.
    """

    def __init__(
        self,
        vp0: ArrayLike,
        *,
        dx: float,
        dz: float,
        epsilon: ArrayLike = 0.0,
        delta: ArrayLike = 0.0,
        first_x: float = 0.0,
        tilt: ArrayLike = 0.0,
    ) -> None:
        shape = finite("vp0", vp0).shape
        if len(shape) != 2 or shape[1] < 2:
            raise InputError(f"vp0 must be an array [x, z] with at least two depths, not of shape {shape}.")
        x = Axis(number("first_x", first_x), number("dx", dx, positive=True), shape[0])
        z = Axis(0, number("dz", dz, positive=True), shape[1])
        given = (("vp0", "Vp0", vp0), ("epsilon", "ε", epsilon), ("delta", "δ", delta))
        speed, *thomsen = (_field(*each, shape) for each in given)
        earth = Earth(x, z, speed, thomsen[0], thomsen[1])
        if (degrees := _field("tilt", "the tilt", tilt, shape)).any():
            earth = replace(earth, tilt=np.radians(degrees))
        self._grid = earth, Survey(x, np.arange(x.size) + 1, x.values, np.zeros(x.size), False, 0.0)

    @property
    def vp0(self) -> SeismicSection:
        """The vertical P velocity, in m/s."""
        return self._sections()["vp0"]

    @property
    def epsilon(self) -> SeismicSection:
        """Thomsen's ε."""
        return self._sections()["epsilon"]

    @property
    def delta(self) -> SeismicSection:
        """Thomsen's δ."""
        return self._sections()["delta"]

    @property
    def tilt(self) -> SeismicSection:
        """The tilt of the symmetry axis, in degrees."""
        return self._sections(with_tilt=True)["tilt_deg"]

    def plot(self) -> Array:
        """Draw the fields on a new figure, one above another, and return their axes."""
        import matplotlib.pyplot as plt

        sections = self._sections()
        axes = plt.subplots(len(sections), figsize=(10, 9), sharex=True, layout="constrained")[1]
        for ax, section in zip(axes, sections.values(), strict=True):
            section.plot(ax).label_outer()
        return np.asarray(axes)

    def to_segy(self, folder: PathLike) -> None:
        """Write ``vp0.sgy``, ``epsilon.sgy`` and ``delta.sgy`` into ``folder``, and any ``tilt_deg.sgy``."""
        for name, section in self._sections().items():
            section.to_segy(Path(folder, f"{name}.sgy"))

    def to_xarray(self) -> "xr.Dataset":
        """Return an ``xarray.Dataset`` of the fields. It needs the ``vtiflow[xarray]`` extra."""
        return import_xarray().Dataset({name: each.to_xarray() for name, each in self._sections().items()})

    def to_pandas(self) -> "pd.DataFrame":
        """Return a ``pandas.DataFrame`` with a row for each cell and a column for each field."""
        import pandas as pd

        return pd.DataFrame({name: each.to_pandas().stack() for name, each in self._sections().items()})

    def _sections(self, with_tilt: bool = False) -> dict[str, SeismicSection]:
        earth, survey = self._grid
        fields = earth.sections()
        if fields.pop("tilt", None) or with_tilt:
            degrees = np.zeros_like(earth.vp0) if earth.tilt is None else np.degrees(earth.tilt)
            fields["tilt_deg"] = replace(fields["vp0"], values=degrees)
        return {
            name: SeismicSection(each, survey, TITLES[name], QUANTITIES[name])
            for name, each in fields.items()
        }

    def _under(self, survey: Survey) -> Earth:
        """The model, with its distances measured along the line that has this survey."""
        earth = self._grid[0]
        if earth.x.size > 1 and (earth.x.end < survey.x.start or earth.x.start > survey.x.end):
            raise InputError(
                f"The earth, from {earth.x.start:g} to {earth.x.end:g} m, does not overlap the line, which "
                f"runs from {survey.x.start:g} to {survey.x.end:g} m. Check first_x and dx."
            )
        return earth.under(survey.ground)


class _EarthFromFiles(EarthModel):
    """It keeps its files' headers, so that it can be placed under any line as ``vtiflow migrate`` would."""

    def __init__(
        self,
        fields: tuple[ModelFile, ModelFile | None, ModelFile | None],
        tilt: ModelFile | None,
        survey: Survey | None,
    ) -> None:
        self._fields, self._tilt, self._survey = fields, tilt, survey

    @cached_property
    def _grid(self) -> tuple[Earth, Survey]:  # type: ignore[override]
        if self._survey is None:
            raise InputError(
                f"{self._fields[0].seismic.name} has no map coordinates, so only a line can give its traces "
                "their spacing. Read it with read_earth(..., line=line)."
            )
        return place_earth(*self._fields, self._survey, self._tilt), self._survey

    def _under(self, survey: Survey) -> Earth:
        is_own = self._survey is not None and survey.easting is self._survey.easting and survey.marine
        return self._grid[0] if is_own else place_earth(*self._fields, survey, self._tilt)


def read_earth(
    vp0: PathLike,
    *,
    epsilon: PathLike | None = None,
    delta: PathLike | None = None,
    line: SeismicLine | None = None,
    tilt: PathLike | None = None,
) -> EarthModel:
    """Read a depth model from SEG-Y files whose sample interval is in millimetres.

    ``migrate`` places the model under its line by CDP number, or else by map coordinates.

    Args:
        vp0: The file of vertical P velocity. Its grid is the model's.
        epsilon: The file of Thomsen's ε, which is zero by default. Another grid is interpolated.
        delta: The file of Thomsen's δ, likewise.
        line: The line along which distances are measured. By default they follow the map coordinates of
            ``vp0``, from zero at its lowest CDP.
        tilt: The file of the symmetry axis' tilt in degrees, like ``epsilon``.

    Returns:
        An ``EarthModel``.
    """

    def opened(name: str, path: PathLike) -> ModelFile:
        return open_model(files(name, [path])[0])

    speed = opened("vp0", vp0)
    fields = (
        speed,
        None if epsilon is None else opened("epsilon", epsilon),
        None if delta is None else opened("delta", delta),
    )
    if line is None:
        survey = own_survey(speed.seismic, speed.unit)
    else:
        survey = instance("line", line, SeismicLine, "read_line")._line.survey
    earth = _EarthFromFiles(fields, None if tilt is None else opened("tilt", tilt), survey)
    if survey is not None:
        _ = earth._grid  # so that a fault in the files shows now
    return earth


def _field(name: str, symbol: str, given: ArrayLike, shape: tuple[int, ...]) -> Array:
    values = finite(name, given)
    require_possible(name, symbol, values)
    try:
        return np.array(np.broadcast_to(values, shape), np.float32, order="C")
    except ValueError:
        raise InputError(
            f"{name} has shape {values.shape}, which does not fit that of vp0, {shape}."
        ) from None
