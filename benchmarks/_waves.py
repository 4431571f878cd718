"""The propagator's pace on one core, in turn with Devito's on the same grid and at the same order."""

import os
import subprocess
import time

import numpy as np
from _truth import REFERENCE

from vtiflow.data import Axis
from vtiflow.waves import Medium, Propagator

BASELINE = REFERENCE.parent / "wild"
ROWS, COLUMNS, STEPS, ROUNDS = 600, 400, 2000, 3
"""The grid and the steps are the baseline's. A machine's pace drifts, so the two take turns."""


def ours(tilted: bool, reach: int) -> float:
    """Million point-steps a CPU second, timed as the baseline is. Every cell is updated in every step."""
    one = np.ones((ROWS, COLUMNS), np.float32)
    rock = (4e6 * one, 1.1 * one, 1e6 * one, np.array([one, one]), 0.45 * one if tilted else None)
    medium = Medium(Axis(0, 10, COLUMNS), Axis(0, 10, ROWS), *rock)
    waves, seconds = Propagator(medium, medium.longest_step(reach), reach=reach), []
    for _ in range(6):
        waves.state[:] = 0
        waves.stress[:] = np.random.default_rng(0).normal(size=waves.stress.shape)
        start = time.process_time()
        waves.advance(np.zeros((STEPS, 0)))
        seconds.append(time.process_time() - start)
    assert np.isfinite(waves.state).all()
    return float(ROWS * COLUMNS * STEPS / np.median(seconds[1:]) / 1e6)


def devito(python: str, tilted: bool) -> float:
    script = f"from devito_baseline import pace; print(pace({tilted}))"
    return float(subprocess.check_output([python, "-B", "-c", script], cwd=BASELINE))


def main() -> None:
    python = os.environ.get("DEVITO_PYTHON", "") if BASELINE.is_dir() else ""
    if not python:
        print("Devito was not timed: that needs DEVITO_PYTHON and ../shared.")
    for name, tilted in (("VTI", False), ("TTI", True)):
        rounds = [(ours(tilted, 4), devito(python, tilted) if python else np.nan) for _ in range(ROUNDS)]
        pace, peer = np.transpose(rounds)
        said = f"{name}, million point-steps a CPU second: {np.median(pace):.0f} with 8 points"
        said += f", {ours(tilted, 6):.0f} with 12."
        if python:
            low, middle, high = np.percentile(pace / peer, (0, 50, 100))
            said += f" Devito {np.median(peer):.0f}. Ratio {middle:.2f} ({low:.2f} to {high:.2f})."
        print(said, flush=True)


if __name__ == "__main__":
    main()
