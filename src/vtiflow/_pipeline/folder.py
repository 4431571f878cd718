"""A run's folder: a run removes or replaces only what a run wrote, and leaves nothing that is out of date."""

import hashlib
import itertools
import json
import logging
import os
import shutil
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from importlib import metadata
from pathlib import Path
from typing import Any

from vtiflow._pipeline.config.inputs import Inputs
from vtiflow._pipeline.lock import claim
from vtiflow._runtime import RESULTS, InputError, Written, atomic, checksum, users_files, warn

PICK_FILES = tuple(f"{name}.csv" for name in Inputs.model_fields)
"""A table that is delivered under the name of an input is one that users edit and hand back."""
_LITTER = (".snakemake_timestamp", ".partial.*", ".DS_Store", "._*", "Thumbs.db", "desktop.ini")
"""What Snakemake, a killed job or a file browser leaves among the figures."""


def refuse_overwriting(inputs: Collection[str], folder: Path) -> None:
    """Raise if a run in ``folder`` could write over one of its own ``inputs``, which are absolute paths."""
    folder = folder.resolve()
    for path in map(Path, inputs):
        kept = path.parent == folder / "deliverables" and path.suffix == ".csv" and _is_picks(path.name)
        if not kept and any(path.is_relative_to(folder / name) for name in ("work", "logs", *RESULTS)):
            raise InputError(
                f"{path}: lies where this run writes. Copy it elsewhere, or choose another --out."
            )


def refuse_users_logs(config: Path, log: Path) -> None:
    """Raise if the ``config`` and the ``log`` that the command writes are there, and no run left them."""
    with suppress(OSError, ValueError, AttributeError):
        if (settings := json.loads(config.read_bytes())).get("out") == "." and {"inputs", "cases"} & {
            *settings
        }:
            return
    if there := [path for path in (config, log) if path.exists()]:
        raise users_files(there)


def spare_users_files(folders: Sequence[Path], rules: Collection[Any], logger: logging.Logger) -> None:
    """Keep Snakemake, which clears a job's outputs before it starts, from removing any file of the user's.

    Raises if one of the cases' ``folders`` holds such a file where one of the ``rules`` writes. A file that
    comes there later, while the run goes on, is moved to ``kept/`` when the ``logger`` announces the job.
    """
    records = [Written(folder) for folder in folders]
    for folder, written in zip(folders, records, strict=True):
        places = [folder / "report.html", *folder.glob("deliverables/*"), *folder.glob("figures/*")]
        outputs = [path for path in places if any(rule.is_producer(str(path)) for rule in rules)]
        _refuse_users(written, _files_in(outputs))

    def before_job(record: logging.LogRecord) -> bool:
        if getattr(vars(record).get("event"), "value", None) == "job_info":
            outputs = [Path(os.path.abspath(path)) for path in vars(record)["output"]]
            for written in records:
                places = [written.folder / name for name in RESULTS]
                results = [path for path in outputs if any(map(path.is_relative_to, places))]
                for path in filter(written.is_users, _files_in(results)):
                    logger.warning(
                        f"kept: {path} was saved during the run. It is now {_keep(path, written)}."
                    )
        return True

    logger.addFilter(before_job)


def _files_in(places: Iterable[Path]) -> list[Path]:
    found = (path for place in places for path in (place, *sorted(place.rglob("*"))))
    return [path for path in found if path.is_file() and not any(map(path.match, _LITTER))]


def _keep(path: Path, written: Written) -> Path:
    place = written.folder / "kept" / path.relative_to(written.folder)
    names = (place.with_stem(f"{place.stem}.{n}") for n in itertools.count(2))
    free = next(name for name in itertools.chain([place], names) if not name.exists())
    free.parent.mkdir(parents=True, exist_ok=True)
    return Path(shutil.move(path, free))


def _refuse_users(written: Written, files: Sequence[Path]) -> None:
    """Raise if any of the ``files``, which a run would replace, is the user's."""
    folder = written.folder
    # The record may have been lost in copying the folder, and early releases kept none.
    is_a_run = (folder / "work/prepare/line.npy").exists() or all(
        (folder / name).exists() for name in (".lock", "deliverables")
    )
    if is_a_run and not written.entries.exists():
        for path in files:
            if (
                path.suffix == ".png"
                or "figures" not in Path(os.path.abspath(path)).relative_to(folder).parts
            ):
                written.enter(path, path)
    if users := [Path(os.path.abspath(path)) for path in files if written.is_users(path)]:
        raise users_files(users)
    written.entries.mkdir(parents=True, exist_ok=True)


