"""The ``vtiflow`` command."""

import importlib
import importlib.util
import sys
from typing import Annotated

import typer

import vtiflow
from vtiflow.core._errors import InputError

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
    pass


for _name in ("demo", "run", "init", "inspect", "migrate", "fit_diffraction", "well", "avoaz"):
    if importlib.util.find_spec(f"vtiflow.cli._{_name}"):
        app.command()(getattr(importlib.import_module(f"vtiflow.cli._{_name}"), _name))


def main() -> None:
    try:
        app()
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
    except OSError as error:
        sys.exit(f"error: {error}")
