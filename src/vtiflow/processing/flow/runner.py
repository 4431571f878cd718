"""Plan the steps of a flow in turn, and write the lines that they need."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from vtiflow._runtime import Notes, PathLike, collect
from vtiflow.data import Line
from vtiflow.processing.apply import Cleaner
from vtiflow.processing.flow.history import History
from vtiflow.processing.flow.order import FIRST_ON_RAW, LAST_ON_RAW, STEPS, built_in, names_in, step_in
from vtiflow.processing.flow.own_step import OwnStep, running_users_code
from vtiflow.processing.flow.processed import Processed
from vtiflow.processing.flow.step import Given, LineStep
from vtiflow.processing.passes import sample_records, shown_of


@running_users_code()
def run_steps(
    history: History,
    steps: Mapping[str, dict[str, Any] | None],
    given: Given,
    folder: PathLike,
    result: PathLike | None = None,
) -> None:
    """Add ``steps``, which are names with their settings, to the ``history``. One with None is not planned.

    The lines that must be kept are written in ``folder``. With ``result``, the line that leaves the last step
    is written there.
    """
    Path(folder).mkdir(parents=True, exist_ok=True)
    for name, settings in steps.items():
        if settings is None:
            history.notes[name] = Notes()
        elif name in STEPS:
            _plan(history, name, settings, given, Path(folder))
        else:
            _add_own(history, OwnStep(name, **settings), None if result else Path(folder))
    if result:
        _write(history, [*history.notes][-1], Path(result), Path(folder), is_last=True)
    _drop_what_can_be_remade(history, Path(folder))


def _plan(history: History, name: str, settings: dict[str, Any], given: Given, folder: Path) -> None:
    kind = Processed if "changed" in settings else built_in(name)
    line = _written(history, folder) if kind.needs_result else _planned_on(history, name)
    with collect() as notes:
        chosen, path = kind.settings(**settings), folder / f"{name}.npy"
        history.recipe = kind.plan(line, history.recipe, chosen, given)
        if issubclass(kind, LineStep) and kind.rewrite(line, history.recipe, chosen, path) is not line:
            history.recipe = history.recipe.with_step(kind, before=shown_of(line))
            history.files[name] = path
    history.notes[name] = notes


def _add_own(history: History, step: OwnStep, folder: Path | None) -> None:
    """Within the pass over the raw line, later plans may still change what reaches the step. So its line is
    written with that pass, and for now it is only tried on one record.
    """
    name = step.title
    history.recipe, history.notes[name] = history.recipe.with_own(name, step), Notes()
    if history.place(name) < history.place(FIRST_ON_RAW):
        assert folder
        _keep_every_row(history, name, folder)
    elif history.place(name) < history.place(LAST_ON_RAW):
        history.cleaner(name).traces(sample_records(history.raw, history.recipe.kept, 1))
    elif folder:
        _write(history, name, folder / f"{name}.npy", folder)


def _planned_on(history: History, name: str) -> Line:
    is_on_raw = history.place(FIRST_ON_RAW) <= history.place(name) <= history.place(LAST_ON_RAW)
    return history.source(FIRST_ON_RAW if is_on_raw else name)[1]


def _written(history: History, folder: Path) -> Line:
    """The line as the steps so far leave it."""
    if not history.notes:
        return history.raw
    last = [*history.notes][-1]
    if not history.is_kept(last):
        _write(history, last, folder / f"{last}.npy", folder)
    return history.source(last)[1]


def _write(history: History, name: str, path: Path, folder: Path, is_last: bool = False) -> None:
    with collect() as notes:
        for own in names_in(history.recipe)[: history.place(LAST_ON_RAW)]:
            if own not in STEPS and own not in history.files:
                _keep_every_row(history, own, folder)
        history.cleaner(name).write(path, flow=history.flow() if is_last else ())
    history.notes[name].figures |= notes.figures
    history.files[name] = path


def _keep_every_row(history: History, name: str, folder: Path) -> None:
    """Write the line after a step of the user's. The steps that follow still go by the raw line's rows."""
    after, line = history.source(name)
    after = min(after, names_in(history.recipe)[history.place(name) - 1], key=history.place)
    Cleaner(line, history.recipe, after, name).write(path := folder / f"{name}.npy", every_row=True)
    history.files[name] = path


def _drop_what_can_be_remade(history: History, folder: Path) -> None:
    """Of the lines in ``folder``, the last stays, and those that cannot be made again a record at a time."""
    for name, path in [*history.files.items()][:-1]:
        if path.parent == folder and not isinstance(step_in(history.recipe, name), LineStep | OwnStep):
            history.files.pop(name).unlink()
