"""A faulted marine earth with many diffractors: its finite-difference shots, and its truth."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from vtiflow._runtime import Array
from vtiflow.io.seismic import write_line
from vtiflow.modelling import NoiseSettings, ShotSettings, add_noise
from vtiflow.modelling.acquisition import Acquisition
from vtiflow.modelling.cases import WATER, SyntheticCase
from vtiflow.modelling.geology import Fault, Geology, Layer
from vtiflow.modelling.shots import shooter
from vtiflow.modelling.side_files import drill, write_well

WELL_CDP, SCORED_CDPS, DEEPEST = 250, (205, 465), 1900
FORMATIONS = (
    (0, 1750, 0.04, 0.02),
    (420, 2150, 0.14, 0.05),
    (720, 2650, 0.03, 0.01),
    (950, 2400, 0.2, 0.07),
    (1300, 3100, 0.06, 0.02),
)
"""The depth of each one's top before folding, with its Vp0, ε and δ. The fourth is a velocity inversion."""


def faulted_case() -> SyntheticCase:
    """Thin beds in five formations, folded, and dropped by 150 to 220 m at each of three faults."""
    random = np.random.default_rng(18)

    def top(depth: float, x: Array) -> Array:
        return np.asarray(depth + min((depth - 200) / 600, 1) * (70 * np.sin(x / 750) - 0.09 * (x - 1500)))

    layers = [WATER]
    for depth in 200 + np.r_[0, np.cumsum(random.uniform(40, 110, 22))]:
        _, vp0, epsilon, delta = [each for each in FORMATIONS if each[0] <= depth][-1]
        speed, density = vp0 * random.normal(1, 0.025), 310 * vp0**0.25 * random.normal(1, 0.03)
        layers.append(Layer(f"bed_{len(layers)}", partial(top, depth), speed, density, epsilon, delta))
    faults = Fault(1900, 330, 0.6, 180), Fault(2800, 380, 0.7, 220), Fault(3800, 300, 0.5, 150)
    places = zip(np.linspace(1300, 4600, 14), random.permutation(np.linspace(450, 1500, 14)), strict=True)
    return SyntheticCase(Geology(tuple(layers), faults, tuple(places)), Acquisition(96, 100, 2.3))


def write_faulted_line(folder: Path, longest_offsets: Mapping[str, float]) -> None:
    """Write the check shots, the truth, and under each name the shots out to its offset in metres."""
    folder.mkdir(parents=True, exist_ok=True)
    case, scratch = faulted_case(), folder / "line.npy"
    survey = case.acquisition.survey
    write_well(drill(case, "Well", WELL_CDP, 0), folder / "checkshots.csv", None, None)
    vp0, epsilon, delta, density = case.geology.sample(survey.x.values, np.arange(600) * 5 + 2.5)
    np.savez(
        folder / "truth.npz", cdp=survey.cdp, vp0=vp0, epsilon=epsilon, delta=delta, density=density,
        tilt_deg=0 * vp0, ground=case.geology.boundaries(survey.x.values)[0], datum=0.0, steps=[],
        scored=[*SCORED_CDPS, DEEPEST],
    )  # fmt: skip
    (folder / "bars.json").write_text('{"well": {}}')
    line = case.acquisition.record(shooter(case, ShotSettings()), scratch)
    line = add_noise(line, NoiseSettings(), scratch)
    for name, longest in longest_offsets.items():
        kept = np.flatnonzero(np.abs(line.headers.offset) <= longest)
        part = replace(line, traces=line.traces[kept], headers=line.headers[kept])
        write_line(folder / f"{name}.sgy", part, "Modelled marine shot records")
    scratch.unlink()
