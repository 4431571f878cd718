"""The frame around every rule's script."""

import json
import logging
import os
import re
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import psutil

from vtiflow._runtime.errors import InputError
from vtiflow._runtime.job_log import EntryFormatter
from vtiflow._runtime.memory import reuse_freed_memory
from vtiflow._runtime.notes import LOG, collect
from vtiflow._runtime.store import save
from vtiflow._runtime.threads import use_one_blas_thread
from vtiflow._runtime.written import Written


@contextmanager
def job(rule: Any) -> Iterator[None]:
    """Frame the script of a ``rule``, which is the script's ``snakemake`` object.

    It sets the thread count, logs to the rule's log, and stores what is said in its ``notes`` output. The log
    starts with the ``declared`` resources. It ends with a ``usage`` entry, with ``refused`` for bad input, or
    with ``error``.
    """
    started = time.perf_counter() - time.process_time()  # the imports have kept one core busy
    os.environ["VTIFLOW_THREADS"] = str(rule.threads)
    use_one_blas_thread()
    reuse_freed_memory()
    handler = logging.FileHandler(rule.log[0], "w", encoding="utf-8", errors="backslashreplace")
    handler.setFormatter(EntryFormatter())
    LOG.addHandler(handler)
    LOG.setLevel(logging.INFO)
    asked = {"threads": rule.threads} | {name: rule.resources.get(name) for name in ("mem_mb", "runtime")}
    LOG.info(json.dumps(asked), extra={"kind": "declared"})
    threading.Thread(target=_end_with, args=[_starter()], daemon=True).start()
    try:
        if folder := rule.output.get("figures"):
            os.makedirs(folder, exist_ok=True)
        with collect() as notes, written_by(rule).recording():
            yield
        if path := rule.output.get("notes"):
            save(path, notes)
    except InputError as error:
        LOG.error("%s", error, extra={"kind": "refused"})
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
    except Exception as error:
        LOG.exception("%s: %s", type(error).__name__, error)
        raise
    usage = {"wall_s": time.perf_counter() - started, "cpu_s": time.process_time(), "peak_mb": _peak_mb()}
    LOG.info(json.dumps({name: round(value, 2) for name, value in usage.items()}), extra={"kind": "usage"})


def written_by(rule: Any) -> Written:
    """The record of the folder in which a ``rule`` works. Its log is ``<folder>/logs/<part>/<job>.log``."""
    return Written(Path(rule.log[0]).parents[2])


def _starter() -> psutil.Process:
    """The process that started this job, apart from any shell that it used to do so."""
    parent = psutil.Process(os.getppid())
    return psutil.Process(parent.ppid()) if parent.name() in ("bash", "sh") else parent


def _end_with(starter: psutil.Process) -> None:
    """A job that outlived a killed run would write into the run that resumes it."""
    with suppress(psutil.NoSuchProcess):
        while starter.is_running() and starter.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.2)
    os._exit(1)


def _peak_mb() -> float:
    import resource  # which Windows lacks

    status = Path("/proc/self/status")
    # On Linux, getrusage would count the memory of the process that started this one.
    if status.exists() and (peak := re.search(r"VmHWM:\s*(\d+) kB", status.read_text())):
        return int(peak[1]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024**2  # bytes, on macOS
