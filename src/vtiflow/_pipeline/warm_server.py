"""A process that loads the libraries once and forks itself for each job.

Loading numba, scipy and matplotlib takes over a second, and a run has some seventy jobs. Standard input is a
socket. Each request on it is a script's path and its additions to the environment, as JSON, and a
pipe. When the job has ended, the pipe gets its status and the resources that it used.
"""

import gc
import importlib
import io
import json
import logging
import os
import pkgutil
import runpy
import select
import signal
import socket
import sys
import tempfile
import traceback
from contextlib import suppress
from pathlib import Path
from typing import Any, NoReturn

_LIBRARIES = (
    "snakemake.io",
    "snakemake.iocontainers",
    "snakemake.logging",
    "pandas",
    "scipy.signal",
    "vtiflow._pipeline.config.case",
)
_NOT_FOR_JOBS = ("__main__", "_api", "cli", "_pipeline", "workbench")


def _load_libraries() -> None:
    from matplotlib.figure import Figure
    from numba.core.registry import cpu_target

    cpu_target.target_context.refresh()  # what the first call of any kernel would do
    for name in _LIBRARIES:
        importlib.import_module(name)
    for module in pkgutil.walk_packages([str(Path(__file__).parents[1])], "vtiflow."):
        if module.name.split(".")[1] not in _NOT_FOR_JOBS:
            with suppress(Exception):  # a job that needs the module will say what is wrong with it
                importlib.import_module(module.name)
    importlib.import_module(
        "vtiflow.report.settings"
    ).ReportSettings()  # the first makes pydantic seek plugins
    figure = Figure(figsize=(1, 1))  # the first picture loads the fonts and the PNG writer
    figure.subplots()
    figure.savefig(io.BytesIO(), format="png")


def _serve(requests: socket.socket) -> None:
    """Start a job for each request, until the run has ended, however it did."""
    replies: dict[int, int] = {}
    woken, wake = os.pipe()
    os.set_blocking(wake, False)
    signal.set_wakeup_fd(wake)
    signal.signal(signal.SIGCHLD, lambda *_: None)
    while True:
        ready = select.select([requests.fileno(), woken], [], [])[0]
        if woken in ready:
            os.read(woken, 4096)
        if requests.fileno() in ready:
            request, pipes, _, _ = socket.recv_fds(requests, 65536, 1)
            if not request:
                for job in replies:
                    os.kill(job, signal.SIGKILL)
                return
            if not (job := os.fork()):
                signal.set_wakeup_fd(-1)
                for pipe in (woken, wake, *pipes, *replies.values()):
                    os.close(pipe)
                os.dup2(os.open(os.devnull, os.O_RDONLY), requests.fileno())
                _run(**json.loads(request))
            replies[job] = pipes[0]
        while replies and (ended := os.wait4(-1, os.WNOHANG))[0]:
            _reply(replies.pop(ended[0]), *ended[1:])


def _run(script: str, environment: dict[str, str]) -> NoReturn:
    """Be the job. It ends without taking the interpreter apart, which takes longer than many a job."""
    for number in (signal.SIGINT, signal.SIGCHLD):
        signal.signal(number, signal.SIG_DFL)
    os.environ.update(environment)
    tempfile.tempdir = None  # so that TMPDIR is read again
    gc.enable()
    status = 1
    try:
        runpy.run_path(script, run_name="__main__")
        status = 0
    except SystemExit as stop:
        status = stop.code if isinstance(stop.code, int) else int(stop.code is not None)
    except BaseException:
        traceback.print_exc()
    finally:
        with suppress(OSError):  # a full disk
            logging.shutdown()
            sys.stdout.flush()
            sys.stderr.flush()
        os._exit(status)


def _reply(pipe: int, ending: int, usage: Any) -> None:
    answer = {
        "status": os.waitstatus_to_exitcode(ending),
        "cpu_s": usage.ru_utime + usage.ru_stime,
        "peak_mb": usage.ru_maxrss / 1024,
        "read_mb": usage.ru_inblock / 2048,
        "written_mb": usage.ru_oublock / 2048,
    }
    with suppress(BrokenPipeError):
        os.write(pipe, json.dumps(answer).encode())
    os.close(pipe)


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.disable()
    _load_libraries()
    gc.freeze()  # so that no job spends time collecting them
    _serve(socket.socket(fileno=sys.stdin.fileno()))
    os._exit(0)
