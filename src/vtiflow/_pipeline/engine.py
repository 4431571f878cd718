"""Snakemake, run inside this process, so that ending the command ends the run."""

import io
import json
import logging
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, redirect_stderr, suppress
from pathlib import Path
from typing import Any, TextIO

from vtiflow._runtime import InputError

_PACKAGE = Path(__file__).parents[1]
WORKFLOW = _PACKAGE / "_workflow" if (_PACKAGE / "_workflow").is_dir() else _PACKAGE.parents[1]
"""The folder of the Snakefile: inside an installed package, or else the checkout."""


@contextmanager
def diverted(log: Path) -> Iterator[TextIO]:
    """Send all that this process and its children print to ``log``. Yields the real standard output."""
    kept = {number: os.dup(number) for number in (1, 2)}
    with open(log, "wb") as file:
        for number in kept:
            os.dup2(file.fileno(), number)
    terminal = open(kept[1], "w", encoding=sys.stdout.encoding, errors="replace", closefd=False)  # noqa: SIM115
    try:
        yield terminal
    finally:
        terminal.flush()
        for stream, number in ((sys.stdout, 1), (sys.stderr, 2)):
            with suppress(OSError):  # a full disk, which the caller reports
                stream.flush()
            os.dup2(kept[number], number)
            os.close(kept[number])


def parse(config: Path, folder: Path, arguments: Sequence[str]) -> Any:
    """Return Snakemake's own reading of its command line, as ``execute`` takes it.

    The run has the case file ``config``, works in ``folder``, and gets the user's further ``arguments``.
    """
    from snakemake.cli import parse_args

    profile = WORKFLOW / "profiles" / "default"
    fixed = ["--snakefile", WORKFLOW / "Snakefile", "--configfile", config, "--profile", profile]
    said = io.StringIO()
    try:
        with redirect_stderr(said):
            return parse_args([*map(str, fixed), "--directory", str(folder), "--nocolor", *arguments])
    except SystemExit as stop:
        if stop.code:
            raise InputError(f"after '--': {said.getvalue().strip().splitlines()[-1]}") from None
        raise


def write_config(path: Path, cases: dict[str, Any]) -> None:
    """Write the checked ``cases`` to ``path``, as the Snakefile reads them inside the run's folder."""
    plain = {name: case.model_dump(mode="json") for name, case in cases.items()}
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps({"out": "."} | (plain.get("") or {"cases": plain}), indent=2))


def execute(options: Any, watch: Callable[[logging.LogRecord], None]) -> bool:
    """Run the workflow with the ``options`` that ``parse`` gave, and return whether it succeeded.

    ``watch`` is called with each record of Snakemake's log.
    """
    from snakemake.cli import args_to_api
    from snakemake.exceptions import print_exception
    from snakemake.logging import logger

    from vtiflow._pipeline.warm import warm_jobs

    def observe(record: logging.LogRecord) -> bool:
        watch(record)
        return True

    logger.addFilter(observe)  # Snakemake removes handlers that it did not add, but not filters
    parser, arguments = options
    if arguments.executor in (None, "local"):
        # Under a limit on the rate of jobs, each finished job leaves a timer that wakes the scheduler every
        # second until the run ends, and each waking works out the resources of every waiting job again.
        arguments.max_jobs_per_timespan = None
    try:
        with warm_jobs():
            return bool(args_to_api(arguments, parser))
    except Exception as error:
        print_exception(error)
        return False
    finally:
        logger.removeFilter(observe)
