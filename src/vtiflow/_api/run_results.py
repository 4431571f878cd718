"""The deliverables of a finished run, opened by name."""

import json
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from vtiflow._api.lines import SeismicLine, read_line
from vtiflow._api.run_traces import traces_of
from vtiflow._api.sections import QUANTITIES, ImageGathers, SeismicSection
from vtiflow._runtime import UNFINISHED, InputError, PathLike, warn
from vtiflow.data import Section
from vtiflow.io.seismic import read_image
from vtiflow.io.tables import read_delivered_table

_PRESTACK = ("gathers_crs",)
"""The deliverables that are traces in the order of a line, and not images."""


class _NoSuchResult(InputError, KeyError):
    """Bad input, and also what a mapping must raise for a key that it lacks."""

    __str__ = InputError.__str__


class RunResults(Mapping[str, Any]):
    """A run's deliverables as a read-only mapping, by file name without its ending.

    ``results["psdm_vti"]`` is a ``SeismicSection``, ``results["gathers_vti"]`` is ``ImageGathers``, and
    ``results["gathers_crs"]`` is a ``SeismicLine``. A table such as ``results["layers"]`` is a
    ``pandas.DataFrame`` with the file's own columns and units, and ``results["summary"]`` is a dict. Each is
    read when it is asked for. Distances along a section start from zero at its first trace.

    While the run's ``work/`` is kept, ``results["raw"]`` and ``results["clean"]`` are each a ``SeismicLine``,
    and ``results.after("statics")`` is the line after any step. They are not among the mapping's keys.
    """

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        if (folder / UNFINISHED).exists():
            warn(f"{folder}: {(folder / UNFINISHED).read_text().strip()}")
        self._run = folder.parent if folder.name == "deliverables" else folder
        self._files = {
            path.stem: path
            for path in sorted(folder.iterdir())
            if path.suffix in (".sgy", ".csv", ".json") and not path.name.startswith(".")
        }

    @property
    def verdict(self) -> dict[str, Any] | None:
        """A dict with the ``status``, which is "sound", "doubtful" or "failed", and its ``reasons``.

        It is None for results that have no verdict: those of ``vtiflow migrate``, or of an early release.
        """
        return self["summary"].get("verdict") if "summary" in self else None

    def after(self, step: str) -> SeismicLine:
        """Return the traces as a ``step`` of time processing leaves them. ``vtiflow export`` lists them."""
        return traces_of(self._run, step)

    def __getitem__(self, name: str) -> Any:
        if name in ("raw", "clean"):
            try:
                return self.after(name)
            except InputError as error:
                raise _NoSuchResult(str(error)) from None
        if name not in self._files:
            raise _NoSuchResult(f"{self._folder} has no {name!r}. It holds {', '.join(self)}.")
        path = self._files[name]
        if path.suffix == ".sgy":
            return _seismic(path)
        try:
            return (
                json.loads(path.read_text("utf-8")) if path.suffix == ".json" else read_delivered_table(path)
            )
        except ValueError as error:
            raise InputError(f"{path} is not as vtiflow wrote it: {error}") from None

    def __contains__(self, name: object) -> bool:
        return name in self._files

    def __iter__(self) -> Iterator[str]:
        return iter(self._files)

    def __len__(self) -> int:
        return len(self._files)

    def __repr__(self) -> str:
        return f"<RunResults in {self._folder}: {', '.join(self)}>"


def open_results(folder: PathLike) -> RunResults:
    """Open what ``vtiflow run`` or ``vtiflow migrate`` delivered, in this release or an earlier one.

    Args:
        folder: The run's folder, or its ``deliverables`` folder, or a copy of that.

    Returns:
        A ``RunResults``.
    """
    if not isinstance(folder, str | os.PathLike):
        raise InputError(f"folder must be a path, not a {type(folder).__name__}.")
    place = Path(folder).expanduser().absolute()
    if not place.is_dir():
        raise InputError(f"{folder}: no such folder. Give the one that the run's --out named.")
    if (place / "deliverables").is_dir():
        return RunResults(place / "deliverables")
    if cases := sorted(path.parent.name for path in place.glob("*/deliverables")):
        raise InputError(f"{folder} holds several runs. Open one of its folders: {', '.join(cases)}.")
    if not {"summary", "psdm_vti"} & (results := RunResults(place)).keys():
        raise InputError(f"{folder} holds no deliverables. Give the folder that the run's --out named.")
    return results


def _seismic(path: Path) -> Any:
    if path.stem in _PRESTACK:
        return read_line(path)
    image, survey, title = read_image(path)
    if isinstance(image, Section):
        return SeismicSection(image, survey, title, QUANTITIES.get(path.stem, ""), path.parent)
    return ImageGathers(image, survey, title, by_angle=path.stem == "angle_gathers")
