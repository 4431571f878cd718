"""Sections and image gathers as the public functions return them."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from vtiflow._api.arguments import samples, vectors
from vtiflow._api.labelled import VERTICAL_NAME, Labelled, axes_for, view_of
from vtiflow._runtime import Array, PathLike
from vtiflow.data import Gathers, Section, Survey
from vtiflow.io.seismic import write_gathers, write_section
from vtiflow.report import QUANTITIES as QUANTITIES

if TYPE_CHECKING:
    from matplotlib.axes import Axes

CHANGED = "samples replaced in Python"
"""What the text header says of a caller's own samples."""


class _AlongTheLine(Labelled):
    def __init__(self, image: Section | Gathers, survey: Survey, title: str) -> None:
        self._image: Any = image.columns()
        self._survey, self._title = survey, title

    @property
    def values(self) -> Array:
        """The samples. The first axis runs along the line, and the last one down."""
        return np.asarray(self._image.values)

    @property
    def x(self) -> Array:
        """The distance along the line of each column, in metres."""
        return np.asarray(self._image.x.values)

    @property
    def cdp(self) -> Array:
        """The CDP number of each column. It has a fraction where a column lies between two bins."""
        return np.round(self._survey.cdp_at(self.x), 6)

    @property
    def domain(self) -> str:
        """Either ``"time"`` or ``"depth"``."""
        return str(self._image.domain)

    @property
    def vertical(self) -> Array:
        """The two-way time in seconds, or the depth in metres, of each sample below the datum."""
        return np.asarray(self._image.vertical.values)

    def _more_coordinates(self) -> dict[str, Array]:
        return {"cdp": self.cdp}


class SeismicSection(_AlongTheLine):
    """An image, a stack, or a quantity such as velocity, as ``values[x, vertical]``."""

    def __init__(
        self, image: Section, survey: Survey, title: str, quantity: str = "", run: Path | None = None
    ) -> None:
        super().__init__(image, survey, title)
        self._quantity, self._run = quantity, run

    def with_values(self, values: ArrayLike) -> "SeismicSection":
        """Return a section on the same grid and map, with a copy of other ``values`` of the same shape."""
        image = replace(self._image, values=samples("values", values, self.values.shape))
        return SeismicSection(image, self._survey.after(CHANGED), self._title, self._quantity, self._run)

    def _labelled(self) -> tuple[Array, dict[str, Array]]:
        return self.values, {"x_m": self.x, VERTICAL_NAME[self.domain]: self.vertical}

    def plot(
        self,
        ax: "Axes | None" = None,
        *,
        cdp: ArrayLike | None = None,
        vertical: ArrayLike | None = None,
        overlay: str | Sequence[str] = (),
        **display: Any,
    ) -> "Axes":
        """Draw on ``ax`` or a new figure, and return the axes. Amplitudes are grey, with peaks black.

        ``cdp`` and ``vertical`` are each a first and a last value, the latter in seconds or metres. A run's
        section takes an ``overlay`` of "horizons", "wells" and "confidence". ``display`` is any of ``clip``
        (a percentile), ``gain`` ("none", "smooth" or "agc"), ``colours`` (a colour map) and ``wiggles``.
        """
        from vtiflow.report import RunFolder, draw_section, heading

        view = view_of(display, cdp, vertical, overlay=[overlay] if isinstance(overlay, str) else overlay)
        run = RunFolder(self._run, self._survey) if self._run else None
        draw_section(
            ax := axes_for(ax), self._image, self._survey, heading(self._title), self._quantity, view, run
        )
        return ax

    def to_segy(self, path: PathLike) -> None:
        """Write SEG-Y to ``path``, with the headers of a run's deliverables."""
        write_section(path, self._image, self._survey, self._title)


class ImageGathers(_AlongTheLine):
    """Common-image gathers (CIGs), as ``values[x, offset, vertical]``. They are never muted or flattened."""

    def __init__(self, image: Gathers, survey: Survey, title: str, *, by_angle: bool = False) -> None:
        super().__init__(image, survey, title)
        self._by_angle = by_angle

    @property
    def offsets(self) -> Array:
        """The absolute offset of each trace in metres, or in angle gathers its angle in degrees."""
        return np.asarray(self._image.offsets)

    def _labelled(self) -> tuple[Array, dict[str, Array]]:
        across = "angle_deg" if self._by_angle else "offset_m"
        return self.values, {"x_m": self.x, across: self.offsets, VERTICAL_NAME[self.domain]: self.vertical}

    def plot(
        self,
        ax: "Axes | None" = None,
        *,
        cdp: ArrayLike | None = None,
        vertical: ArrayLike | None = None,
        **display: Any,
    ) -> "Axes":
        """Draw the gathers nearest to each ``cdp``, or eight evenly spread ones, and return the axes.

        ``ax``, ``vertical`` and ``display`` are as for a section.
        """
        from vtiflow.report import draw_image_gathers, heading

        view = view_of(display, None, vertical, gathers=() if cdp is None else vectors(cdp=cdp)[0].tolist())
        draw_image_gathers(
            ax := axes_for(ax), self._image, self._survey, heading(self._title), view, self._by_angle
        )
        return ax

    def to_segy(self, path: PathLike) -> None:
        """Write SEG-Y to ``path``, gather after gather, with the headers of a run's deliverables."""
        write_gathers(path, self._image, self._survey, self._title)
