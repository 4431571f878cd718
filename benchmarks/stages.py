"""What each stage got right on the reference lines.

    python benchmarks/stages.py [--out results/accuracy]

It reads the runs that benchmarks/accuracy.py has left there.
"""

import csv
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from _options import command_line
from _truth import REFERENCE, print_table, reference_earth

from vtiflow._runtime import Array, load
from vtiflow.anisotropy import AnisotropyEstimate
from vtiflow.data import Horizons, Section, Survey, TimeVelocities
from vtiflow.diffractions import Detection
from vtiflow.io.tables import read_horizons
from vtiflow.migration.vertical import moveout_parameters
from vtiflow.report.truth import EarthColumn
from vtiflow.traveltime import Traveltimes
from vtiflow.wells import layer_gradients

LINES = ("platform", "basin")
CENTRAL_M, TIMES = 5000, np.arange(0.4, 2.2, 0.02)
SAME_POINT_M, SAME_HORIZON_S = 100, 0.02
FAULTS_GIVEN_AT_M, NEAR_FAULT_M = 1500, 50


class Run:
    """A finished run, with the true earth placed on its own x."""

    def __init__(self, out: Path, name: str) -> None:
        line = name.partition("-")[0]
        self.name, self.folder, self.data = f"`{name}`", out / name, out / "data" / line
        self.survey, self.truth = (
            self.load("time_processing/survey", Survey),
            np.load(REFERENCE / line / "truth.npz"),
        )
        self.earth = reference_earth(line, float(self.survey.x_at(self.truth["cdp"][0])))
        x = self.survey.x.values
        self.central = x[abs(x - x.mean()) < CENTRAL_M / 2][::8]

    def load(self, name: str, kind: type) -> Any:
        return load(self.folder / "work" / f"{name}.npz", kind)

    def figures(self, part: str) -> dict[str, Any]:
        return json.loads((self.folder / "deliverables" / "summary.json").read_text())["stages"][part][
            "figures"
        ]


def _rms(values: Array) -> float:
    return float(np.sqrt(np.mean(np.square(values))))


def velocities(run: Run) -> Iterator[object]:
    time, *fields = moveout_parameters(run.earth, run.central)
    vnmo, eta = (
        np.array([np.interp(TIMES, *row) for row in zip(time, field, strict=True)]) for field in fields
    )
    for name in ("velocities_stack", "velocities"):
        found = run.load(f"time_processing/{name}", TimeVelocities).at(run.central[:, None], TIMES)
        yield f"{100 * _rms(found[0] / vnmo - 1):.1f}%, {_rms(found[1] - eta):.3f}"
    yield f"{np.mean(found[1] - eta):+.3f}"


def multiples(run: Run) -> Iterator[object]:
    figures = run.figures("multiples")
    yield f"{figures['srme_trial_correlation']:.2f}"
    yield f"{figures['radon_trial_slow_energy_percent']:.1f}%"
    yield " and ".join(step for step in ("SRME", "Radon") if figures[f"{step.lower()}_applied"]) or "neither"


def horizons(run: Run) -> Iterator[object]:
    tracked, given = (
        run.load("time_processing/horizons", Horizons),
        read_horizons(run.data / "horizons.csv", run.survey),
    )
    misses = [
        np.median(abs(tracked.values[:, tracked.x.nearest(each.x)] - each.time), axis=1).min()
        for each in given
    ]
    found = [miss for miss in misses if miss < SAME_HORIZON_S]
    yield from (
        f"{len(found)} of {len(given)}",
        len(tracked.names) - len(found),
        f"{1000 * max(found):.1f} ms",
    )


def diffractors(run: Run) -> Iterator[object]:
    detection, rows = run.load("diffraction/detection", Detection), []
    with open(run.folder / "deliverables" / "diffractors.csv") as table:
        placed = np.array([(float(row["x_m"]), float(row["depth_m"])) for row in csv.DictReader(table)])
    for cdp, depth in run.truth["diffractors"]:
        x = float(run.survey.x_at(cdp))
        if (distance := np.hypot(*(placed - [x, depth]).T)).min() < SAME_POINT_M:
            picks = detection.diffractors.picks.of(distance.argmin())
            ends, which = np.unique([picks.source_x, picks.receiver_x], return_inverse=True)
            tables = Traveltimes.through(run.earth, ends[0], ends[-1], abs(ends - x).max() + 100)
            legs = np.sqrt([tables.squared(end, np.array([x]), np.array([[depth]]))[0, 0] for end in ends])
            late = 1000 * (picks.time - legs[which.reshape(2, -1)].sum(0))
            rows.append((len(late), late.std(), late.mean()))
    yield from (f"{len(rows)} of {len(run.truth['diffractors'])}", len(placed) - len(rows))
    for values, digits in zip(np.transpose(rows), (0, 1, 0), strict=True):
        yield f"{values.min():.{digits}f} to {values.max():.{digits}f}"


