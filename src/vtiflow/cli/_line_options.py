"""The options of the commands that read a line without running the workflow."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

if TYPE_CHECKING:
    from vtiflow.config._case import Case

Files = Annotated[
    list[Path], Argument(help="SEG-Y or SU: one file, or all those of a line.", metavar="SEISMIC")
]
Units = Annotated[str | None, Option(help="Of the trace headers.", metavar="metres|feet")]
Assignments = Annotated[
    list[str] | None, Option("--set", help="A setting: prepare.cmp_spacing_m=12.5.", metavar="KEY=VALUE")
]


def case_of(files: list[Path], units: str | None, assignments: list[str] | None) -> "Case":
    from vtiflow.config._check import check_cases
    from vtiflow.config._yaml import merged, parse_assignment

    config: dict[str, Any] = {"inputs": {"seismic": [str(file) for file in files]}}
    for assignment in [f"prepare.units={units}"] * bool(units) + (assignments or []):
        config = merged(config, parse_assignment(assignment))
    return next(iter(check_cases(config, Path(), "the command line").values()))
