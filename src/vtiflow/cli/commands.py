"""The ``vtiflow`` command."""

import atexit
import gc
import io
import sys
from typing import Annotated

import typer

import vtiflow
from vtiflow._runtime import InputError
from vtiflow.cli.avoaz import avoaz
from vtiflow.cli.compare import compare
from vtiflow.cli.demo import demo
from vtiflow.cli.export import export
from vtiflow.cli.fit_diffraction import fit_diffraction
from vtiflow.cli.init import init
from vtiflow.cli.inspect import inspect
from vtiflow.cli.migrate import migrate
from vtiflow.cli.plot import plot
from vtiflow.cli.run import run
from vtiflow.cli.view import view
from vtiflow.cli.well import well

app = typer.Typer(
    help="Shot records in, a VTI depth image and its earth model out.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"vtiflow {vtiflow.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    if sys.platform == "win32":
        raise InputError(
            "vtiflow does not run on Windows itself, so install it inside WSL. `wsl --install` sets that up."
        )


for _command in (
    demo,
    run,
    view,
    plot,
    init,
    inspect,
    export,
    compare,
    migrate,
    fit_diffraction,
    well,
    avoaz,
):
    app.command()(_command)


def main() -> None:
    """Run the command line. Bad input exits with status 2, and a fault of the system with 1."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # η and accents, in a locale without them
    gc.set_threshold(50_000)  # at the usual 700, collecting takes a fifth of the time spent on imports
    atexit.register(gc.freeze)  # or Python would search all of them for garbage as it ends
    try:
        app()
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
    except OSError as error:
        sys.exit(f"error: {error}")
