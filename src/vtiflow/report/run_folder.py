"""What a run's folder holds that can be drawn, however far the run went."""

import json
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar
from zipfile import BadZipFile

import numpy as np

from vtiflow._runtime import Array, InputError, Rows, between, load, load_lazily
from vtiflow.data import Axis, Domain, Earth, Gathers, Horizons, Line, Section, Survey, Well, datum_static
from vtiflow.io.seismic import read_image
from vtiflow.io.tables import read_delivered_table

if TYPE_CHECKING:
    import pandas as pd

T = TypeVar("T")
Curves = dict[str, tuple[Array, Array]]
"""Horizons by name, each as ascending metres along the line, and its times in seconds or depths in metres."""
_PRESTACK = ("gathers_crs",)
"""The deliverables that are traces in the order of a line, and not images."""
UNREADABLE = (OSError, BadZipFile, TypeError, KeyError, ImportError, AttributeError)
"""What a work file raises if it is missing or another version wrote it. Either way the run lacks it."""


@lru_cache(maxsize=24)
def _image(path: Path, changed: int) -> tuple[Section[Rows] | Gathers[Rows], Survey, str]:
    """A delivered image, as it was when last ``changed``. Its samples wait in a scratch file."""
    return read_image(path, lazily=True)


class RunFolder:
    """The results in ``folder``, which may be a run's own, or only its deliverables or a copy of them.

    Everything is placed along one ``survey``, by default the run's. Times and depths start at the flat
    datum, as they do in the deliverables. What the run did not make is None, or empty.
    """

    def __init__(self, folder: Path, survey: Survey | None = None) -> None:
        self.folder = folder.parent if folder.name == "deliverables" else folder
        whole = (self.folder / "deliverables").is_dir() or (self.folder / "work").is_dir()
        self.deliverables = self.folder / "deliverables" if whole else folder
        self._survey = survey

    def work(self, name: str, kind: type[T], lazily: bool = True) -> T | None:
        """The work file ``name``, which is of this ``kind``. ``lazily``, its large arrays stay on disk."""
        path = self.folder / "work" / name
        with suppress(*UNREADABLE):
            return Line.open(path) if kind is Line else (load_lazily if lazily else load)(path, kind)  # type: ignore[return-value]
        return None

    @cached_property
    def names(self) -> list[str]:
        """Those of the delivered sections and image gathers."""
        found = (path.stem for path in self.deliverables.glob("[!.]*.sgy") if path.is_file())
        return sorted(name for name in found if name not in _PRESTACK)

    @cached_property
    def survey(self) -> Survey:
        known = (self.work(f"{part}/survey.npz", Survey) for part in ("time_processing", "prepare"))
        if found := self._survey or next(filter(None, known), None):
            return found
        if not self.names:
            raise InputError(f"{self.folder} holds no results. Give the folder that the run's --out named.")
        return self._read(min(self.names, key=lambda name: (name != "pstm", name != "psdm_vti")))[1]

    @cached_property
    def summary(self) -> dict[str, Any]:
        with suppress(OSError, ValueError):
            return dict(json.loads((self.deliverables / "summary.json").read_text("utf-8")))
        return {}

    def _read(self, name: str) -> tuple[Section[Rows] | Gathers[Rows], Survey, str]:
        if name not in self.names:
            raise InputError(
                f"{self.deliverables} has no {name!r}. It holds {', '.join(self.names) or 'none'}."
            )
        path = self.deliverables / f"{name}.sgy"
        return _image(path, path.stat().st_mtime_ns)

    def image(self, name: str) -> Any:
        """The delivered ``Section`` or ``Gathers`` of this ``name``."""
        image, own, _ = self._read(name)
        first, last = self.survey.x_at(own.cdp[[0, -1]].astype(float))
        step = (last - first) / (image.x.size - 1) if image.x.size > 1 else self.survey.x.step
        return replace(image, x=Axis(first, step, image.x.size))

    def title(self, name: str) -> str:
        return self._read(name)[2]

    def table_file(self, name: str) -> Path | None:
        """The run's own table ``name``. The delivered file may have been edited since, so it comes last."""
        folders = (self.folder / "work/time_processing", self.folder / "work/horizons", self.deliverables)
        return next((path for folder in folders if (path := folder / f"{name}.csv").is_file()), None)

    def table(self, name: str) -> "pd.DataFrame | None":
        try:
            return None if (path := self.table_file(name)) is None else read_delivered_table(path)
        except ValueError as error:
            raise InputError(f"{path} is not as vtiflow wrote it: {error}") from None

    def _curves(self, name: str, column: str, scale: float = 1.0) -> Curves:
        if (table := self.table(name)) is None or not {"horizon", "cdp", column} <= set(table):
            return {}
        return {
            str(horizon): (
                self.survey.x_at(rows["cdp"].to_numpy(float)),
                scale * rows[column].to_numpy(float),
            )
            for horizon, rows in table.groupby("horizon", sort=False)
        }

    @cached_property
    def _in_time(self) -> Curves:
        return self._curves("horizons", "twt_ms", 1e-3)

    @cached_property
    def _in_depth(self) -> Curves:
        if not (found := self.work("tomography/horizons_vti.npz", Horizons)):
            return {}
        return {name: (found.x.values, row) for name, row in zip(found.names, found.values[:], strict=True)}

    def horizons(self, domain: Domain) -> Curves:
        """The run's horizons, in migrated time or in the final model."""
        if domain == "time" or self._in_depth or not self.earth:
            return self._in_time if domain == "time" else self._in_depth
        return {name: (x, self.converted(x, time, "depth")) for name, (x, time) in self._in_time.items()}

    @cached_property
    def wells(self) -> tuple[Well, ...]:
        """With only the deliverables, a well has its name and its head."""
        if (own := self.work("prepare/survey.npz", Survey)) and (
            wells := self.work("prepare/wells.npz", tuple)
        ):

            def placed(x: Any) -> Any:
                return self.survey.x_at(own.cdp_at(x))

            return tuple(replace(well, x=float(placed(well.x)), path_x=placed(well.path_x)) for well in wells)
        named = self.summary.get("provenance", {}).get("config", {}).get("inputs", {}).get("wells", ())
        return tuple(Well(well["name"], float(self.survey.x_at(well["cdp"]))) for well in named)

    @cached_property
    def earth(self) -> Earth[Rows] | None:
        """The final model."""
        if not {"vp0", "epsilon", "delta"} <= set(self.names):
            return None
        vp0, epsilon, delta = (self.image(name) for name in ("vp0", "epsilon", "delta"))
        return Earth(vp0.x, vp0.vertical, vp0.values, epsilon.values, delta.values, None, self.survey.ground)

    def times_of_depths(self, x: Array) -> Array:
        """The two-way time of each of the model's depths at each ``x``, in seconds, as ``[x, z]``.

        It is vertical time, stretched so that each horizon in depth falls on the same horizon in time.
        """
        assert self.earth
        z = self.earth.z.values
        times = self.earth.replaced_time(x) + datum_static(self.survey.ground, x)[:, None]
        if tied := [name for name in self._in_depth if name in self._in_time]:
            depths, levels = (
                np.array([np.interp(x, *curves[name]) for name in tied]).T
                for curves in (self._in_depth, self._in_time)
            )
            for column, depth, level in zip(times, depths, levels, strict=True):
                column += np.interp(z, np.r_[0, depth], np.r_[0, level - np.interp(depth, z, column)])
        return np.asarray(np.maximum.accumulate(times, axis=1))

    def converted(self, x: Array, levels: Array, to: Domain) -> Array:
        """The depths of times, or the times of depths, at ``x``. The model's last velocity goes on down."""
        assert self.earth
        found = []
        for level, times in zip(levels, self.times_of_depths(x), strict=True):
            known, wanted = (times, self.earth.z.values) if to == "depth" else (self.earth.z.values, times)
            slope = (wanted[-1] - wanted[-2]) / max(known[-1] - known[-2], 1e-9)
            found.append(np.interp(level, known, wanted) + slope * max(level - known[-1], 0))
        return np.array(found)

    def in_time(self, field: Section[Rows], x: Axis, time: Axis) -> Section:
        """A ``field`` in depth, moved to the two-way ``time`` of each of its depths at the places ``x``."""
        assert self.earth
        down = (self.earth.z.values - field.vertical.start) / field.vertical.step
        columns = between(field.values[field.x.nearest(x.values)], down, 1)
        pairs = zip(self.times_of_depths(x.values), columns, strict=True)
        values = [np.interp(time.values, times, column, right=np.nan) for times, column in pairs]
        return Section(np.array(values, np.float32), x, time, "time")
