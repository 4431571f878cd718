"""One run at a time in a results folder."""

import atexit
import os
import socket
from functools import cache
from pathlib import Path

import psutil

from vtiflow._runtime import InputError


@cache
def claim(folder: Path) -> None:
    """Hold ``folder``, an absolute path, until this process ends. However it ends, it is then free."""
    import fcntl  # which Windows lacks

    try:
        (folder / ".vtiflow").mkdir(parents=True, exist_ok=True)
        lock = os.open(folder / ".vtiflow" / "lock", os.O_RDWR | os.O_CREAT, 0o666)
    except OSError as error:
        raise InputError(f"{folder}: cannot write there ({error.strerror}). Choose another folder.") from None
    try:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise InputError(f"{folder}: in use by another run. Wait for it, or choose another folder.") from None
    except OSError:
        _claim_by_name(folder)


def _claim_by_name(folder: Path) -> None:
    """For a cluster's file system that has no locks: leave this process's name, and then look for others.

    Whether a process on another machine has ended cannot be seen, so its name is for the user to remove.
    """
    here = socket.gethostname()
    mine = folder / ".vtiflow" / f"run@{here}@{os.getpid()}"
    mine.touch()
    atexit.register(mine.unlink, missing_ok=True)
    for other in set(mine.parent.glob("run@*")) - {mine}:
        _, machine, process = other.name.split("@")
        if machine != here or psutil.pid_exists(int(process)):
            mine.unlink()
            raise InputError(
                f"{folder}: in use by another run, process {process} on {machine}. Wait for it, or choose "
                f"another folder. If that run was killed, delete {other}."
            )
        other.unlink(missing_ok=True)
