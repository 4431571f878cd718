"""``vtiflow view``."""

import signal
import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option


def view(
    results: Annotated[Path, Argument(help="A run's folder, or its deliverables.", metavar="RESULTS")],
    port: Annotated[
        int | None,
        Option(help="On this machine alone. By default, one for each folder.", metavar="N", min=0, max=65535),
    ] = None,
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the address.")] = False,
    cores: Annotated[int | None, Option(help="For a rerun. By default, all.", metavar="N", min=1)] = None,
) -> None:
    """Open a run in the browser: look at anything, edit its picks, and run it again."""
    from vtiflow.workbench import serve

    for ending in (signal.SIGTERM, signal.SIGHUP):  # like Ctrl-C, these then stop a rerun cleanly
        signal.signal(ending, lambda *_: sys.exit())
    serve(results, port, not no_browser, cores)
