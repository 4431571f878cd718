"""``vtiflow well``."""

from pathlib import Path
from typing import Annotated

import typer

from vtiflow._runtime import InputError


def well(
    out: Annotated[Path, typer.Option(help="Folder for the report and the tables.")],
    checkshots: Annotated[Path | None, typer.Option(help="Check shots or VSP: depth against time.")] = None,
    sonic: Annotated[Path | None, typer.Option(help="A LAS file with a sonic log.")] = None,
    tops: Annotated[Path | None, typer.Option(help="Formation names and depths.")] = None,
    deviation: Annotated[Path | None, typer.Option(help="A deviation survey.")] = None,
    assignments: Annotated[
        list[str] | None,
        typer.Option(
            "--set", help="A prepare or wells setting: prepare.well_units=feet.", metavar="KEY=VALUE"
        ),
    ] = None,
) -> None:
    """Study a well without seismic: drift, time-depth curve, velocity trends and rock physics."""
    from vtiflow._pipeline import refuse_overwriting, results_of_command
    from vtiflow._runtime import collect
    from vtiflow.cli.assignments import assigned_case
    from vtiflow.io.tables import legible
    from vtiflow.io.wells import read_well
    from vtiflow.report import write_well_report
    from vtiflow.wells import study_well

    if (source := sonic or checkshots) is None:
        raise InputError("A well has no velocities without --checkshots or --sonic. Give one, or both.")
    given = [path for path in (checkshots, sonic, tops, deviation) if path]
    files = [str(path.resolve()) for path in given]
    # A case must name some input, and checks that each one exists.
    case = assigned_case({"inputs": {"seismic": files}}, assignments, ("prepare", "wells"))
    refuse_overwriting(files, out)
    with collect() as notes:
        name = case.prepare.well_name or legible(source.stem)
        read = read_well(name, float("nan"), checkshots, tops, sonic, case.prepare, deviation=deviation)
        study = study_well(read, case.wells)
    if study is None:
        raise InputError(f"{source}: has no two depths to take a velocity between. Give a longer survey.")
    with results_of_command(out, "report", ("report.html", "figures/wells/*.png", "deliverables/well_*.csv")):
        write_well_report(study, notes, out, given)
    print(*notes.remarks, f"Report: {out / 'report.html'}", sep="\n")
