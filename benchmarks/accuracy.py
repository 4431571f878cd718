"""Run whole lines whose earth is known, and print the tables of docs/accuracy.md.

    python benchmarks/accuracy.py [--out results/accuracy] [--cores N] [RUN ...]

Runs that are up to date are not repeated. The reference lines are left out where ../shared is absent.
"""

import csv
import json
import re
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import yaml
from _options import ROOT, command_line, with_names
from _truth import REFERENCE, print_table, reference_earth, run_line

from vtiflow._runtime import load
from vtiflow.data import Earth, Survey
from vtiflow.modelling import Truth
from vtiflow.report.truth import EarthColumn
from vtiflow.tomography import Outcome

RAW_RECORDS = {
    "raw": "true", "gun_depth_m": 5, "streamer_depth_m": 18, "bubble_period_ms": 95,
    "reverse_polarity": "true", "q": 120,
}  # fmt: skip
OWN_EARTHS = ("demo", "demo-raw", "channel", "dipping", "isotropic", "shallow")
HELD_OUT = ("graben", "channel-raw", "dipping-raw", "isotropic-raw")
"""Raw lines that played no part in scaling the errors. They run only if named."""
REFERENCE_RUNS = (
    "platform", "platform-blind", "platform-fast", "platform-slow", "platform-no-diffractions",
    "basin", "basin-blind",
)  # fmt: skip
STACKING_ERROR = {"fast": 1.08, "slow": 0.92}
COLUMNS = {  # heading: (the scorer's row, the key of the project's own comparison, bar, digits)
    "Depth %": ("depth error, worst", "depth_error_percent", 1.0, 2),
    "Vp0 %": ("Vp0 error", "vp0_error_percent", 2.0, 1),
    "Vnmo %": ("Vnmo error, worst", "vnmo_error_percent", 2.5, 1),
    "ε": ("epsilon error", "epsilon_error", 0.04, 3),
    "δ": ("delta error", "delta_error", 0.025, 3),
    "η": ("eta error, worst", "eta_error", 0.04, 3),
    "Moveout m": ("far-offset", "far_offset_moveout_m", 6.0, 1),
}


@dataclass(frozen=True)
class Result:
    name: str
    figures: dict[str, float]
    verdict: str
    sigmas: list[tuple[str, float]]
    """For each measured layer parameter: its kind, and its error in stated standard errors."""


def own_earth(name: str, out: Path, cores: int) -> Result:
    folder, (earth, _, raw) = out / name, name.partition("-")
    config = ROOT / "config" / ("demo.yaml" if earth == "demo" else f"earths/{earth}.yaml")
    recording = [f"--set=synthetic.{key}={value}" for key, value in RAW_RECORDS.items() if raw]
    run_line(folder, cores, "--config", config, *recording)
    worst = json.loads((folder / "deliverables" / "truth_comparison.json").read_text())["worst"]
    figures = {heading: worst[key] for heading, (_, key, _, _) in COLUMNS.items()}
    short = [heading for heading, value in figures.items() if value > COLUMNS[heading][2]]
    truth = load(folder / "work" / "synthetic" / "truth.npz", Truth)
    verdict = "short: " + ", ".join(short) if short else "all hold"
    return Result(name, figures, verdict, list(_sigmas(folder, truth.earth, truth.cdp)))


