"""``vtiflow inspect``."""

import json
from typing import Annotated

from typer import Option

from vtiflow.cli._line_options import Assignments, Files, Units, case_of


def inspect(
    seismic: Files,
    as_json: Annotated[bool, Option("--json", help="Print JSON.")] = False,
    units: Units = None,
    assignments: Assignments = None,
) -> None:
    """Show what is in a seismic file, and what looks wrong."""
    from vtiflow.stages.prepare._inspection import inspect_files
    from vtiflow.stages.prepare._inspection_text import as_text

    found = inspect_files(seismic, case_of(seismic, units, assignments).prepare)
    print(json.dumps(found, indent=2) if as_json else as_text(found))
