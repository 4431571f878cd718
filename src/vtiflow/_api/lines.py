"""A line of prestack traces, and how it is read."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from vtiflow._api.arguments import checked_settings, files, number, samples
from vtiflow._api.labelled import Labelled, axes_for
from vtiflow._api.sections import CHANGED, SeismicSection
from vtiflow._runtime import Array, InputError, PathLike
from vtiflow.data import Axis, Line, TimeVelocities, VelocityPicks, header_columns
from vtiflow.io.seismic import write_line
from vtiflow.processing.preparation import LineSettings, prepare_line

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_NO_MOVEOUT = 1e12
"""In m/s: a stacking velocity so fast that no trace is moved."""


class SeismicLine(Labelled):
    """Prestack traces, sorted by CDP and then by absolute offset. They wait in a scratch file until used."""

    def __init__(self, line: Line, title: str) -> None:
        self._line, self._title = line, title

    def __len__(self) -> int:
        return len(self._line)

    @property
    def headers(self) -> "pd.DataFrame":
        """A new ``pandas.DataFrame`` with a row for each trace; editing it does not change the line.

        Its columns are ``cdp``, ``shot`` (counted from 1 along the line), ``record`` and ``channel`` (as the
        input numbers them), ``source_x_m``, ``receiver_x_m``
        and ``midpoint_x_m`` (distances along the line), ``offset_m`` (receiver minus source),
        ``source_elevation_m``, ``receiver_elevation_m``, ``source_depth_m`` and ``uphole_time_s``.
        """
        import pandas as pd

        return pd.DataFrame(self._more_coordinates()).rename_axis("trace")

    @property
    def traces(self) -> Array:
        """All the samples as ``[trace, time]``, read into memory each time that they are asked for.

        The array is read-only. Change a ``copy()`` of it, and give that to ``with_traces``.
        """
        traces = np.array(self._line.traces[:])
        traces.flags.writeable = False
        return traces

    def with_traces(self, traces: ArrayLike) -> "SeismicLine":
        """Return a line with the same headers, and a copy of other ``traces`` of the same shape."""
        line = self._line
        values = samples("traces", traces, (len(line), line.time.size))
        return SeismicLine(replace(line, traces=values, survey=line.survey.after(CHANGED)), self._title)

    @property
    def time(self) -> Array:
        """The time of each sample after the shot, in seconds."""
        return self._line.time.values

    def stack(self) -> SeismicSection:
        """Return the mean of each CDP's live samples. Correct the moveout with ``nmo`` first."""
        from vtiflow.processing.velocity_analysis import nmo_stack

        line = self._line
        still = velocity_field(
            line.survey.x[:1], line.time[:1], np.full((1, 1), _NO_MOVEOUT), np.zeros((1, 1))
        )
        return SeismicSection(nmo_stack(line, still).columns(), line.survey, "CMP stack")

    def plot(self, ax: "Axes | None" = None, *, shot: int | None = None, cdp: int | None = None) -> "Axes":
        """Draw one ``shot`` record or one ``cdp`` gather, by default the middle shot, and return the axes."""
        from vtiflow.report import show_gather

        headers = self._line.headers
        if shot is not None and cdp is not None:
            raise InputError("Give either shot or cdp, not both.")
        if cdp is not None:
            title, rows = f"CDP {cdp}", np.flatnonzero(headers.cmp == bin_of(self._line, cdp))
        else:
            last = int(headers.shot.max()) + 1
            shot = (last + 1) // 2 if shot is None else shot
            title, rows = f"Shot {shot}", np.flatnonzero(headers.shot + 1 == number("shot", shot))
        if not len(rows):
            raise InputError(f"{title} has no traces. The line's headers list the shots and CDPs that do.")
        ax = axes_for(ax, (6.0, 6.0))
        show_gather(ax, self._line.traces[rows], headers.offset[rows], self._line.time, title=title)
        return ax

    def to_segy(self, path: PathLike) -> None:
        """Write SEG-Y to ``path``, as shot records in order along the line."""
        write_line(path, self._line, self._title)

    def _labelled(self) -> tuple[Array, dict[str, Array]]:
        return np.array(self._line.traces[:]), {"trace": np.arange(len(self)), "time_s": self.time}

    def _more_coordinates(self) -> dict[str, Array]:
        return header_columns(self._line.headers, self._line.survey)

    def _describe(self) -> str:
        cdp, time = self._line.survey.cdp, self._line.time
        return (
            f"{len(self)} traces of {time.end:g} s at {1000 * time.step:g} ms, CDP {cdp[0]:g} to {cdp[-1]:g}"
        )


def read_line(
    paths: PathLike | Sequence[PathLike], *, stations: PathLike | Sequence[PathLike] = (), **settings: Any
) -> SeismicLine:
    """Read shot records or a stack, check their geometry and bin them, as the first stage of a run does.

    Args:
        paths: One SEG-Y, SU, SEG-2 or SEG-D file, or all the files of the line.
        stations: SPS files or a station table, whose geometry replaces that of the headers.
        settings: Those of a case's ``prepare`` section that concern seismic files, such as
            ``units="feet"`` or ``cmp_spacing_m=12.5``.

    Returns:
        A ``SeismicLine`` of the live traces, in metres and seconds.
    """
    seismic, geometry = files("paths", paths), files("stations", stations)
    chosen = checked_settings(LineSettings, settings)
    return SeismicLine(on_disk(lambda path: prepare_line(seismic, chosen, path, geometry)), "Shot records")


def on_disk(write: Callable[[Path], Line]) -> Line:
    """The line that ``write`` puts at a scratch path. The file loses its name, and ends with the line."""
    with TemporaryDirectory(prefix="vtiflow-") as folder:
        return write(Path(folder, "line.npy"))


def bin_of(line: Line, cdp: Any) -> int:
    """The index of the bin nearest to a CDP number, which must be on the line."""
    survey = line.survey
    if not survey.cdp[0] <= number("cdp", cdp) <= survey.cdp[-1]:
        raise InputError(
            f"CDP {cdp:g} is not on the line, which runs from {survey.cdp[0]:g} to {survey.cdp[-1]:g}."
        )
    return int(survey.x.nearest(survey.x_at(float(cdp))))


def velocity_field(x: Axis, time: Axis, vnmo: Array, eta: Array) -> TimeVelocities:
    """Vnmo in m/s and η on a grid, with no picks behind them."""
    return TimeVelocities(x, time, vnmo, eta, VelocityPicks(*np.empty((5, 0))))
