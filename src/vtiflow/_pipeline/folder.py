"""A run's folder: who may write to it, and which files in it are the user's."""

import hashlib
import itertools
import os
from collections.abc import Collection
from contextlib import suppress
from functools import cache
from pathlib import Path

from vtiflow._runtime import InputError, atomic

_WRITTEN = ("work", "logs", "figures", "deliverables")
PICK_FILES = ("velocities.csv", "horizons.csv", "diffraction_picks.csv", "first_breaks.csv")
"""Deliverables that users edit and hand back."""


@cache
def claim(folder: Path) -> None:
    """Hold ``folder``, an absolute path, until this process ends. However it ends, no lock is left."""
    import fcntl  # which Windows lacks

    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock = os.open(folder / ".lock", os.O_RDWR | os.O_CREAT, 0o666)
    except OSError as error:
        raise InputError(f"{folder}: cannot write there ({error.strerror}). Choose another folder.") from None
    try:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise InputError(f"{folder}: in use by another run. Wait for it, or choose another folder.") from None
    except OSError:
        pass  # some cluster file systems have no locks


def refuse_overwriting(inputs: Collection[str], folder: Path) -> None:
    """Raise if a run in ``folder`` could write over one of its own ``inputs``, which are absolute paths."""
    folder = folder.resolve()
    for path in map(Path, inputs):
        kept = path.parent == folder / "deliverables" and path.suffix == ".csv" and _is_picks(path.name)
        if not kept and any(path.is_relative_to(folder / name) for name in _WRITTEN):
            raise InputError(
                f"{path}: lies where this run writes. Copy it elsewhere, or choose another --out."
            )


def refuse_a_run(folder: Path, results: str) -> None:
    """Raise if ``folder`` holds a run, for a command that would replace some of that run's files.

    ``results`` names those files in the message, as in "images".
    """
    if (folder / "work").exists():
        raise InputError(f"{folder}: holds a run, whose {results} this would replace. Choose another --out.")


def has_unrecorded_work(folder: Path) -> bool:
    """Whether ``folder`` holds work files without Snakemake's record of the code and settings that made them.

    Snakemake would take such files to be up to date, though another version may have written them.
    """
    records = folder / ".snakemake"
    recorded = any(records.glob("metadata/*")) or any(records.glob("*.db"))
    return not recorded and any(any(folder.glob(f"{case}work/*/*.np[yz]")) for case in ("", "*/"))


def _is_picks(name: str) -> bool:
    return f"{name.partition('.')[0]}.csv" in PICK_FILES


def checksum(path: str | Path) -> str:
    """Return the SHA-256 of the file at ``path``, in hexadecimal."""
    with open(path, "rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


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


def free_name(path: Path, stamps: Path, inputs: Collection[str]) -> str:
    """The name under which a pick file may be delivered.

    That is its own, unless the file there is an input or differs from the checksum that ``stamps`` holds
    for it. Then it is ``velocities.new.csv``, ``velocities.new2.csv`` and so on.
    """

    def is_free(name: str) -> bool:
        file, stamp = path.with_name(name), stamps / f"{name}.sha256"
        if not file.exists():
            return True
        return str(file.resolve()) not in inputs and stamp.exists() and stamp.read_text() == checksum(file)

    others = (f"{path.stem}.new{n if n > 1 else ''}{path.suffix}" for n in itertools.count(1))
    return next(filter(is_free, itertools.chain([path.name], others)))
