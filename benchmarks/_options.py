"""The command line that the benchmarks share."""

import argparse
from collections.abc import Iterable
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def command_line(usage: str | None, folder: str = "accuracy", cores: bool = False) -> argparse.ArgumentParser:
    """A parser with ``--out``, by default this ``folder`` of results, and with ``--cores`` if asked."""
    parser = argparse.ArgumentParser(description=usage, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument(
        "--out", type=lambda text: Path(text).resolve(), default=ROOT / "results" / folder, metavar="DIR"
    )
    if cores:
        parser.add_argument("--cores", type=int, default=2, metavar="N")
    return parser


def with_names(parser: argparse.ArgumentParser, known: Iterable[str]) -> argparse.Namespace:
    """Read the command line. Its ``names`` are those of the ``known`` parts that were asked for, if any."""
    known = list(known)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(known))
    options = parser.parse_args()
    if unknown := set(options.names) - set(known):
        parser.error(f"cannot run {', '.join(sorted(unknown))}; choose from {', '.join(known)}")
    return options
