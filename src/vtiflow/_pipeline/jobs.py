"""Snakemake's log records, read as jobs that start, finish and fail."""

import logging
import sys
from dataclasses import dataclass, field
from pathlib import Path

from vtiflow._runtime import InputError


@dataclass(frozen=True)
class Job:
    """One job that Snakemake has started: its rule's name, its log, and the reason why it runs.

    One rule draws all the chapters, so each of its jobs is named for its part, as ``plot_migration``.
    """

    rule: str
    log: Path
    """``<case>/logs/<part>/<name>.log``."""
    reason: str

    @property
    def part(self) -> str:
        return self.log.parent.name


@dataclass
class Jobs:
    """The state of a run in ``folder``. Pass ``update`` every record."""

    folder: Path
    started: list[Job] = field(default_factory=list)
    running: dict[int, Job] = field(default_factory=dict)
    failed: dict[int, Job] = field(default_factory=dict)
    errors: list[str] = field(default_factory=list)
    """Snakemake's own messages."""
    refusal: InputError | None = None
    """Bad input that the workflow met outside any job."""

    def update(self, record: logging.LogRecord) -> None:
        said = vars(record)
        match str(getattr(said.get("event"), "value", None)):
            case "job_info" if said["log"]:
                log = self.folder / said["log"][0]
                job = Job(said["rule_name"].replace("plot_chapter", log.stem), log, said["reason"])
                self.started.append(job)
                self.running[said["jobid"]] = job
                self.failed.pop(said["jobid"], None)
            case "job_finished":
                self.running.pop(said["job_id"], None)
            case "job_error" if said["jobid"] in self.running:
                self.failed[said["jobid"]] = self.running.pop(said["jobid"])
            case _ if record.levelno >= logging.ERROR:
                self.errors.append(record.getMessage())
                if isinstance(error := sys.exception(), InputError):
                    self.refusal = error
