"""``summary.json``: a run's quality figures and provenance, for programs to read."""

import json
import math
import platform
from collections.abc import Iterable, Mapping
from importlib import metadata
from pathlib import Path
from typing import Any

from vtiflow._runtime import Notes, PathLike, atomic, entries
from vtiflow.quality import Verdict

FORMAT = 1
"""The version of the file's layout."""
_PACKAGES = ("snakemake", "numpy", "scipy", "numba", "llvmlite", "matplotlib", "pydantic", "lasio")


def usage_by_part(logs: Mapping[str, str]) -> dict[str, dict[str, float]]:
    """The number of jobs, their elapsed and CPU seconds and their peak memory in MB, for each part of a run.

    ``logs`` gives the folder of each part's logs. Only the latest run of each job counts.
    """
    usage = {}
    for part, folder in logs.items():
        jobs = [
            json.loads(line) for log in sorted(Path(folder).rglob("*.log")) for line in entries(log, "usage")
        ]
        if jobs:
            usage[part] = {
                "jobs": len(jobs),
                "wall_s": round(sum(job["wall_s"] for job in jobs), 1),
                "cpu_s": round(sum(job["cpu_s"] for job in jobs), 1),
                "peak_mb": round(max(job["peak_mb"] for job in jobs)),
            }
    return usage


def summary(
    notes: Mapping[str, Notes], verdict: Verdict, config: Any, inputs: Iterable[tuple[str, str]], usage: Any
) -> dict[str, Any]:
    """The contents of ``summary.json``: the ``verdict``, the ``notes`` of each part, and the provenance.

    Everything that may differ between equal runs is under ``provenance``: the ``config``, the path and
    SHA-256 of each of the ``inputs``, the packages' versions and the ``usage`` of time and memory.
    """
    return {
        "format": FORMAT,
        "version": metadata.version("vtiflow"),
        "verdict": vars(verdict),
        "warnings": list(dict.fromkeys(text for said in notes.values() for text in said.warnings)),
        "stages": {part: vars(said) for part, said in notes.items()},
        "provenance": {
            "config": config,
            "inputs": [
                {"path": path, "bytes": Path(path).stat().st_size, "sha256": sha} for path, sha in inputs
            ],
            "packages": {"python": platform.python_version()} | {n: metadata.version(n) for n in _PACKAGES},
            "platform": platform.platform(),
            "usage": usage,
        },
    }


def write_json(path: PathLike, value: Any) -> None:
    """Write a ``value`` to ``path`` as strict JSON, in which a number that is not finite becomes null."""
    with atomic(path) as scratch:
        scratch.write_text(
            json.dumps(plain_json(value), indent=2, ensure_ascii=False) + "\n", "utf-8", "backslashreplace"
        )


def plain_json(value: Any) -> Any:
    """A ``value`` with lists for its arrays, and None for each number that is not finite."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: plain_json(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [plain_json(entry) for entry in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
