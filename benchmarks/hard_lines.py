"""Run the hard synthetic lines and the real ones, and print their tables for docs/accuracy.md.

    python benchmarks/hard_lines.py [--out results/accuracy] [--cores N] [RUN ...]

They are in ../shared, and nothing runs without it. Runs that are up to date are not repeated.
"""

import re
import subprocess
import sys
from pathlib import Path

import numpy as np
from _options import command_line, with_names
from _truth import REFERENCE, print_table, run_line
from scipy.signal import find_peaks, hilbert

from vtiflow import open_results

WILD, FIELD = REFERENCE.parent / "wild", REFERENCE.parent / "field"
WILD_RUNS = ("shelf", "shelf-blind", "shelf_clean", "marmousi", "foothills")
INVERTED_RUNS = ("marmousi-fwi", "shelf-fwi")
"""These take as long as all the others, so they run only when named."""
REAL_RUNS = {
    "loma_blanca": (FIELD / "lines/loma_blanca.sgy",),
    "eubabrunn": (FIELD / "lines/eubabrunn.sgy",),
    "land_line": (FIELD / "seismic/land_line.sgy", "--units", "feet"),
}
KNOWN_VELOCITIES = {"loma_blanca": {142: 246, 227: 282}, "land_line": {940: 2073, 1350: 2408, 2090: 2682}}
"""In m/s at times in ms: the owner's picks, and rough semblance peaks."""
COLUMNS = {  # heading: the scorer's rows
    "Depth %, median and 90%": ("depth error, median", "depth error, 90%"),
    "Likeness, median and worst 10%": ("likeness, median", "likeness, worst"),
    "Phase °": ("phase error",),
    "Vnmo %": ("Vnmo error",),
    "η": ("eta error",),
    "Trusted but wrong; right but not trusted, %": ("trusted but wrong", "right but not trusted"),
}


def wild_line(name: str, out: Path, cores: int) -> list[str]:
    line, _, variant = name.partition("-")
    blind, inverted = variant == "blind", variant == "fwi"
    by_rtm = name == "marmousi-fwi"  # the one line with bars for it
    data, folder = out / "data" / line, out / name
    if not (data / "shots.sgy").exists():
        subprocess.run([sys.executable, WILD / "unpack.py", WILD / line, data], check=True, stdout=sys.stderr)
    cdp = int(np.load(WILD / line / "truth.npz")["well_cdp"])
    well = ("--well-cdp", cdp, "--checkshots", data / "checkshots.csv", "--sonic", data / "sonic.las")
    settings = ["--set=fwi.enabled=true"] * inverted + ["--set=migration.rtm=true"] * by_rtm
    run_line(folder, cores, data / "shots.sgy", *(() if blind else well), *settings)
    options = ["--no-well"] * blind + ["--image", "psdm_rtm", "--bars", "fwi"] * by_rtm
    cells, short = scored(WILD / line, folder, *options)
    return [f"`{name}`", *cells, f"{short} short" if short else "all hold", _status(folder)]


def scored(truth: Path, folder: Path, *options: str) -> tuple[list[str], int]:
    """The cells under ``COLUMNS`` for the run in ``folder``, and the number of bars that it misses."""
    scorer = [sys.executable, WILD / "score.py", truth, folder / "deliverables", *options]
    scores = subprocess.run([str(word) for word in scorer], capture_output=True, text=True).stdout
    print(scores, file=sys.stderr)

    def cell(row: str) -> str:
        found = re.search(rf"^(\w*) +{row}.*?([\d.]+)  bar", scores, re.MULTILINE)
        assert found, f"the scorer printed no {row}"
        return ("**{:.3g}**" if found[1] == "SHORT" else "{:.3g}").format(float(found[2]))

    cells = ["; ".join(map(cell, rows)) for rows in COLUMNS.values()]
    return cells, len(re.findall(r"^SHORT", scores, re.MULTILINE))


def real_line(name: str, out: Path, cores: int) -> list[str]:
    run_line(out / name, cores, *REAL_RUNS[name])
    results, status = open_results(out / name), _status(out / name)
    if status == "failed":
        return [f"`{name}`", "–", "–", status]
    picks, image = results["velocities"], results["psdm_vti"]
    middle = slice(len(image.cdp) // 3, 2 * len(image.cdp) // 3)
    functions = picks[picks.cdp.between(*image.cdp[middle][[0, -1]])].groupby("cdp")
    velocities = []
    for time, known in KNOWN_VELOCITIES.get(name, {}).items():
        found = [np.interp(time, each.twt_ms, each.vrms_m_s) for _, each in functions]
        velocities.append(f"{min(found):.0f} to {max(found):.0f} ({known}) at {time} ms")
    strength = np.abs(hilbert(image.values[middle])).mean(0)
    first = image.vertical[find_peaks(strength, height=0.7 * strength.max())[0][0]]
    return [f"`{name}`", "; ".join(velocities), f"{first:.0f}", status]


def _status(folder: Path) -> str:
    return str((open_results(folder).verdict or {})["status"])


def main() -> None:
    options = with_names(command_line(__doc__, cores=True), (*WILD_RUNS, *REAL_RUNS, *INVERTED_RUNS))
    if not (WILD.is_dir() and FIELD.is_dir()):
        print("The hard lines were left out: there is no ../shared folder.")
        return
    runs, out = options.names or (*WILD_RUNS, *REAL_RUNS), options.out
    wild = [wild_line(name, out, options.cores) for name in runs if name not in REAL_RUNS]
    real = [real_line(name, out, options.cores) for name in runs if name in REAL_RUNS]
    print_table(("Run", *COLUMNS, "Bars", "Verdict"), wild)
    print_table(
        ("Line", "Velocities over the middle third, m/s (known)", "First strong reflector, m", "Verdict"),
        real,
    )


if __name__ == "__main__":
    main()
