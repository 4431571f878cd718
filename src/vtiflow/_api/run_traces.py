"""The traces of a run, after any step of its time processing. None of the user's own steps is run again."""

import json
from dataclasses import replace
from pathlib import Path
from zipfile import BadZipFile

from vtiflow._api.lines import SeismicLine
from vtiflow._runtime import InputError
from vtiflow.data import Line
from vtiflow.processing.flow import History

_UNREADABLE = (OSError, BadZipFile, ValueError, TypeError, KeyError, ImportError, AttributeError)
"""What a work file raises if it is missing or another version wrote it."""


def _place(folder: Path, name: str) -> Path:
    """Where a run's work file is. It is in another case's folder if the run shares that job."""
    places = folder / "work/summary/traces.json"
    return folder / str(json.loads(places.read_text())[name] if places.exists() else f"work/{name}")


def _raw_of(folder: Path) -> Line:
    try:
        return Line.open(_place(folder, "prepare/line.npy"))
    except _UNREADABLE:
        raise InputError(
            f"{folder} holds no traces that this version can read. Give the folder that a run's --out named, "
            "with its work/ in it. If that has gone or is an older version's, run the line again."
        ) from None


def history_of(folder: Path) -> History:
    """The flow of the run in ``folder``."""
    raw = _raw_of(folder)
    try:
        return History.open(raw, _place(folder, "time_processing/flow.npz"))
    except _UNREADABLE:
        raise InputError(
            f"{folder} holds only raw traces: its time processing has not finished, or is out of date. "
            "Run the line again, as far as --until time_processing."
        ) from None


def traces_of(folder: Path, name: str) -> SeismicLine:
    """The run's traces: ``name`` is "raw", "clean" or that of the step after which they are taken."""
    if name == "raw":
        return SeismicLine(_raw_of(folder), "Raw shot records")
    history = history_of(folder)
    step = [*history.notes][-1] if name == "clean" else name
    if step not in history.notes:
        names = ", ".join(each for each, _, _ in history.steps())
        raise InputError(f"The run in {folder} has no step {name!r}. Choose from raw, {names}, clean.")
    title = "Clean gathers, without NMO" if name == "clean" else f"Gathers after the step {name}"
    line = history.after(step)
    return SeismicLine(replace(line, survey=replace(line.survey, flow=history.flow(step))), title)
