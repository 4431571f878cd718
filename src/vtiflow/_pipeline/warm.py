"""Start Snakemake's local script jobs from ``warm_server``, and not each in a new interpreter.

Snakemake has no public way to do so, so this replaces one of its private methods. Where that method is not as
expected, nothing is replaced, and the jobs start in Snakemake's own way.
"""

import inspect
import json
import os
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from vtiflow._runtime import ONE_BLAS_THREAD

_OWN_ENVIRONMENT = ("conda_env", "container_img", "env_modules")
"""A script that has any of these needs an interpreter of its own."""


class _Server:
    """Started by the first job, in the folder where jobs run."""

    def __init__(self) -> None:
        self._python = sys.executable
        self._requests, self._its_end = socket.socketpair(type=socket.SOCK_SEQPACKET)
        self._starting = threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None

    def run(self, script: str, scratch: str | None, benchmark: Any) -> None:
        with self._starting:
            if self._process is None:
                command = [self._python, "-P", "-m", "vtiflow._pipeline.warm_server"]
                self._process = subprocess.Popen(
                    command, stdin=self._its_end.fileno(), env=os.environ | ONE_BLAS_THREAD
                )
                self._its_end.close()
        request = {"script": script, "environment": {"TMPDIR": str(scratch)} if scratch else {}}
        started = time.monotonic()
        ours, theirs = os.pipe()
        with open(ours) as replies:
            with open(theirs, "w"):
                socket.send_fds(self._requests, [json.dumps(request).encode()], [theirs])
            reply = json.loads(replies.read() or '{"status": 1}')
        if status := reply.pop("status"):
            raise subprocess.CalledProcessError(status, script)
        if benchmark:
            _fill(benchmark, time.monotonic() - started, **reply)

    def close(self) -> None:
        self._requests.close()
        self._its_end.close()
        if self._process:
            self._process.wait()


def _fill(
    record: Any, wall_s: float, cpu_s: float, peak_mb: float, read_mb: float, written_mb: float
) -> None:
    """Give Snakemake's benchmark the system's own totals, which are exact and cost less than its sampling."""
    record.running_time, record.cpu_time, record.cpu_usage = wall_s, cpu_s, 100 * cpu_s
    record.max_rss, record.io_in, record.io_out = peak_mb, read_mb, written_mb
    record.data_collected = True


def _script_class() -> Any:
    """Snakemake's class of Python scripts, or None if the method to replace is not the one that is known."""
    try:
        from snakemake.script import PythonScript

        arguments = list(inspect.signature(PythonScript.execute_script).parameters)
    except (ImportError, AttributeError):
        return None
    return PythonScript if arguments[1:] == ["fname", "edit"] else None


@contextmanager
def warm_jobs() -> Iterator[None]:
    """Each job is still a process of its own. Forking with these libraries is safe only on Linux.

    Several runs in one folder share a server if one such block is around them all.
    """
    scripts = sys.platform == "linux" and _script_class()
    if not scripts or scripts.execute_script.__module__ == __name__:
        yield
        return
    server, plain = _Server(), scripts.execute_script

    def execute_script(script: Any, fname: str, edit: bool = False) -> None:
        known = all(hasattr(script, name) for name in (*_OWN_ENVIRONMENT, "resources", "bench_record"))
        if known and not any(getattr(script, name) for name in _OWN_ENVIRONMENT):
            server.run(fname, script.resources.get("tmpdir"), script.bench_record)
        else:
            plain(script, fname, edit)

    scripts.execute_script = execute_script
    try:
        yield
    finally:
        scripts.execute_script = plain
        server.close()
