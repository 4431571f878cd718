"""The tables that can be edited: read as the next run would read them, changed, and saved."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd
from pydantic import BaseModel, FiniteFloat

from vtiflow._pipeline.config import Case
from vtiflow._runtime import InputError, collect
from vtiflow.data import Survey, datum_static
from vtiflow.io.tables import (
    read_delivered_table,
    read_first_breaks,
    read_horizons,
    read_mutes,
    read_trace_edits,
    read_velocities,
    write_first_breaks,
    write_mutes,
    write_table,
    write_trace_edits,
    write_velocities,
)
from vtiflow.workbench.bench import Bench, stamp
from vtiflow.workbench.case_file import CaseFile
from vtiflow.workbench.history import EDITS, replace_keeping

Cell = str | FiniteFloat | None


class Change(BaseModel):
    """The ``rows`` that take the place of all those with one ``key``: a CDP's picks, say, or a horizon's."""

    key: list[Cell]
    rows: list[list[Cell]]


class Edit(BaseModel):
    """The ``changes`` to a table that was read at this ``version``."""

    version: str
    changes: list[Change]


class ChangedOnDisk(InputError):
    """A table is no longer the one that the page has read."""


def _processed_survey(bench: Bench) -> Survey:
    if (survey := bench.run.work("time_processing/survey.npz", Survey)) is None:
        raise InputError(
            "Picks need the datum of the clean traces. Run the line through time_processing first."
        )
    return survey


def _velocities(given: Path, plain: Path, bench: Bench, case: Case) -> None:
    raw, survey = bench.need_records().raw, _processed_survey(bench)
    write_velocities(plain, read_velocities(given, raw.survey, case.prepare, raw.time.end).on(survey), survey)


def _horizons(given: Path, plain: Path, bench: Bench, case: Case) -> None:
    raw, survey = bench.need_records().raw, _processed_survey(bench)
    read = [
        each.on(survey) for each in read_horizons(given, raw.survey, raw.time.end, case.prepare.line_name)
    ]
    x, time = np.hstack([(each.x, each.time) for each in read])
    columns = {
        "cdp": survey.cdp_at(x).round(2),
        "twt_ms": (1000 * (time + datum_static(survey.ground, x))).round(2),
    }
    write_table(plain, {"horizon": [each.name for each in read for _ in each.x]} | columns)


def _first_breaks(given: Path, plain: Path, bench: Bench, case: Case) -> None:
    raw = bench.need_records().raw
    write_first_breaks(plain, read_first_breaks(given, raw), raw.headers)


def _mutes(given: Path, plain: Path, bench: Bench, case: Case) -> None:
    raw = bench.need_records().raw
    write_mutes(plain, read_mutes(given, raw), raw.survey)


def _trace_edits(given: Path, plain: Path, bench: Bench, case: Case) -> None:
    headers = bench.need_records().raw.headers
    write_trace_edits(plain, read_trace_edits(given, headers), headers)


@dataclass(frozen=True)
class Kind:
    """A kind of table: the columns that make a row's key, and the others.

    ``rewrite`` reads a user's file with the run's own reader, and writes it in the form that a run delivers.
    """

    keys: tuple[str, ...]
    values: tuple[str, ...]
    rewrite: Callable[[Path, Path, Bench, Case], None]
    on_datum: bool = False
    """Whether its times start at the flat datum, which a land line's table then states."""
    adds: bool = False
    """Whether a run still decides what the table leaves out. It then holds only the user's rows, if any."""


KINDS = {
    "velocities": Kind(("cdp",), ("twt_ms", "vrms_m_s", "eta"), _velocities, on_datum=True),
    "horizons": Kind(("horizon",), ("cdp", "twt_ms"), _horizons, on_datum=True),
    "first_breaks": Kind(("record", "channel"), ("time_ms",), _first_breaks),
    "mutes": Kind(("kind", "cdp"), ("offset_m", "time_ms"), _mutes, adds=True),
    "trace_edits": Kind(("record", "channel"), ("action", "reason"), _trace_edits, adds=True),
}
"""By the name of the table, which is also that of its setting in ``inputs``."""


@lru_cache(maxsize=2 * len(KINDS))
def _read(tables: "Tables", name: str, version: str) -> pd.DataFrame:
    kind, source = KINDS[name], tables.source(name)
    columns = [*kind.keys, *kind.values]
    if source is None:
        return pd.DataFrame(columns=columns)
    if tables.is_given(name):
        assert tables.case
        with TemporaryDirectory() as scratch, collect():
            kind.rewrite(source, plain := Path(scratch, "plain.csv"), tables.bench, tables.case)
            table = read_delivered_table(plain)
    else:
        table = tables.bench.run.table(name)
    if table is None or not set(columns) <= set(table):
        raise InputError(
            f"{source} is not as vtiflow wrote it: it should have the columns {', '.join(columns)}."
        )
    return table[columns].astype({"horizon": str} if name == "horizons" else {})


