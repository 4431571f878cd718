"""``vtiflow demo``."""

from pathlib import Path
from typing import Annotated

from typer import Option

from vtiflow._pipeline import WORKFLOW
from vtiflow.cli.run import run


def demo(
    out: Annotated[Path, Option(help="The folder for the results.", metavar="DIR")] = Path("results/demo"),
    cores: Annotated[int | None, Option(help="By default, all.", metavar="N", min=1)] = None,
) -> None:
    """Model a small marine line, run every stage on it, and compare the result with the true earth."""
    run(out, config=WORKFLOW / "config" / "demo.yaml", cores=cores)
