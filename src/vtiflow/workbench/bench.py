"""The folder that the workbench has open, read afresh whenever a run has changed it."""

import hashlib
from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property
from pathlib import Path

from vtiflow._runtime import InputError
from vtiflow.data import Line, Survey, TimeVelocities
from vtiflow.report import RunFolder
from vtiflow.workbench.records import Records

BEFORE = "before"
"""The folder, inside a run's, that keeps the deliverables from before the last rerun."""
_WATCHED = (
    "prepare/line.npy",
    *(f"time_processing/{n}" for n in ("flow.npz", "clean.npy", "velocities.npz")),
)


def stamp(paths: Iterable[Path]) -> str:
    """A word that changes when any of the files at ``paths`` is written, made or removed."""
    digest = hashlib.sha256()
    for path in paths:
        with suppress(OSError):
            status = path.stat()
            digest.update(repr((path, status.st_size, status.st_mtime_ns, status.st_ctime_ns)).encode())
    return digest.hexdigest()[:16]


def results_stamp(run: RunFolder) -> str:
    return stamp(
        [*sorted(run.deliverables.glob("[!.]*")), *(run.folder / "work" / name for name in _WATCHED)]
    )


class Bench:
    """A run as it stood when its files had this ``stamp``. What the run did not reach is None."""

    def __init__(self, folder: Path) -> None:
        self.run = RunFolder(folder)
        self.stamp = results_stamp(self.run)

    def current(self) -> "Bench":
        return self if results_stamp(self.run) == self.stamp else Bench(self.run.folder)

    @property
    def survey(self) -> Survey:
        return self.run.survey

    @cached_property
    def before(self) -> RunFolder:
        return RunFolder(self.run.folder / BEFORE, self.survey)

    @cached_property
    def records(self) -> Records | None:
        raw = self.run.work("prepare/line.npy", Line)
        return None if raw is None else Records(self.run, raw)

    @cached_property
    def clean(self) -> Line | None:
        return self.run.work("time_processing/clean.npy", Line)

    @cached_property
    def velocities(self) -> TimeVelocities | None:
        return self.run.work("time_processing/velocities.npz", TimeVelocities, lazily=False)

    def need_records(self) -> Records:
        if self.records is None:
            raise InputError(
                f"{self.run.folder} holds no traces. Run the line again to rebuild its work folder."
            )
        return self.records

    def need_clean(self) -> Line:
        if self.clean is None:
            raise InputError("The run has no clean gathers yet. Run it through time_processing.")
        return self.clean


def results_folder(given: Path) -> Path:
    """The folder of one run, which must hold something to show."""
    folder = given.expanduser().resolve()
    if not folder.is_dir():
        raise InputError(f"{given}: no such folder. Give the one that the run's --out named.")
    if not (folder / "deliverables").is_dir() and (
        cases := sorted(p.parent.name for p in folder.glob("*/deliverables"))
    ):
        raise InputError(f"{given} holds several runs. Open one of its folders: {', '.join(cases)}.")
    bench = Bench(folder)
    _ = bench.survey  # which refuses a folder that has no results
    return bench.run.folder
