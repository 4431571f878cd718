"""Tomography on a grid: a second faulted earth, what diffractions add, and the cost of a longer line.

    python benchmarks/grid.py [--out results/accuracy] [--cores N] [faulted] [length]

The tables are for docs/accuracy.md. The faulted line needs ../shared.
"""

import os
import sys
import tempfile
from pathlib import Path

import numpy as np
from _faulted_line import WELL_CDP, write_faulted_line
from _measure import measure
from _options import command_line, with_names
from _truth import print_table, run_line
from hard_lines import COLUMNS, WILD, scored

from vtiflow import open_results

OFFSETS = {"long": np.inf, "short": 1000.0}
VTI_GRID = ("tomography.model=grid", "tomography.symmetry_axis=vertical")
"""So that the two runs on short offsets differ in their diffractions alone."""
RUNS = {  # name: the offsets, and the settings
    "faulted": ("long",),
    "faulted-short": ("short", *VTI_GRID),
    "faulted-short-no-diffractions": ("short", *VTI_GRID, "tomography.use_diffractions=false"),
}
SHOTS = (100, 200, 400, 800)
PARTS = {"pick": "Migrating and picking", "solve": "Solving", "errors": "Error maps, once a run"}


def faulted(out: Path, cores: int) -> None:
    if not WILD.is_dir():
        print("The faulted line was left out: there is no ../shared folder.")
        return
    data, rows = out / "data" / "faulted", []
    if not all((data / f"{name}.sgy").exists() for name in OFFSETS):
        write_faulted_line(data, OFFSETS)
    well = ("--well-cdp", WELL_CDP, "--checkshots", data / "checkshots.csv")
    for name, (offsets, *settings) in RUNS.items():
        run_line(out / name, cores, data / f"{offsets}.sgy", *well, *(f"--set={each}" for each in settings))
        results = open_results(out / name)
        cells, status = scored(data, out / name)[0], (results.verdict or {})["status"]
        rows.append([f"`{name}`", len(results["diffractors"]), *cells, status])
    print_table(("Run", "Diffractors found", *COLUMNS, "Verdict"), rows)


def length() -> None:
    """Each part is a process of its own, on one thread. A first short line compiles the kernels."""
    os.environ |= {"VTIFLOW_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    script, rows = (sys.executable, Path(__file__).with_name("_grid_round.py")), []
    for shots in (SHOTS[0] // 2, *SHOTS):
        with tempfile.TemporaryDirectory() as folder:
            used = [measure(*script, part, folder, str(shots)) for part in ("model", *PARTS)][1:]
        rows.append([shots, *(f"{each.cpu_s:.1f} s; {each.peak_mb:.0f} MB" for each in used)])
    print_table(("Shots, 50 m apart", *PARTS.values()), rows[1:])


def main() -> None:
    known = ("faulted", "length")
    options = with_names(command_line(__doc__, cores=True), known)
    if "faulted" in (options.names or known):
        faulted(options.out, options.cores)
    if "length" in (options.names or known):
        length()


if __name__ == "__main__":
    main()
