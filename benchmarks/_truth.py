"""Running a line, the reference lines' true earths, and the tables that compare results with them."""

import subprocess
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
from _options import ROOT

from vtiflow.data import Axis, Earth

REFERENCE = ROOT.parent / "shared" / "reference"


def run_line(folder: Path, cores: int, *arguments: object) -> None:
    command = [sys.executable, "-m", "vtiflow", "run", *arguments, "--out", folder, "--cores", cores]
    subprocess.run([str(word) for word in command], check=True, stdout=sys.stderr)


def reference_earth(line: str, first_x: float = 0.0) -> Earth:
    """The stored values are those of the cell below each depth, so each is averaged with the one above."""
    truth = np.load(REFERENCE / line / "truth.npz")
    cells = (truth[field].astype(float) for field in ("vp0", "epsilon", "delta"))
    fields = [(values + np.pad(values, ((0, 0), (1, 0)), "edge")[:, :-1]) / 2 for values in cells]
    return Earth(
        Axis(first_x, 12.5, len(truth["cdp"])), Axis(0, float(truth["dz"]), fields[0].shape[1]), *fields
    )


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """In Markdown."""
    for cells in (headings, ["---"] * len(headings), *rows):
        print("| " + " | ".join(map(str, cells)) + " |")
    print()
