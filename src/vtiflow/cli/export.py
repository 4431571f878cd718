"""``vtiflow export``."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from vtiflow._runtime import InputError

_ENDINGS = (".sgy", ".segy")


def export(
    results: Annotated[Path, Argument(help="A run's folder.", metavar="RESULTS")],
    step: Annotated[
        str, Argument(help="raw, clean, or a step's name. Without one, the steps are listed.", metavar="STEP")
    ] = "",
    out: Annotated[Path | None, Option("--out", "-o", help="The SEG-Y to write.", metavar="FILE")] = None,
    overwrite: Annotated[bool, Option("--overwrite", help="Replace that file if it is there.")] = False,
) -> None:
    """Write a run's traces as SEG-Y, as they are after any step of time processing."""
    from vtiflow._api.run_traces import history_of, traces_of

    if not step:
        steps = {name: description for name, _, description in history_of(results).steps()}
        for name, description in (
            {"raw": "as read and binned"} | steps | {"clean": "after every step"}
        ).items():
            print(f"{name:<18} {description}")
        return
    line = traces_of(results, step)
    if out is None or out.suffix.lower() not in _ENDINGS:
        raise InputError(f"Name a SEG-Y file to write, as in -o {step}.sgy.")
    if out.exists() and not overwrite:
        raise InputError(f"{out} is there already. Choose another name, or add --overwrite.")
    line.to_segy(out)
    print(f"{len(line)} traces: {out}")
