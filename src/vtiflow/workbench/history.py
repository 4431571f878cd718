"""Where edits are saved, and how a file is replaced without losing what it held."""

import shutil
import time
from itertools import count
from pathlib import Path

from vtiflow._runtime import atomic

EDITS = "edits"
"""The folder, inside a run's, of the tables that the workbench saves. No run writes in it."""


def replace_keeping(path: Path, content: bytes, folder: Path) -> None:
    """Write ``content`` to ``path``, once any file there is kept in the history of the run in ``folder``."""
    with atomic(path) as scratch:
        scratch.write_bytes(content)
        if path.exists():
            history, now = folder / EDITS / "history", time.strftime("%Y%m%d-%H%M%S")
            history.mkdir(parents=True, exist_ok=True)
            names = (history / f"{path.stem}.{now}-{n}{path.suffix}" for n in count(1))
            shutil.copy2(path, next(name for name in names if not name.exists()))
            shutil.copymode(path, scratch)
