"""``vtiflow migrate``."""

import os
import sys
import time
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from vtiflow._runtime import ONE_BLAS_THREAD, InputError, reuse_freed_memory
from vtiflow.cli.line_options import Stations

if TYPE_CHECKING:
    from vtiflow._pipeline.config import Case

_HELD_BYTES = 200e6
"""The traces of smaller files are held in memory, where they take no more room than the traveltime tables."""
_DELIVERED = [
    f"deliverables/{name}.sgy" for name in ("psdm_*", "gathers_*", "vp0", "epsilon", "delta", "tilt*")
]


class Method(StrEnum):
    KIRCHHOFF = "kirchhoff"
    RTM = "rtm"


def _option(meaning: str, metavar: str, *names: str, **limits: Any) -> Any:
    return Option(*names, help=meaning, metavar=metavar, show_default=False, **limits)


def migrate(
    seismic: Annotated[
        list[Path], Argument(help="SEG-Y, SU, SEG-2 or SEG-D: shot records, or a stack.", metavar="SEISMIC")
    ],
    out: Annotated[Path, _option("The folder for the results.", "DIR")],
    vp0: Annotated[
        Path | None, _option("Vertical velocity as depth SEG-Y. Its grid is the image's.", "FILE")
    ] = None,
    velocities: Annotated[Path | None, _option("Stacking velocities, in place of --vp0.", "PICKS")] = None,
    epsilon: Annotated[Path | None, _option("Thomsen's ε; by default zero.", "FILE")] = None,
    delta: Annotated[Path | None, _option("Thomsen's δ; by default zero.", "FILE")] = None,
    aperture: Annotated[float | None, _option("Metres either side of a midpoint.", "M")] = None,
    max_angle: Annotated[float | None, _option("From the vertical; by default 60.", "DEG")] = None,
    offset_bins: Annotated[int | None, _option("Traces in each gather.", "N")] = None,
    clean: Annotated[bool, Option(help="First remove spikes, swell and the direct wave, and gain.")] = True,
    units: Annotated[str | None, _option("Of the trace headers.", "metres|feet")] = None,
    assignments: Annotated[
        list[str] | None,
        _option("A prepare or migration setting: prepare.marine=true.", "KEY=VALUE", "--set"),
    ] = None,
    cores: Annotated[int | None, _option("By default, all.", "N", min=1)] = None,
    stations: Stations = None,
    tilt: Annotated[Path | None, _option("The axis' tilt in degrees; by default zero.", "FILE")] = None,
    method: Annotated[
        Method, Option(help="With rtm, a reverse-time image is made as well.")
    ] = Method.KIRCHHOFF,
) -> None:
    """Depth-migrate a line through a model or stacking velocities that you supply, in one process."""
    os.environ.update(ONE_BLAS_THREAD)  # before numpy is first imported
    reuse_freed_memory()
    if cores:
        os.environ["VTIFLOW_THREADS"] = str(cores)
    from vtiflow._pipeline import refuse_overwriting, results_of_command
    from vtiflow.cli.assignments import assigned_case

    if bool(vp0) == bool(velocities) or (velocities and (epsilon or delta or tilt)):
        raise InputError(
            "Give either a depth model, with --vp0 and perhaps --epsilon, --delta and --tilt, or stacking "
            "velocities, with --velocities."
        )
    given = {"aperture_m": aperture, "max_angle_deg": max_angle, "offset_bins": offset_bins}
    given["rtm"] = method == Method.RTM
    settings: dict[str, Any] = {
        "inputs": {
            "seismic": [str(file.absolute()) for file in seismic],
            "stations": [str(file.absolute()) for file in stations or []],
            "velocities": velocities and str(velocities.absolute()),
        },
        "prepare": {"units": units} if units else {},
        "migration": {key: value for key, value in given.items() if value is not None},
    }
    case = assigned_case(
        settings, assignments, ("prepare", "migration", *["interval_velocity"] * bool(velocities))
    )
    models = [path for path in (vp0, epsilon, delta, tilt, velocities) if path]
    for path in models:
        if not path.is_file():
            raise InputError(f"{path}: no such file. Check the path.")
    refuse_overwriting([str(path.resolve()) for path in (*seismic, *models, *(stations or []))], out)
    with results_of_command(out, "images", _DELIVERED):
        _image(case, (vp0, epsilon, delta), tilt, clean, out)
    print(f"Image and gathers: {out / 'deliverables'}")


def _image(
    case: "Case",
    model: tuple[Path | None, Path | None, Path | None],
    tilt: Path | None,
    clean: bool,
    out: Path,
) -> None:
    from tempfile import TemporaryDirectory

    from vtiflow._pipeline.config import check_against_line, settings_to_check
    from vtiflow._runtime import collect
    from vtiflow.cli.terminal import Tally
    from vtiflow.io.seismic import read_earth
    from vtiflow.migration import (
        ImageSettings,
        deliver,
        deliver_migration,
        image_reflections,
        migrate_shots,
        rtm_image,
        with_band,
    )
    from vtiflow.processing import clean_in_one_pass
    from vtiflow.processing.preparation import prepare_line, prepare_velocities

    tally = Tally()

    def show(done: int, total: int) -> None:
        said = tally.line("shots", done, total, time.monotonic())
        if tally.is_news(done, total):
            print(f"RTM: {said}", file=sys.stderr)

    with collect() as notes, TemporaryDirectory(prefix=".traces-", dir=out) as scratch:
        files = [Path(name) for name in case.inputs.seismic]
        is_small = all(map(Path.is_file, files)) and sum(file.stat().st_size for file in files) < _HELD_BYTES
        raw, cleaned = (None if is_small else Path(scratch) / name for name in ("line.npy", "clean.npy"))
        line = prepare_line(case.inputs.seismic, case.prepare, raw, case.inputs.stations)
        check_against_line(settings_to_check(case), line)
        vp0, epsilon, delta = model
        if vp0:
            earth = read_earth(vp0, epsilon, delta, line.survey, tilt)
        else:
            picks = prepare_velocities([str(case.inputs.velocities)], line, case.prepare)
        line = clean_in_one_pass(line, cleaned) if clean else with_band(line)
        if not vp0:
            from vtiflow.migration import signal_band
            from vtiflow.processing.velocity_analysis import given_field
            from vtiflow.velocity_model import earth_from_stacking

            field = given_field(line, picks.on(line.survey) if clean else picks)
            earth = earth_from_stacking(line, signal_band(line), field, case.interval_velocity)
        elif clean and not line.survey.marine:  # cleaning has set the datum and the surface
            earth = read_earth(vp0, epsilon, delta, line.survey, tilt)
        products = image_reflections(line, earth, case.migration)
        used = case.migration.model_dump(include=set(ImageSettings.model_fields))
        line = replace(line, survey=line.survey.after("depth migration", used))
        deliver_migration(out / "deliverables", line, earth, products)
        if case.migration.rtm:
            image = rtm_image(migrate_shots(line, earth, case.migration, progress=show), earth)
            deliver({"psdm_rtm": out / "deliverables" / "psdm_rtm.sgy"}, line.survey, {"psdm_rtm": image})
    print(*notes.remarks, sep="\n")
