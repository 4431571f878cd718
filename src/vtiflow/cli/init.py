"""``vtiflow init``."""

from pathlib import Path
from typing import Annotated

from typer import Option

from vtiflow._runtime import InputError
from vtiflow.cli.line_options import Assignments, Files, Stations, Units, case_of


def init(
    seismic: Files,
    out: Annotated[Path, Option(help="The config file to write.", metavar="FILE")] = Path("case.yaml"),
    units: Units = None,
    assignments: Assignments = None,
    stations: Stations = None,
) -> None:
    """Write a commented config for a seismic file."""
    from vtiflow._pipeline.config import template
    from vtiflow._runtime import atomic
    from vtiflow.processing.preparation import findings, inspect_files, summary

    if out.exists():
        raise InputError(f"{out} exists already. Remove it, or name another file with --out.")
    case = case_of(seismic, units, assignments, stations)
    found = inspect_files(seismic, case.prepare, case.inputs.stations)
    named = {"seismic": case.inputs.seismic, "stations": case.inputs.stations}
    files = {key: [_from(out.resolve().parent, Path(file)) for file in paths] for key, paths in named.items()}
    values = {
        "inputs": {key: paths if len(paths) > 1 else paths[0] for key, paths in files.items() if paths},
        # What the file decides is left to it: a setting would overrule the headers of the next file too.
        "prepare": case.prepare.model_dump(mode="json", exclude_unset=True),
    }
    described = (summary(found) + findings(found)).splitlines()
    with atomic(out) as scratch:
        comments = "".join(f"## {line}".rstrip() + "\n" for line in described)
        scratch.write_text(f"{comments}\n{template(values)}", encoding="utf-8", errors="backslashreplace")
    print(f"Wrote {out}.{findings(found, remarks=False)}\n\nNext: vtiflow run --config {out} --out DIR")


def _from(folder: Path, file: Path) -> str:
    """Relative if the file is beside or below the config, so that the two can move together."""
    return str(file.relative_to(folder) if file.is_relative_to(folder) else file)
