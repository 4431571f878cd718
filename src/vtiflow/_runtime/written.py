"""The record of what runs wrote in a results folder, which tells their files from the user's.

A result is entered by its checksum just before it takes its place. So however a run ends, a file is a run's
if its content is on record, and otherwise the user made it or changed it.
"""

import hashlib
import json
import os
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from vtiflow._runtime.errors import InputError
from vtiflow._runtime.store import BEFORE_REPLACING, PathLike, atomic

RESULTS = ("deliverables", "figures", "report.html")
"""What a folder holds for the user. The rest is a cache."""
UNFINISHED = "UNFINISHED.txt"
"""Lies among the deliverables from when a run replaces the first result until it has replaced them all."""
_MIXED = (
    "A run has begun to replace these results and has not finished, so some of them are out of date. "
    "Run its command again.\n"
)


def checksum(path: PathLike) -> str:
    """Return the SHA-256 of the file at ``path``, in hexadecimal."""
    with open(path, "rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


class Written:
    """What runs wrote in the results ``folder``. Jobs run side by side, so each file has its own entry."""

    def __init__(self, folder: PathLike) -> None:
        self.folder = Path(os.path.abspath(folder))
        self.entries = self.folder / ".vtiflow" / "written"

    def _entry(self, path: Path) -> Path:
        return self.entries / f"{Path(os.path.abspath(path)).relative_to(self.folder)}.json"

    def _read(self, path: Path) -> dict[str, Any]:
        entry = self._entry(path)
        return json.loads(entry.read_text()) if entry.exists() else {"checksums": [], "case": None}

    def _write(self, path: Path, checksums: list[str], case: str | None) -> None:
        with atomic(self._entry(path)) as scratch:
            scratch.write_text(json.dumps({"checksums": checksums, "case": case}))

    def is_users(self, path: Path) -> bool:
        """Whether there is a file at ``path`` that no run wrote, or that has been changed since."""
        known = self._read(path)["checksums"]
        return path.exists() and not (known and path.is_file() and checksum(path) in known)

    def enter(self, path: Path, content: Path) -> None:
        """Put on record that ``path`` is about to get the content of the file ``content``."""
        # What is there now stays on record too, in case the run is killed before it is replaced.
        self._write(path, [checksum(file) for file in (content, path) if file.exists()], None)

    def remove_outdated(self, current: Collection[Path], case: str | None = None) -> list[Path]:
        """Remove and return what runs wrote, but for the ``current`` files and folders.

        ``case`` stands for the inputs and settings. A result that an equal case made is not out of date, so a
        run that only stops earlier removes nothing.
        """
        wanted, removed = {Path(os.path.abspath(path)) for path in current}, []
        for entry in sorted(self.entries.rglob("[!.]*.json")):
            path = self.folder / entry.relative_to(self.entries).with_suffix("")
            known = self._read(path)
            if path.exists() and wanted & {path, path.parent}:
                self._write(path, known["checksums"], case)
            elif not (path.exists() and case and known["case"] == case):
                if path.exists() and not self.is_users(path):
                    path.unlink()
                    removed.append(path)
                entry.unlink()
        # Snakemake would take a folder of figures that is only emptied to be up to date.
        for folder in {path.parent for path in removed if path.parent.parent.name == "figures"}:
            (folder / ".snakemake_timestamp").unlink(missing_ok=True)
            if not any(folder.iterdir()):
                folder.rmdir()
        (self.folder / "deliverables" / UNFINISHED).unlink(missing_ok=True)
        return removed

    def _withdraw_summary(self) -> None:
        """The last run's verdict does not hold for results that are partly another's."""
        summary = self.folder / "deliverables" / "summary.json"
        if summary.exists() and not self.is_users(summary):
            summary.with_name(UNFINISHED).write_text(_MIXED)
            summary.unlink(missing_ok=True)

    @contextmanager
    def recording(self) -> Iterator[None]:
        """Enter every result that ``atomic`` writes within the block, and let none replace a user's file."""

        def before_replacing(path: Path, content: Path) -> None:
            if not any(Path(os.path.abspath(path)).is_relative_to(self.folder / name) for name in RESULTS):
                return
            if self.is_users(path):
                raise users_files([path])
            with suppress(FileNotFoundError):  # another job has just withdrawn it
                self._withdraw_summary()
            self.enter(path, content)

        BEFORE_REPLACING.append(before_replacing)
        try:
            yield
        finally:
            BEFORE_REPLACING.remove(before_replacing)


def users_files(paths: Collection[Path]) -> InputError:
    """The refusal to replace or remove these ``paths``."""
    first, *others = paths
    more = f" The same goes for {', '.join(map(str, others[:4]))}" if others else ""
    more += f" and {len(others) - 4} more." if len(others) > 4 else "." * bool(others)
    return InputError(
        f"{first}: this run would remove or replace it, but vtiflow did not write it, or it has been changed "
        f"since.{more} Move what you want to keep and delete the rest, or choose another --out."
    )
