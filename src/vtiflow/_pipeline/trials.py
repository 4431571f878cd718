"""A copy of a run's work, in which other settings are tried while the run itself stays as it is."""

import os
import shutil
from pathlib import Path

_PLACE = Path("work", "compare")
_ONLY_REPLACED = (".npy", ".npz")
"""No job writes into such a file: it puts a new one in its place. So a hard link serves as a copy."""


def copy_for_trials(run: Path) -> Path:
    """Make, and return, a folder in which Snakemake finds done all that it has done in the ``run``'s."""
    copy = run / _PLACE
    shutil.rmtree(copy, ignore_errors=True)
    for name in ("work", ".snakemake"):
        if (run / name).exists():
            ignored = shutil.ignore_patterns(_PLACE.name, "log", ".partial.*")
            shutil.copytree(run / name, copy / name, ignore=ignored, copy_function=_link_or_copy)
    (copy / "logs").mkdir(parents=True)
    return copy


def _link_or_copy(source: str, copy: str) -> None:
    if source.endswith(_ONLY_REPLACED):
        try:
            return os.link(source, copy)
        except OSError:  # a file system without hard links
            pass
    shutil.copy2(source, copy)