def reference_line(name: str, out: Path, cores: int) -> Result:
    line, _, variant = name.partition("-")
    data, folder, truth = out / "data" / line, out / name, np.load(REFERENCE / line / "truth.npz")
    if not (data / "truth" / "delta.sgy").exists():
        subprocess.run(
            [sys.executable, REFERENCE / "unpack.py", REFERENCE / line, data], check=True, stdout=sys.stderr
        )
    inputs: dict[str, object] = {"seismic": "shots.sgy"}
    if variant != "blind":
        well = {
            "name": line,
            "cdp": int(truth["well_cdp"]),
            "checkshots": "checkshots.csv",
            "tops": "tops.csv",
            "sonic": "sonic.las",
        }
        inputs |= {"horizons": "horizons.csv", "wells": [well]}
    if variant in STACKING_ERROR:
        inputs["velocities"] = _scaled_velocities(data, variant)
    config = data / f"{name}.yaml"
    config.write_text(
        yaml.safe_dump({"inputs": inputs, "tomography": {"use_diffractions": variant != "no-diffractions"}})
    )
    run_line(folder, cores, "--config", config)

    scorer = [sys.executable, REFERENCE / "score.py", REFERENCE / line, folder / "deliverables"]
    scores = subprocess.run(
        scorer + ["--no-well"] * (variant == "blind"), capture_output=True, text=True
    ).stdout
    print(scores, file=sys.stderr)
    rows = {heading: re.search(rf"{row}.*?([\d.]+)  bar", scores) for heading, (row, *_) in COLUMNS.items()}
    figures = {heading: float(found[1]) for heading, found in rows.items() if found}
    verdict = scores.splitlines()[-1].replace("every bar holds", "all hold")
    return Result(name, figures, verdict, list(_sigmas(folder, reference_earth(line), truth["cdp"])))


def _scaled_velocities(data: Path, variant: str) -> str:
    with open(data / "velocities.csv") as given:
        heading, *rows = csv.reader(given)
    scaled = [f"{cdp},{time},{STACKING_ERROR[variant] * float(speed):.0f}" for cdp, time, speed in rows]
    if not (path := data / f"velocities_{variant}.csv").exists():
        path.write_text("\n".join([",".join(heading), *scaled]))
    return path.name


def _sigmas(folder: Path, earth: Earth, cdp: np.ndarray) -> Iterator[tuple[str, float]]:
    """Each layer's stated mean against the truth over the same places and the same vertical times."""
    outcome = load(folder / "work" / "tomography" / "outcome.npz", Outcome)
    survey = load(folder / "work" / "time_processing" / "survey.npz", Survey)
    model, found = outcome.final.model, outcome.appraisal
    x = model.nodes.values[(model.nodes.values >= found.first_x) & (model.nodes.values <= found.last_x)]
    true = []
    for place, times in zip(
        np.interp(survey.cdp_at(x), cdp, earth.x.values), model.vertical_times(x)[:-1].T, strict=True
    ):
        column = EarthColumn.of(earth, place)
        _, _, delta, vnmo, eta = column.layer_means(times)
        true.append([vnmo, eta, delta, column.depth_at(times[:-1])])
    present = np.clip(np.diff(model.bounds(x), axis=0)[:-1].T / 20, 1e-6, 1)
    for k, (kind, estimate) in enumerate(
        {"Vnmo": found.vnmo, "η": found.eta, "δ": found.delta, "depth": found.top}.items()
    ):
        means = np.average(np.array(true)[:, k], axis=0, weights=None if kind == "depth" else present)
        for value, error, status, mean in zip(
            estimate.value, estimate.error, estimate.status, means, strict=False
        ):
            if status == "measured":
                yield kind, (value - mean) / error


def print_tables(results: list[Result]) -> None:
    rows = [["The bar", *(bar for _, _, bar, _ in COLUMNS.values()), ""]]
    for result in results:
        cells = (
            f"{result.figures[key]:.{digits}f}" if key in result.figures else "–"
            for key, (*_, digits) in COLUMNS.items()
        )
        rows.append([f"`{result.name}`", *cells, result.verdict])
    print_table(("Run", *COLUMNS, "Bars"), rows)
    rows = []
    for kind in ("Vnmo", "η", "δ", "depth", "all"):
        size = np.abs([sigma for result in results for own, sigma in result.sigmas if kind in (own, "all")])
        if len(size):
            within = (f"{np.mean(size <= errors):.0%}" for errors in (1, 2))
            rows.append([kind, len(size), *within, f"{np.sqrt(np.mean(size**2)):.2f}"])
    print_table(("Parameter", "Measured", "Within 1 error", "Within 2 errors", "rms miss / error"), rows)


def main() -> None:
    known = REFERENCE_RUNS * REFERENCE.is_dir() + OWN_EARTHS
    options = with_names(command_line(__doc__, cores=True), known + HELD_OUT)
    print_tables([
        (reference_line if name in REFERENCE_RUNS else own_earth)(name, options.out, options.cores)
        for name in options.names or known
    ])  # fmt: skip


if __name__ == "__main__":
    main()
