"""The run that the page starts, which is the command that a user would type."""

import re
import shlex
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from typing import Any

from vtiflow._pipeline import Stage
from vtiflow._runtime import InputError
from vtiflow.workbench.bench import BEFORE
from vtiflow.workbench.case_file import CaseFile

_UNFINISHED = ".unfinished"
"""Lies among the results from before until a run succeeds, so that a second try does not replace them."""


class Rerun:
    """Runs of the case in ``folder``, one at a time, on at most so many ``cores``."""

    def __init__(self, folder: Path, cores: int | None = None) -> None:
        self._folder, self._cores = folder, cores
        self._log, self._before = folder / "logs" / "workbench.log", folder / BEFORE
        self._process: subprocess.Popen[bytes] | None = None
        self._stopped = False

    @property
    def running(self) -> bool:
        return self._process is not None and self._process.poll() is None

    def _arguments(self, file: CaseFile, until: Stage) -> list[str]:
        if self.running:
            raise InputError("A run is going on already. Wait for it, or stop it.")
        if file.unwritten is not None:
            file.write(file.text_naming({}))
        is_usual = until == file.case().until and "until" not in file.options
        return [*file.arguments(), *([] if is_usual else ["--until", until])]

    def plan(self, file: CaseFile, until: Stage) -> dict[str, Any]:
        """The command, and each rule that it would run with the reason."""
        arguments = self._arguments(file, until)
        command = [sys.executable, "-m", "vtiflow", *arguments, "--dry-run"]
        done = subprocess.run(
            command, capture_output=True, text=True, errors="replace", cwd=file.out / "logs"
        )
        if done.returncode:
            raise InputError(done.stderr.rpartition("error: ")[2].strip())
        rules = re.findall(r"^  (\w+) +(.+)$", done.stdout, re.MULTILINE)
        return {"command": shlex.join(["vtiflow", *arguments]), "rules": rules}

    def start(self, file: CaseFile, until: Stage) -> None:
        """Keep the present deliverables as those from before, and start the run."""
        arguments = [*self._arguments(file, until), *([f"--cores={self._cores}"] if self._cores else [])]
        if not (self._before / _UNFINISHED).exists():
            self._before.mkdir(exist_ok=True)
            for path in (self._folder / "deliverables").glob("[!.]*"):
                if path.is_file():
                    shutil.copy2(path, self._before)
            (self._before / _UNFINISHED).touch()
        self._log.parent.mkdir(exist_ok=True)
        with open(self._log, "wb") as log:
            command = [sys.executable, "-u", "-m", "vtiflow", *arguments]
            self._process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, cwd=file.out / "logs"
            )
        self._stopped = False

    def stop(self) -> None:
        """End the run as Ctrl-C would. What is finished is kept, and the next run goes on from there."""
        if self._process and self.running:
            self._stopped = True
            self._process.send_signal(signal.SIGINT)

    def wait(self) -> None:
        if self._process:
            self._process.wait()

    def status(self) -> dict[str, Any]:
        """The ``state`` of the last run, the ``lines`` that it printed, and the ``share`` that is done."""
        if self._process is None:
            return {"state": "none", "lines": [], "share": 0}
        code = self._process.poll()
        if code == 0:
            (self._before / _UNFINISHED).unlink(missing_ok=True)
        text = self._log.read_text("utf-8", "replace") if self._log.exists() else ""
        stage, count = [(0, 1), *re.findall(r"^\[(\d+)/(\d+)\]", text, re.MULTILINE)][-1]
        state = (
            "running"
            if code is None
            else "finished"
            if code == 0
            else "stopped"
            if self._stopped
            else "failed"
        )
        share = 1 if code == 0 else max(int(stage) - 0.5, 0) / int(count)
        return {"state": state, "lines": text.splitlines()[-200:], "share": share, "id": self._process.pid}
