"""Plan the steps of a flow in turn, and write the lines that they need."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from vtiflow._runtime import PathLike, collect
from vtiflow.data import Line
from vtiflow.processing.flow.history import History
from vtiflow.processing.flow.order import FIRST_ON_RAW, LAST_ON_RAW, built_in, step_in
from vtiflow.processing.flow.step import Given, LineStep
from vtiflow.processing.passes import shown_of


def run_steps(
    history: History,
    steps: Mapping[str, dict[str, Any]],
    given: Given,
    folder: PathLike,
    result: PathLike | None = None,
) -> None:
    """Add ``steps``, which are names with their settings, to the ``history``.

    The lines that must be kept are written in ``folder``. With ``result``, the line that leaves the last step
    is written there.
    """
    Path(folder).mkdir(parents=True, exist_ok=True)
    for name, settings in steps.items():
        kind = built_in(name)
        line = _written(history, Path(folder)) if kind.needs_result else _planned_on(history, name)
        with collect() as notes:
            chosen = kind.settings(**settings)
            history.recipe = kind.plan(line, history.recipe, chosen, given)
            path = Path(folder, f"{name}.npy")
            if issubclass(kind, LineStep) and kind.rewrite(line, history.recipe, chosen, path) is not line:
                history.recipe = history.recipe.with_step(kind, before=shown_of(line))
                history.files[name] = path
        history.notes[name] = notes
    if result:
        _write(history, [*history.notes][-1], Path(result))
    _drop_what_can_be_remade(history, Path(folder))


def _planned_on(history: History, name: str) -> Line:
    is_on_raw = history.place(FIRST_ON_RAW) <= history.place(name) <= history.place(LAST_ON_RAW)
    return history.source(FIRST_ON_RAW if is_on_raw else name)[1]


def _written(history: History, folder: Path) -> Line:
    """The line as the steps so far leave it."""
    if not history.notes:
        return history.raw
    last = [*history.notes][-1]
    if not history.is_kept(last):
        _write(history, last, folder / f"{last}.npy")
    return history.source(last)[1]


def _write(history: History, name: str, path: Path) -> None:
    with collect() as notes:
        history.cleaner(name).write(path)
    history.notes[name].figures |= notes.figures
    history.files[name] = path


def _drop_what_can_be_remade(history: History, folder: Path) -> None:
    """Of the lines in ``folder``, the last stays, and those that cannot be made again a record at a time."""
    for name, path in [*history.files.items()][:-1]:
        if path.parent == folder and not isinstance(step_in(history.recipe, name), LineStep):
            history.files.pop(name).unlink()
