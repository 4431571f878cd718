"""What the results share: an array with named axes, which converts to xarray and pandas."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any

from vtiflow._api.arguments import finite
from vtiflow._runtime import Array, InputError

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr
    from matplotlib.axes import Axes

    from vtiflow.report import View

VERTICAL_NAME = {"time": "time_s", "depth": "depth_m"}


class Labelled(ABC):
    """An array whose axes each have a name that ends in its unit."""

    @abstractmethod
    def _labelled(self) -> tuple[Array, dict[str, Array]]:
        """The array, and the positions along each of its axes, in order."""

    def _more_coordinates(self) -> dict[str, Array]:
        """Further labels along the first axis."""
        return {}

    def to_xarray(self) -> "xr.DataArray":
        """Return an ``xarray.DataArray`` with named coordinates. It needs the ``vtiflow[xarray]`` extra."""
        xarray = import_xarray()
        values, axes = self._labelled()
        more = {name: (next(iter(axes)), each) for name, each in self._more_coordinates().items()}
        return xarray.DataArray(values, axes | more, list(axes))

    def to_pandas(self) -> "pd.DataFrame":
        """Return a ``pandas.DataFrame`` with a row for each trace and a column for each time or depth."""
        import pandas as pd

        values, axes = self._labelled()
        *across, down = (pd.Index(positions, name=name) for name, positions in axes.items())
        index = pd.MultiIndex.from_product(across) if len(across) > 1 else across[0]
        return pd.DataFrame(values.reshape(len(index), len(down)), index, down)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._describe()}>"

    def _describe(self) -> str:
        axes = self._labelled()[1]
        return ", ".join(f"{name} {at[0]:g} to {at[-1]:g} ({len(at)})" for name, at in axes.items())


def import_xarray() -> Any:
    """The xarray module, or else an error that says how to install it."""
    try:
        import xarray
    except ImportError as error:
        raise ImportError(
            "to_xarray() needs xarray. Install it with: pip install 'vtiflow[xarray]'"
        ) from error
    return xarray


def view_of(display: dict[str, Any], cdp: Any, vertical: Any, **more: Any) -> "View":
    """The arguments of a ``plot()``, checked."""
    from vtiflow.report import Display, View

    def span(name: str, given: Any) -> tuple[float, float] | None:
        if given is None:
            return None
        if (ends := finite(name, given)).shape != (2,):
            raise InputError(f"{name} must be a first and a last value, not {given!r}.")
        return ends[0], ends[1]

    for name in display.keys() - vars(Display()).keys():
        raise InputError(f"plot() takes no {name!r}. The display is set by {', '.join(vars(Display()))}.")
    return View(span("cdp", cdp), span("vertical", vertical), Display(**display), **more)


def axes_for(ax: "Axes | None", size: tuple[float, float] = (10.0, 5.0)) -> "Axes":
    """``ax``, or else the axes of a new pyplot figure of ``size`` inches, which a notebook shows."""
    import matplotlib.pyplot as plt

    return plt.subplots(figsize=size, layout="constrained")[1] if ax is None else ax