def first_anisotropy(run: Run) -> Iterator[list[object]]:
    estimate, times = (
        run.load("anisotropy/estimate", AnisotropyEstimate),
        run.load("time_processing/horizons", Horizons),
    )
    means = [
        EarthColumn.of(run.earth, x).layer_means(times.values[:, times.x.nearest(x)]) for x in run.central
    ]
    (_, _, delta, _, eta), layers = np.mean(means, axis=0), estimate.layers
    found = (
        *estimate.separately.values(),
        (layers.eta, layers.eta_error),
        (layers.delta, layers.delta_error),
    )
    for k, name in enumerate(times.names[:-1]):
        *etas, first_delta = (f"{value[k + 1]:z.3f} ± {error[k + 1]:.3f}" for value, error in found)
        yield [f"`{name}`", f"{eta[k]:.3f}", *etas, f"{delta[k]:.3f}", first_delta]


def well(run: Run) -> None:
    wells, times = run.load("prepare/wells", tuple), run.load("time_processing/horizons", Horizons)
    gradients = layer_gradients(wells, times.values[:, times.x.nearest(np.array([wells[0].x]))].T)
    print("Gradients at the well, 1/s:", *(f"{a:.2f} ± {b:.2f};" for a, b in np.transpose(gradients)[1:-1]))
    for name, tie in run.load("wells/studies", tuple)[0].ties.items():
        print(f"Tie to the {name}: {tie.correlation:.2f}, at a shift of {1000 * tie.shift:.0f} ms")


def faults(run: Run) -> None:
    image = run.load("migration/diffraction_image", Section)
    x, z = image.x.values[:, None], image.vertical.values
    faults, points = run.truth["faults"], run.truth["diffractors"]
    away = [abs(x - run.survey.x_at(cdp) - slope * (z - FAULTS_GIVEN_AT_M)) for cdp, slope, _ in faults]
    clear = np.min([*away, *(np.hypot(x - run.survey.x_at(cdp), z - depth) for cdp, depth in points)], axis=0)
    background, contrasts = (abs(x - x.mean()) < CENTRAL_M / 2) & (clear > 3 * NEAR_FAULT_M), []
    for distance, tip in zip(away, faults[:, 2], strict=True):
        cut = (z > tip) & (z < run.truth["depths"].max())
        contrasts.append(
            _rms(image.values[cut & (distance < NEAR_FAULT_M)]) / _rms(image.values[cut & background])
        )
    print("Diffraction image, rms near each fault over the background's:", *(f"{c:.1f}" for c in contrasts))


def main() -> None:
    out = command_line(__doc__).parse_args().out
    if not REFERENCE.is_dir():
        return print(f"Skipped: it needs the reference lines in {REFERENCE}.")
    given, blind = ([Run(out, line + variant) for line in LINES] for variant in ("", "-blind"))
    for measure, runs, headings in (
        (
            velocities,
            blind,
            ("Vnmo and η error, rms: first picks", "After DMO and migration", "Mean η error"),
        ),
        (multiples, given, ("SRME trial", "Radon trial", "Applied")),
        (horizons, blind, ("Boundaries found", "Other horizons", "Median difference, worst boundary")),
        (diffractors, given, ("Points found", "Others listed", "Picks a point", "Scatter, ms", "Delay, ms")),
    ):
        print_table(("Run", *headings), ([run.name, *measure(run)] for run in runs))
    print_table(
        ("Layer under", "True η", "Diffractions", "Reflections", "Both", "True δ", "δ"),
        first_anisotropy(given[0]),
    )
    well(given[0])
    faults(given[0])


if __name__ == "__main__":
    main()