class Tables:
    """The tables of the run on a ``bench``: those that its case names, and otherwise the run's own."""

    def __init__(self, bench: Bench) -> None:
        self.bench, self.case, self.fault = bench, None, ""
        self.file = CaseFile.of(bench.run.folder) if bench.records else None
        try:
            self.case = self.file.case() if self.file else None
        except InputError as error:
            self.fault = str(error)

    def __hash__(self) -> int:
        return hash(self.bench)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Tables) and other.bench is self.bench

    @property
    def obstacle(self) -> str:
        """Why nothing can be saved or rerun, if that is so."""
        lacking = (
            "This folder lacks the work files or the logs of `vtiflow run`, so it can only be looked at."
        )
        return self.fault or ("" if self.case else lacking)

    def is_given(self, name: str) -> bool:
        return bool(self.case and getattr(self.case.inputs, name))

    def source(self, name: str) -> Path | None:
        if self.case and self.is_given(name):
            modelled = self.bench.run.folder / "work" / "synthetic"  # only such a case has relative paths
            return modelled / getattr(self.case.inputs, name)
        return None if KINDS[name].adds else self.bench.run.table_file(name)

    def version(self, name: str) -> str:
        return stamp(filter(None, [self.source(name)]))

    def read(self, name: str) -> pd.DataFrame:
        return _read(self, name, self.version(name))

    def grouped(self, name: str, records: list[int] | None = None) -> dict[str, Any]:
        """A table as the page holds it, in the form of changes. It may be cut to some ``records``."""
        kind, table, groups = KINDS[name], self.read(name), dict[tuple[Any, ...], list[Any]]()
        table = table if records is None or "record" not in table else table[table["record"].isin(records)]
        for row in table.itertuples(index=False):
            groups.setdefault(row[: len(kind.keys)], []).append(row[len(kind.keys) :])
        return {
            "version": self.version(name),
            "changes": [{"key": key, "rows": rows} for key, rows in groups.items()],
        }

    def _changed(self, name: str, changes: list[Change]) -> dict[str, Any]:
        kind, table = KINDS[name], self.read(name)
        new = {tuple(change.key): change.rows for change in changes}
        rows = [(*key, *row) for key, group in new.items() for row in group]
        if any(len(row) != table.shape[1] for row in rows):
            raise InputError(f"A row of {name} has the cells {', '.join(table)}.")
        rows += [row for row in table.itertuples(index=False) if row[: len(kind.keys)] not in new]
        if not rows and not kind.adds:
            raise InputError(
                f"No row of {name} is left. To let the run decide, choose Use automatic instead."
            )
        whole = pd.DataFrame(rows, columns=table.columns)
        columns = dict(whole.sort_values([*kind.keys, kind.values[0]], kind="stable").items())
        if kind.on_datum and (survey := _processed_survey(self.bench)).ground is not None:
            columns["datum_m"] = np.full(len(rows), survey.datum)
        return columns

    def writable(self) -> tuple[CaseFile, Case]:
        if not self.file or not self.case:
            raise InputError(self.obstacle)
        return self.file, self.case

    def save(self, edits: Mapping[str, Edit]) -> list[str]:
        """Save every edit and name its table in the case, or else none. Returns the readers' warnings."""
        (file, case), folder = self.writable(), self.bench.run.folder
        paths = {name: folder / EDITS / f"{name}.csv" for name in edits}
        contents, warnings = {}, []
        for name, edit in edits.items():
            if edit.version != self.version(name):
                raise ChangedOnDisk(f"{self.source(name)} was changed elsewhere, so nothing was saved.")
            with TemporaryDirectory() as scratch, collect() as notes:
                write_table(trial := Path(scratch, paths[name].name), self._changed(name, edit.changes))
                try:
                    KINDS[name].rewrite(trial, Path(scratch, "plain.csv"), self.bench, case)
                except InputError as error:
                    said = str(error).replace(str(trial), trial.name)
                    raise InputError(f"Nothing was saved, since a run would refuse it. {said}") from None
                contents[name] = trial.read_bytes()
                warnings += [text.replace(str(trial), trial.name) for text in notes.warnings]
        text = file.text_naming(paths)
        for name, content in contents.items():
            replace_keeping(paths[name], content, folder)
        file.write(text, list(edits))
        return warnings

    def release(self, name: str) -> None:
        """Take a table out of the case, so that the run decides for itself again. Its file stays."""
        file = self.writable()[0]
        file.write(file.text_naming({name: None}), [name])