@contextmanager
def results_of_command(folder: Path, what: str, patterns: Sequence[str]) -> Iterator[None]:
    """Frame a command other than ``run``, which writes files that match the ``patterns`` in ``folder``.

    Those that it wrote before, and does not write again, are removed. ``what`` names them, as in "images".
    """
    if (folder / "work").exists() or (folder / "deliverables" / "summary.json").exists():
        raise InputError(f"{folder}: holds a run, whose {what} this would replace. Choose another --out.")
    claim(folder.resolve())
    written = Written(folder)
    before = {path: path.stat().st_ino for pattern in patterns for path in folder.glob(pattern)}
    _refuse_users(written, list(before))
    with written.recording():
        yield
    left = {path for path, inode in before.items() if path.exists() and path.stat().st_ino == inode}
    written.remove_outdated(set(_files_in(folder / name for name in RESULTS)) - left)


def conclude(written: Written, used: Collection[str], config: Mapping[str, Any], inputs: Any) -> None:
    """Remove the results that earlier runs left, if they were made from other inputs or settings.

    This run made or read the files ``used``, among which are its chapters. ``config`` holds its settings, and
    ``inputs`` its inputs' checksums.
    """
    current = [*map(Path, used), written.folder / "figures" / "report"]
    current += [
        path.parents[2] / "figures" / path.parent.name for path in current if path.name == "chapter.npz"
    ]
    # A table that was edited while the run went on has the run's own beside it.
    delivered = [path for path in current if path.parent.name == "deliverables" and _is_picks(path.name)]
    current += [path.with_name(_first_free(path, written, ())) for path in delivered if _is_in(path, written)]
    settings = {name: section for name, section in config.items() if name not in ("until", "report")}
    case = hashlib.sha256(repr((settings, inputs, metadata.version("vtiflow"))).encode()).hexdigest()
    if removed := written.remove_outdated(current, case):
        names = sorted({path.name if path.parent.name == "deliverables" else "figures" for path in removed})
        warn(f"Removed as out of date, since they came from other inputs or settings: {', '.join(names)}.")


def _is_in(path: Path, written: Written) -> bool:
    return Path(os.path.abspath(path)).is_relative_to(written.folder)


def has_unrecorded_work(folder: Path) -> bool:
    """Whether ``folder`` holds work files without Snakemake's record of the code and settings that made them.

    Snakemake would take such files to be up to date, though another version may have written them.
    """
    records = folder / ".snakemake"
    recorded = any(records.glob("metadata/*")) or any(records.glob("*.db"))
    return not recorded and any(any(folder.glob(f"{case}work/*/*.np[yz]")) for case in ("", "*/"))


def remembered_checksum(path: str | Path, memory: Path) -> str:
    """Return the SHA-256 of the file at ``path``, and keep it in the folder ``memory``.

    The file is read again only when it has been written to or replaced. That is told by the inode's change
    time, which cannot be set back as the modification time can.
    """
    status = os.stat(path)
    identity = repr((str(path), status.st_size, status.st_mtime_ns, status.st_ctime_ns))
    entry = memory / hashlib.sha256(identity.encode()).hexdigest()
    with suppress(OSError):
        if len(known := entry.read_text()) == 64:
            return known
    fresh = checksum(path)
    with suppress(OSError), atomic(entry) as scratch:
        scratch.write_text(fresh)
    return fresh


def _is_picks(name: str) -> bool:
    return f"{name.partition('.')[0]}.csv" in PICK_FILES


def free_name(path: Path, stamps: Path, inputs: Collection[str]) -> str:
    """The name under which a pick file may be delivered.

    That is its own, unless the file there is one of the ``inputs`` or the user's. Then it is
    ``velocities.new.csv``, ``velocities.new2.csv`` and so on. In a folder that has lost its record,
    the checksums in ``stamps`` tell which are unedited.
    """
    return _first_free(path, Written(path.parents[1]), inputs, stamps)


def _first_free(path: Path, written: Written, inputs: Collection[str], stamps: Path | None = None) -> str:
    """The first free name, from that of ``path`` on."""

    def is_free(name: str) -> bool:
        file = path.with_name(name)
        if str(file.resolve()) in inputs:
            return False
        if written.entries.exists() or not stamps or not file.exists():
            return not written.is_users(file)
        stamp = stamps / f"{name}.sha256"
        return stamp.exists() and stamp.read_text() == checksum(file)

    stem = path.name.partition(".")[0]
    names = (f"{stem}{'.new' * (n > 0)}{n if n > 1 else ''}{path.suffix}" for n in itertools.count())
    return next(filter(is_free, itertools.dropwhile(path.name.__ne__, names)))


def deliver_copy(source: Path, copy: Path, stamp: Path, written: Written, inputs: Collection[str]) -> None:
    """Deliver the file ``source`` as ``copy``, and write its checksum to ``stamp``.

    If the user has saved a file there since the run began, it goes under the next name that is neither
    theirs nor one of the ``inputs``.
    """
    copy = copy.with_name(_first_free(copy, written, inputs))
    if copy.name != source.name:
        warn(f"deliverables/{source.name} is yours, so it stays. This run's own is {copy.name}.")
    with atomic(copy) as scratch:
        shutil.copyfile(source, scratch)
    with atomic(stamp) as scratch:
        scratch.write_text(checksum(source))
