"""One open results folder, and the calls that the page can make on it."""

import threading
from collections.abc import Callable
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, validate_call

from vtiflow._pipeline import STAGES, Stage
from vtiflow._runtime import InputError
from vtiflow.processing import has_offsets
from vtiflow.workbench import gathers, sections, velocities
from vtiflow.workbench.bench import Bench, results_folder
from vtiflow.workbench.case_file import own_code
from vtiflow.workbench.pictures import Window
from vtiflow.workbench.rerun import Rerun
from vtiflow.workbench.tables import KINDS, Edit, Tables


def _known(name: str) -> str:
    if name not in KINDS:
        raise ValueError(f"the tables are {', '.join(KINDS)}")
    return name


TableName = Annotated[str, AfterValidator(_known)]
_checked = validate_call(config={"arbitrary_types_allowed": True})
_VIEWS = (
    sections.section, sections.image_gather, sections.readout, sections.convert, gathers.geometry,
    gathers.gather, velocities.semblance, velocities.moveout,
)  # fmt: skip
"""The calls that only look. Each takes the bench first."""


class Session:
    """The state of the server. Unsaved edits are no part of it: each page keeps its own."""

    def __init__(self, folder: Path, cores: int | None = None) -> None:
        self.folder = results_folder(folder)
        self._bench, self._rerun = Bench(self.folder), Rerun(self.folder, cores)
        # matplotlib draws one figure at a time, and a save must not meet another.
        self._lock = threading.Lock()
        own = (
            self.overview,
            self.status,
            self.table,
            self.save,
            self.release,
            self.plan,
            self.run,
            self.stop,
        )
        self.calls: dict[str, Callable[..., Any]] = {
            call.__name__: _checked(call) for call in (*own, *_VIEWS)
        }

    def answer(self, name: str, arguments: dict[str, Any]) -> Any:
        with nullcontext() if name == "plan" else self._lock:
            self._bench = self._bench.current()
            first = [self._bench] if name in (view.__name__ for view in _VIEWS) else []
            return self.calls[name](*first, **arguments)

    def warm_up(self) -> None:
        """Load the kernels of gain and velocity analysis while the browser starts."""
        with suppress(InputError):
            cdp, window = float(self._bench.survey.cdp.mean()), Window(width=8, height=8)
            self.answer("semblance", {"cdp": cdp, "window": window})
            self.answer(
                "moveout",
                {"cdp": cdp, "picks": [], "gather": window, "stack": window, "display": {"gain": "agc"}},
            )

    def close(self) -> None:
        if self._rerun.running:
            print("Stopping the run. What it has finished is kept, and the next run goes on from there.")
            self._rerun.stop()
            self._rerun.wait()
        self._rerun.status()

    def overview(self) -> dict[str, Any]:
        """What there is to see."""
        bench = self._bench
        run, survey, records = bench.run, bench.survey, bench.records
        return {
            "folder": str(self.folder),
            "name": self.folder.name,
            "verdict": run.summary.get("verdict"),
            "cdps": survey.cdp[[0, -1]],
            "cdp_step": sections.cdp_axis(survey.x, survey).step,
            "images": sorted({*run.names, *bench.before.names}),
            "has_before": bool(bench.before.names),
            "steps": list(records.steps.items()) if records else [],
            "has_moveout": bench.clean is not None and has_offsets(bench.clean),
            "is_land": not survey.marine,
            "stages": STAGES,
        }

    def status(self) -> dict[str, Any]:
        """What may change while the page is open: the results, the tables, the case and the run."""
        tables = Tables(self._bench)
        return {
            "results": self._bench.stamp,
            "tables": {
                name: {
                    "version": tables.version(name),
                    "given": tables.is_given(name) and str(tables.source(name)),
                }
                for name in KINDS
            },
            "obstacle": tables.obstacle,
            "case": tables.file and str(tables.file.path),
            "until": tables.case and tables.case.until,
            "run": self._rerun.status(),
        }

    def table(self, name: TableName, records: list[int] | None = None) -> dict[str, Any]:
        return Tables(self._bench).grouped(name, records)

    def _refuse_while_running(self) -> None:
        if self._rerun.running:
            raise InputError(
                "The run is reading the tables. Your edits stay in the page: save them when it ends."
            )

    def save(self, edits: dict[TableName, Edit]) -> dict[str, Any]:
        self._refuse_while_running()
        return {"warnings": Tables(self._bench).save(edits)} | self.status()

    def release(self, name: TableName) -> dict[str, Any]:
        self._refuse_while_running()
        Tables(self._bench).release(name)
        return self.status()

    def plan(self, until: Stage) -> dict[str, Any]:
        file, case = Tables(self._bench).writable()
        return self._rerun.plan(file, until) | {"code": own_code(case)}

    def run(self, until: Stage) -> dict[str, Any]:
        self._rerun.start(Tables(self._bench).writable()[0], until)
        self._bench = Bench(self.folder)  # which now has results from before
        return self.status()

    def stop(self) -> dict[str, Any]:
        self._rerun.stop()
        return self.status()
