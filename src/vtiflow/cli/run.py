"""``vtiflow run``."""

import sys
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from vtiflow._runtime import InputError
from vtiflow.cli.line_options import Stations


def _file(holds: str) -> Any:
    return Option(help=holds, metavar="FILE", show_default=False)


def run(
    out: Annotated[Path, Option(help="The folder for the results.", metavar="DIR")],
    seismic: Annotated[
        list[str] | None,
        Argument(
            help="SEG-Y, SU, SEG-2 or SEG-D shot records. What follows -- goes to Snakemake.",
            metavar="SEISMIC",
        ),
    ] = None,
    config: Annotated[Path | None, _file("A case file; the other options override it.")] = None,
    stations: Stations = None,
    velocities: Annotated[Path | None, _file("Velocity picks to use in place of automatic ones.")] = None,
    horizons: Annotated[Path | None, _file("Time horizons to use in place of tracked ones.")] = None,
    first_breaks: Annotated[Path | None, _file("First breaks to use in place of automatic ones.")] = None,
    trace_edits: Annotated[Path | None, _file("Traces to kill, reverse or keep.")] = None,
    mutes: Annotated[Path | None, _file("A top mute, an inside mute or both.")] = None,
    statics: Annotated[Path | None, _file("Statics of sources and receivers.")] = None,
    state: Annotated[
        str | None, Option(help="What has been done to the traces.", metavar="raw|processed|nmo_corrected")
    ] = None,
    vp0: Annotated[Path | None, _file("A starting model's vertical P velocity (depth SEG-Y).")] = None,
    epsilon: Annotated[Path | None, _file("The starting model's Thomsen epsilon.")] = None,
    delta: Annotated[Path | None, _file("The starting model's Thomsen delta.")] = None,
    tilt: Annotated[Path | None, _file("The tilt of its symmetry axis, in degrees.")] = None,
    well_cdp: Annotated[float | None, Option(help="The CDP of the well's head.", metavar="N")] = None,
    checkshots: Annotated[Path | None, _file("The well's depths against time.")] = None,
    tops: Annotated[Path | None, _file("The well's formation tops.")] = None,
    sonic: Annotated[Path | None, _file("The well's sonic log (LAS).")] = None,
    deviation: Annotated[Path | None, _file("The well's deviation survey.")] = None,
    units: Annotated[str | None, Option(help="Of the trace headers.", metavar="metres|feet")] = None,
    assignments: Annotated[
        list[str] | None, Option("--set", help="A setting: migration.aperture_m=2000.", metavar="KEY=VALUE")
    ] = None,
    until: Annotated[str | None, Option(help="The last stage to run.", metavar="STAGE")] = None,
    dry_run: Annotated[bool, Option("--dry-run", help="Say what would run, and why.")] = False,
    cores: Annotated[int | None, Option(help="By default, all.", metavar="N", min=1)] = None,
    strict: Annotated[bool, Option("--strict", help="Exit with 3 unless the verdict is sound.")] = False,
) -> None:
    """Process a line from shot records to a VTI depth image. Run again, it redoes only what changed."""
    from vtiflow._pipeline.config import check_cases, merged, parse_assignment, read_config
    from vtiflow.cli.launcher import launch

    extra = sys.argv[sys.argv.index("--") + 1 :] if "--" in sys.argv else []
    files = (seismic or [])[: len(seismic or []) - len(extra)]
    inputs = _absolute(velocities=velocities, horizons=horizons, first_breaks=first_breaks)
    inputs |= _absolute(trace_edits=trace_edits, mutes=mutes, statics=statics)
    inputs |= _absolute(vp0=vp0, epsilon=epsilon, delta=delta, tilt=tilt)
    if files:
        inputs["seismic"] = [str(Path(file).absolute()) for file in files]
    if stations:
        inputs["stations"] = [str(file.absolute()) for file in stations]
    if well := _absolute(checkshots=checkshots, tops=tops, sonic=sonic, deviation=deviation):
        if well_cdp is None:
            raise InputError(f"--{next(iter(well))} needs --well-cdp N, the CDP at which the well stands.")
        inputs["wells"] = [well | {"cdp": well_cdp}]
    elif well_cdp is not None:
        raise InputError("--well-cdp needs the well's --checkshots, --tops or --sonic.")

    options: dict[str, Any] = {"inputs": inputs}
    keyed = {"prepare.units": units, "until": until, "inputs.state": state}
    named = [f"{key}={value}" for key, value in keyed.items() if value]
    for assignment in [*named, *(assignments or [])]:
        options = merged(options, parse_assignment(assignment))
    settings = merged(read_config(config) if config else {}, options)
    cases = check_cases(settings, config.parent if config else Path(), str(config or "the command line"))
    arguments = [*extra, *([f"--cores={cores}"] if cores else []), *(["--dry-run"] if dry_run else [])]
    launch(cases, out, arguments, strict, (config, options))


def _absolute(**paths: Path | None) -> dict[str, Any]:
    return {key: str(path.absolute()) for key, path in paths.items() if path}
